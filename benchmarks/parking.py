"""What parking the cart saves on the pick lists of Scholz et al. (2016).

The published figures are those of Goeke & Schneider (2018), table 5. They do not state their
distances or how many items a position holds. --narrow and --one-less were chosen to fit their
figures, so they show what could explain the differences, not what the paper did.
"""

from dataclasses import replace
from itertools import product
from statistics import fmean, variance

import click

import bpc
from bpc.report.text import table
from instances.generators.scholz import scholz

AISLES, PICKS = (5, 10, 15, 20, 25, 30), (30, 45, 60, 75, 90)
PUBLISHED = {
    bpc.Parking(2, 0.75): 6.11,
    bpc.Parking(2, 0.5): 14.73,
    bpc.Parking(4, 0.75): 9.85,
    bpc.Parking(4, 0.5): 25.32,
    bpc.Parking(6, 0.75): 10.70,
    bpc.Parking(6, 0.5): 28.38,
}

Savings = dict[tuple[int, int], list[float]]
"""In per cent, by numbers of aisles and picks."""


@click.command(help=__doc__)
@click.option("--per-class", type=click.IntRange(2), default=30, help="Pick lists of each size.")
@click.option("--blocks", type=click.IntRange(1), default=1, help="The paper has one.")
@click.option("--narrow", is_flag=True, help="Halve the distance between aisles.")
@click.option("--one-less", is_flag=True, help="Let the picker carry one item less than listed.")
@click.option("--by-class", is_flag=True, help="Also print the saving for each size.")
def main(per_class: int, blocks: int, narrow: bool, one_less: bool, by_class: bool) -> None:
    savings: dict[bpc.Parking, Savings] = {parking: {} for parking in PUBLISHED}
    results: dict[bpc.Parking, list[tuple[bool, float]]] = {parking: [] for parking in PUBLISHED}
    for seed, (aisles, picks, _) in enumerate(product(AISLES, PICKS, range(per_class))):
        instance = scholz(aisles, picks, blocks, seed=seed)
        instance = _narrowed(instance) if narrow else instance
        length = _cost(bpc.route(instance))
        for parking in PUBLISHED:
            used = replace(parking, capacity=parking.capacity - one_less)
            result = bpc.route(instance, parking=used)
            saving = 100 * (1 - _cost(result) / length)
            savings[parking].setdefault((aisles, picks), []).append(saving)
            results[parking].append((result.status == "optimal", result.seconds))
    headers = "capacity", "pace", "saving", "error", "published", "proven", "mean s", "longest s"
    rows = [_row(parking, savings[parking], results[parking], blocks) for parking in PUBLISHED]
    click.echo(table(headers, rows, left=()))
    if by_class:
        click.echo(f"\n{_by_class(savings)}")


def _narrowed(instance: bpc.Instance) -> bpc.Instance:
    layout = instance.layout
    return bpc.Instance(
        bpc.Layout([x / 2 for x in layout.aisles], layout.cross_aisles, layout.depot),
        [replace(at, x=at.x / 2) for at in instance.locations],
        instance.orders,
    )


def _cost(result: bpc.Result) -> float:
    if result.interrupted or result.cost is None:
        raise click.Abort
    return result.cost


def _row(
    parking: bpc.Parking, savings: Savings, results: list[tuple[bool, float]], blocks: int
) -> list[str]:
    # The sizes are fixed, so only the spread within each adds to the standard error of the mean.
    error = sum(variance(sample) / len(sample) for sample in savings.values()) ** 0.5 / len(savings)
    proven, seconds = zip(*results, strict=True)
    return [
        str(parking.capacity),
        str(parking.pace),
        f"{fmean(map(fmean, savings.values())):.2f}%",
        f"{error:.2f}",
        f"{PUBLISHED[parking]:.2f}%" if blocks == 1 else "-",
        f"{sum(proven)}/{len(proven)}",
        f"{fmean(seconds):.3f}",
        f"{max(seconds):.3f}",
    ]


def _by_class(savings: dict[bpc.Parking, Savings]) -> str:
    headers = ["aisles", "picks", *(f"{parking.capacity} at {parking.pace}" for parking in savings)]
    rows = [
        [*map(str, size), *(f"{fmean(by_size[size]):.2f}" for by_size in savings.values())]
        for size in product(AISLES, PICKS)
    ]
    return table(headers, rows, left=())


if __name__ == "__main__":
    main()
