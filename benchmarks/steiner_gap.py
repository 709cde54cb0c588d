"""The Steiner model's LP gap and solve times on the recipe of Theys et al. (2010)."""

import time
from itertools import product
from statistics import mean, median

import click
from pyscipopt import SCIP_PARAMSETTING

from instances.demand import pick_list_of
from instances.generators.theys import STORAGES, theys
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.models.catalogue import solve_tour_model
from pricing.routing.models.steiner.model import SteinerModel

AISLES, CROSS_AISLES, PICKS = (5, 15, 60), (3, 6, 11), (15, 60, 240)
VARIANTS = {"plain": (False, False), "reduced": (True, False), "reduced, cuts": (True, True)}


def build(instance: Instance, reduced: bool = True, cuts: bool = True) -> SteinerModel:
    picks = pick_list_of(instance, [0])
    grid = Grid(instance.layout, [point for _, units in picks.values() for point in units])
    return SteinerModel(grid, picks, reduced, cuts)


def relaxation(routing: SteinerModel) -> float:
    """The LP value of the rows as written: no presolving, and no separated cuts."""
    model = routing.model
    model.relax()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.disablePropagation()
    model.setParam("limits/absgap", 0)
    model.optimize()
    length = float(model.getObjVal() * routing.grid.to_length(1))
    model.free()
    return length


def solve(instance: Instance, limit: float) -> tuple[float, float, float]:
    """The length, the bound, and the CPU seconds with building."""
    start, deadline = time.process_time(), Deadline(limit)
    routing = build(instance)
    tour, bound = solve_tour_model(routing, deadline)
    assert tour is not None
    return routing.grid.to_length(tour.units), bound, time.process_time() - start


def report_gaps(seeds: int, limit: float) -> None:
    """An open instance's gap lies between those to its bound and to its best tour."""
    gaps: dict[str, list[tuple[float, float]]] = {name: [] for name in VARIANTS}
    left_open = []
    for *size, storage, seed in product(AISLES, CROSS_AISLES, PICKS, STORAGES, range(seeds)):
        instance = theys(*size, storage, seed=seed)
        length, bound, seconds = solve(instance, limit)
        values = [relaxation(build(instance, *options)) for options in VARIANTS.values()]
        for name, value in zip(VARIANTS, values, strict=True):
            gaps[name].append((1 - value / max(bound, *values), 1 - value / length))
        if bound < length:
            left_open.append(1 - max(bound, *values) / length)
        print(instance.name, length, bound, f"{seconds:.2f} s", *map(round, values), flush=True)
    print(f"{len(gaps['plain'])} instances, {len(left_open)} open after {limit} s")
    print(f"largest gap left: {max(left_open, default=0):.2%}")
    for name, pairs in gaps.items():
        least, most = map(mean, zip(*pairs, strict=True))
        print(f"mean LP gap, {name}: {least:.2%} to {most:.2%}")


def report_times(seeds: int, limit: float) -> None:
    for storage in STORAGES if seeds else ():
        runs = [solve(theys(15, 11, 60, storage, seed=seed), limit) for seed in range(seeds)]
        seconds = [run[2] for run in runs]
        print(
            f"15 x 11 x 60, {storage}: {sum(length == bound for length, bound, _ in runs)} of "
            f"{seeds} proven; CPU seconds: mean {mean(seconds):.2f}, "
            f"median {median(seconds):.2f}, longest {max(seconds):.2f}",
            flush=True,
        )


@click.command(help=__doc__)
@click.option("--seeds", type=click.IntRange(0), default=1, help="In each of the 54 classes.")
@click.option("--timed", type=click.IntRange(0), default=20, help="Instances for each storage.")
@click.option("--time-limit", type=click.FloatRange(0), default=20, help="For each solve.")
def main(seeds: int, timed: int, time_limit: float) -> None:
    report_times(timed, time_limit)
    if seeds:
        report_gaps(seeds, time_limit)


if __name__ == "__main__":
    main()
