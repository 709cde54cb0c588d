"""The three routing MIPs on the one-block recipe of Scholz et al. (2016).

Published times are from CPLEX or Gurobi, and for the model of Scholz from before its reductions.
"""

import math
import time
from collections import defaultdict
from itertools import product
from statistics import mean
from typing import NamedTuple

import click

from instances.demand import pick_list_of
from instances.generators.scholz import scholz
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.models.catalogue import MODELS, solve_tour_model

AISLES, PICKS = (5, 10, 15, 20, 25, 30), (30, 45, 60, 75, 90)


class Run(NamedTuple):
    length: float
    bound: float
    seconds: float
    """Of the CPU, with building."""


def solve(method: str, instance: Instance, limit: float) -> Run:
    start, deadline = time.process_time(), Deadline(limit)
    picks = pick_list_of(instance, [0])
    grid = Grid(instance.layout, [point for _, units in picks.values() for point in units])
    tour, bound = solve_tour_model(MODELS[method](grid, picks), deadline)
    length = math.inf if tour is None else grid.to_length(tour.units)
    return Run(length, bound, time.process_time() - start)


def summary(runs: list[Run]) -> str:
    """An open run counts with the time that it was given."""
    proven, seconds = sum(run.length == run.bound for run in runs), [run.seconds for run in runs]
    return f"{proven}/{len(runs)} proven, mean {mean(seconds):.3f} s, longest {max(seconds):.2f} s"


@click.command(help=__doc__)
@click.option("--seeds", type=click.IntRange(1), default=1, help="In each of the 30 classes.")
@click.option("--time-limit", type=click.FloatRange(0), default=15, help="For each solve.")
def main(seeds: int, time_limit: float) -> None:
    runs: dict[tuple[str, int], list[Run]] = defaultdict(list)
    for aisles in AISLES:
        for picks, seed in product(PICKS, range(seeds)):
            instance = scholz(aisles, picks, seed=seed)
            found = {method: solve(method, instance, time_limit) for method in MODELS}
            if max(run.bound for run in found.values()) > min(run.length for run in found.values()):
                raise SystemExit(f"the models disagree on {instance.name}: {found}")
            for method, run in found.items():
                runs[method, aisles].append(run)
        for method in MODELS:
            print(f"{aisles} aisles, {method}: {summary(runs[method, aisles])}", flush=True)
    for method in MODELS:
        print(f"all, {method}: {summary([run for at in AISLES for run in runs[method, at]])}")


if __name__ == "__main__":
    main()
