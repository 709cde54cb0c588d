"""The search over orders as a heuristic pricer, an exact pricer and an enumerator."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.arrays import INFINITE, Floats
from pricing.bitsets import unpack
from pricing.finds import DROPPED, END, build_finds
from pricing.pool import Pool
from pricing.problem import PricingProblem, PricingResult
from pricing.search.items import Items, build_items
from pricing.search.tree import Limits, build_tree, search_orders

_ENOUGH_BATCHES = 10


@dataclass(frozen=True)
class Harvest:
    pool: Pool
    reduced: Floats
    finished: bool
    """The search ran to its end, so no batch outside the pool is better than one in it."""
    complete: bool
    """The pool also had room for every batch below the threshold."""
    evaluations: int


class NarrowSearch:
    """Heuristic: explores one child per node, then two if it finds too little."""

    name = "narrow-search"

    def price(self, problem: PricingProblem) -> PricingResult:
        items = build_items(problem)
        for width in 1, 2:
            limits = Limits(-problem.tolerance, width, INFINITE, True, False, True)
            harvest = _search(problem, items, limits, quota=3)
            if len(harvest.pool) >= _ENOUGH_BATCHES or problem.deadline.expired:
                break
        best = np.argsort(harvest.reduced, kind="stable")[:100]
        return PricingResult(unpack(harvest.pool.batches[best]))


class ExactSearch:
    """Finds the batches of least reduced cost, and proves it."""

    name = "exact-search"

    def price(self, problem: PricingProblem) -> PricingResult:
        limits = Limits(-problem.tolerance, INFINITE, INFINITE, False, False, True)
        harvest = _search(problem, build_items(problem), limits, quota=100)
        least = float(harvest.reduced.min(initial=-problem.tolerance))
        return PricingResult(unpack(harvest.pool.batches), least if harvest.finished else None)


def enumerate_batches(
    problem: PricingProblem, gap: float, most: int, evaluations: int, all_or_none: bool
) -> Harvest:
    """The allowed batches whose reduced cost is below `gap`, or the `most` best of them."""
    limits = Limits(gap, INFINITE, evaluations, False, all_or_none, False)
    return _search(problem, build_items(problem), limits, quota=most)


def _search(problem: PricingProblem, items: Items, limits: Limits, quota: int) -> Harvest:
    oracle, unit = problem.oracle, float(problem.oracle.grid.unit)
    tree = build_tree(oracle, items)
    rows = quota * len(items.names) if limits.quota_per_branch else quota
    finds = build_finds(rows, quota, len(tree.trial))
    limits = replace(limits, threshold=limits.threshold / unit)
    finished, evaluations = search_orders(oracle.compiled(), items, tree, limits, finds)
    items.steps.load[:] = 0
    end = finds.counts[END]
    # A tour cut short by the deadline may have pruned wrongly.
    finished = finished and not problem.deadline.expired
    return Harvest(
        Pool(finds.batches[:end].copy(), finds.length[:end].astype(np.float64) * unit),
        finds.reduced[:end] * unit,
        finished,
        complete=finished and not finds.counts[DROPPED],
        evaluations=evaluations,
    )
