"""The three routing MIPs on the one-block recipe of Scholz et al. (2016).

python benchmarks/routing_models.py [--seeds N] [--time-limit S]
"""

import argparse
import math
import time
from collections import defaultdict
from itertools import product
from statistics import mean
from typing import NamedTuple

from instances.generators.scholz import scholz
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.models.catalogue import MODELS, pick_list_of, solve_tour_model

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


def main(seeds: int, limit: float) -> None:
    runs: dict[tuple[str, int], list[Run]] = defaultdict(list)
    for aisles in AISLES:
        for picks, seed in product(PICKS, range(seeds)):
            instance = scholz(aisles, picks, seed=seed)
            found = {method: solve(method, instance, limit) for method in MODELS}
            if max(run.bound for run in found.values()) > min(run.length for run in found.values()):
                raise SystemExit(f"the models disagree on {instance.name}: {found}")
            for method, run in found.items():
                runs[method, aisles].append(run)
        for method in MODELS:
            print(f"{aisles} aisles, {method}: {summary(runs[method, aisles])}", flush=True)
    for method in MODELS:
        print(f"all, {method}: {summary([run for at in AISLES for run in runs[method, at]])}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1, help="instances in each of the 30 classes")
    parser.add_argument("--time-limit", type=float, default=15, help="seconds for each solve")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    main(arguments.seeds, arguments.time_limit)
