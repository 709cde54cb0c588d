"""What end depots save on the pick lists of Scholz et al. (2016).

The published figures are those of Goeke & Schneider (2018), table 4. Most of the saving is the
walk home along the cross aisle, so it grows with the spacing of the aisles, which they do not
state.
"""

from dataclasses import replace
from itertools import product
from statistics import fmean, stdev

import click

import bpc
from bpc.report.text import table
from instances.generators.scholz import scholz

AISLES, PICKS = (5, 10, 15, 20, 25, 30), (30, 45, 60, 75, 90)
PUBLISHED = {0.1: (2.07, 1.13), 0.5: (3.19, 1.82), 1.0: (3.39, 2.09)}
"""By the probability of a depot at an aisle's end: the saving in per cent, and mean seconds."""


@click.command(help=__doc__)
@click.option("--per-class", type=click.IntRange(1), default=30, help="Pick lists of each size.")
@click.option("--spacing", type=click.IntRange(1), default=5, help="Between two aisles.")
def main(per_class: int, spacing: int) -> None:
    sizes = list(enumerate(product(AISLES, PICKS, range(per_class))))
    closed = [_route(scholz(m, n, seed=seed), spacing)[0] for seed, (m, n, _) in sizes]
    rows = []
    for probability, (saving, seconds) in PUBLISHED.items():
        lists = (scholz(m, n, end_depots=probability, seed=seed) for seed, (m, n, _) in sizes)
        tours = [_route(instance, spacing) for instance in lists]
        savings = [100 * (1 - one / whole) for (one, _), whole in zip(tours, closed, strict=True)]
        figures = fmean(savings), stdev(savings) / len(savings) ** 0.5, saving
        times = f"{fmean(time for _, time in tours):.4f}", str(seconds)
        rows.append([str(probability), *(f"{figure:.2f}" for figure in figures), *times])
    headers = "probability", "saving %", "error", "published %", "mean s", "published s"
    click.echo(table(headers, rows, left=()))


def _route(instance: bpc.Instance, spacing: int) -> tuple[float, float]:
    layout = instance.layout
    moved = {x: spacing * aisle for aisle, x in enumerate(layout.aisles)}
    ends = [(moved[x], y) for x, y in layout.end_depots]
    layout = bpc.Layout(moved.values(), layout.cross_aisles, layout.depot, end_depots=ends)
    locations = [replace(at, x=moved[at.x]) for at in instance.locations]
    result = bpc.route(bpc.Instance(layout, locations, instance.orders))
    if result.status != "optimal" or result.cost is None:
        raise click.Abort
    return result.cost, result.seconds


if __name__ == "__main__":
    main()
