"""How far the rules are from the optimal tour on the two-block lists of Scholz & Wäscher (2017).

The lists are not theirs. Their paper gives two conflicting lengths for a subaisle, of which we use
26, and names the safe states of hmea only by their numbers in another paper.
"""

from itertools import product
from statistics import fmean

import click

from bpc.report.text import table
from instances.generators.scholz import scholz
from pricing.oracle import Oracle
from pricing.routing.policies import policy_named

AISLES, PICKS = (10, 20, 30), (30, 45, 60, 75)
PUBLISHED = {
    "s-shape": "20.6",
    "largest-gap": "23.9",
    "aisle-by-aisle": "14.5",
    "combined": "-",
    "combined+": "6.2",
    "hmea": "4.1",
}


@click.command(help=__doc__)
@click.option("--per-class", type=click.IntRange(1), default=100, help="Pick lists of each size.")
def main(per_class: int) -> None:
    excess: dict[tuple[int, int], list[list[float]]] = {}
    for seed, (aisles, picks, _) in enumerate(product(AISLES, PICKS, range(per_class))):
        instance = scholz(aisles, picks, blocks=2, seed=seed)
        best = Oracle(instance).cost([0])
        lengths = (Oracle(instance, policy=policy_named(rule)).cost([0]) for rule in PUBLISHED)
        excess.setdefault((aisles, picks), []).append([100 * (n / best - 1) for n in lengths])
    rows = [[f"{aisles}, {picks}", *_means(lists)] for (aisles, picks), lists in excess.items()]
    rows.append(["all", *_means([one for lists in excess.values() for one in lists])])
    rows.append(["published", *PUBLISHED.values()])
    click.echo(table(("aisles, picks", *PUBLISHED), rows, left={"aisles, picks"}))


def _means(lists: list[list[float]]) -> list[str]:
    return [f"{fmean(column):.1f}" for column in zip(*lists, strict=True)]


if __name__ == "__main__":
    main()
