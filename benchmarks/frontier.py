"""The time for one optimal tour through uniformly drawn picks, by the size of the layout."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

import click

import bpc
from bpc.report.text import table
from bpc.running.warm_up import warm_up
from instances.generators.scholz import scholz
from pricing.oracle import Oracle
from pricing.routing.policies import OPTIMAL
from pricing.routing.space.layers import frontier_of

SIZES = (1000, 2, 1000), *((60, rows, 240) for rows in range(2, 8))
"""Aisles, cross aisles and picks."""


@click.command(help=__doc__)
@click.option("--lists", type=click.IntRange(1), default=10, help="Pick lists of each size.")
def main(lists: int) -> None:
    warm_up(scholz(2, 2, 2), OPTIMAL)
    rows = []
    for aisles, cross_aisles, picks in SIZES:
        instances = [scholz(aisles, picks, cross_aisles - 1, seed=seed) for seed in range(lists)]
        tables = _seconds(partial(Oracle, instances[0]))
        times = zip(*map(_times, instances), strict=True)
        sizes = aisles, cross_aisles, picks, len(frontier_of(instances[0].layout).keys)
        milliseconds = (f"{1000 * median(sample):.2f}" for sample in times)
        rows.append([*map(str, sizes), f"{tables:.2f}", *milliseconds])
    headers = "aisles", "cross aisles", "picks", "states", "tables s"
    click.echo(table((*headers, "length ms", "tour ms", "bpc.route ms"), rows, left=()))


def _times(instance: bpc.Instance) -> tuple[float, float, float]:
    # A new oracle each time, since it caches.
    length = _seconds(partial(Oracle(instance).cost, [0]))
    tour = _seconds(partial(Oracle(instance).tour, [0]))
    return length, tour, _seconds(partial(bpc.route, instance))


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


if __name__ == "__main__":
    main()
