"""Loads a run's kernels before its clock starts, and says so when it has to compile them."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from itertools import islice

import networkx  # noqa: F401  (the checker's, which would otherwise load after the time limit)

from instances.demand import pick_list_of
from instances.model import Instance, Order
from instances.sequence import require_sequence
from pricing.kernels.arrays import ints
from pricing.kernels.disk_cache import ON_MISS, writable_folder
from pricing.lengths.cache import move_entries
from pricing.oracle import Oracle
from pricing.routing.engine import EngineType, as_walked
from pricing.routing.engines.catalogue import engine_for
from pricing.routing.policies import SEQUENCE, Policy
from pricing.routing.tracing import traced

Exercise = Callable[[Oracle], object]
"""Calls some kernels, on a wave of two orders."""

_done: set[tuple[Exercise, type, bool]] = set()


def warm_up(
    instance: Instance,
    policy: Policy,
    exercises: Sequence[Exercise] = (),
    engine: EngineType | None = None,
) -> None:
    """The engine's kernels and its tables for this floor, and then the exercises."""
    if policy is SEQUENCE:
        require_sequence(instance)
    walked = as_walked(instance, policy)
    sku, (_, units) = max(pick_list_of(walked).items(), key=lambda each: len(each[1][1]))
    bins = {at.place: at for at in walked.locations_of[sku] if at.place in units}
    two = [replace(at, stock=None) for at in islice(bins.values(), 2)]
    orders = [Order(id, [sku], due=0) for id in "xy"]
    with loading_kernels():
        if engine is None:
            engine = engine_for(walked, policy)
            if stand_in := engine.stand_in_for(walked, policy):  # which two orders never need
                warm_up(instance, policy, engine=stand_in)
        for count in range(1, 1 + len(two)):  # what is left of the stock may give no choice
            sample = Instance(instance.layout, two[:count], orders)
            oracle = Oracle(sample, None, policy, engine=engine)
            for one in {oracle, oracle.quick}:
                _once(_exercise_engine, one)
        for exercise in exercises:
            _once(exercise, oracle)


def _once(exercise: Exercise, oracle: Oracle) -> None:
    if (key := (exercise, type(oracle.engine), oracle.has_choices)) not in _done:
        exercise(oracle)
        _done.add(key)


def _exercise_engine(oracle: Oracle) -> None:
    (tour,) = traced(oracle.instance.layout, oracle.tours([[0]]).values())
    oracle.tour_through(tour.stops)
    oracle.cost([0])
    move_entries(ints(0, 2), ints(0, 2))


@cache  # so it is said once
def _announce_compiling() -> None:
    remedy = "This happens once, and takes about a minute."
    if not writable_folder():
        remedy = "To do so only once, set NUMBA_CACHE_DIR to a folder you can write to."
    if sys.stderr:
        with suppress(OSError):
            print(f"Compiling kernels for this machine. {remedy}", file=sys.stderr, flush=True)


@contextmanager
def loading_kernels() -> Iterator[None]:
    token = ON_MISS.set(_announce_compiling)
    try:
        yield
    finally:
        ON_MISS.reset(token)
