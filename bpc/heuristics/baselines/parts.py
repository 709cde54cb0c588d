"""Runs a construction that compares all pairs of orders on a wave of any size, in any time."""

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from bpc.heuristics.baselines.fcfs import next_fit
from bpc.plans.result import CUT_SHORT
from bpc.running.standing import Standing
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.oracle import Oracle

LARGEST_PART = 5000  # orders; the savings of their pairs take 200 MB
_SMALLEST_PART, _GROWTH = 25, 8
_FINISHING = 2  # times what it took to route the last plan
_AT_ONCE = 500  # orders whose bit sets are held at one time

Construction = Callable[[Oracle, Ints, Ints, Deadline], list[list[int]]]
"""Batches some orders, given with their own tours' lengths, the longest first.

What it has not got to by the deadline stays in batches that are not full.
"""


def construct_in_parts(
    construct: Construction, seed: int, oracle: Oracle, standing: Standing
) -> None:
    """Small parts of consecutive orders first, so that a time limit finds a whole plan."""
    quick, count, routing_seconds = oracle.quick, oracle.order_count, 0.0
    alone = ints(count)
    for start in range(0, count, _AT_ONCE):
        orders = range(start, min(count, start + _AT_ONCE))
        alone[start : orders.stop] = quick.units([[order] for order in orders])
    ties = np.random.default_rng(seed).permutation(count)
    # By each part's first order. Each part is made up of whole parts of the pass before.
    plan: dict[int, list[list[int]]] = {}
    for parts in _part_counts(count):
        remaining = oracle.deadline.remaining
        end = Deadline(remaining - min(remaining / 2, _FINISHING * routing_seconds))
        for start, stop in pairwise(count * part // parts for part in range(parts + 1)):
            known = [batch for order in range(start, stop) for batch in plan.pop(order, [])]
            made = known or [[order] for order in range(start, stop)]
            if is_begun := not (end.expired or oracle.deadline.expired):
                part = start + np.lexsort((ties[start:stop], -alone[start:stop]))
                made = construct(quick, part, alone[part], end)
            if end.expired or oracle.deadline.expired:
                with standing.tally.account(CUT_SHORT):
                    made = next_fit(oracle, made) if is_begun or not known else known
                    if is_begun and known:
                        made = min(made, known, key=lambda batches: quick.units(batches).sum())
            plan[start] = made
        begun = time.perf_counter()
        standing.offer([batch for batches in plan.values() for batch in batches])
        routing_seconds = time.perf_counter() - begun
        if CUT_SHORT in standing.tally.accounts:
            return


def _part_counts(orders: int) -> list[int]:
    counts = [-(-orders // LARGEST_PART)]
    while orders // (_GROWTH * counts[0]) >= _SMALLEST_PART:
        counts.insert(0, _GROWTH * counts[0])
    return counts


def most_saved(oracle: Oracle, alone: Ints) -> Ints:
    """What joining each tour with another saves at most."""
    return alone.copy() if oracle.is_monotone else np.full(len(alone), INFINITE)
