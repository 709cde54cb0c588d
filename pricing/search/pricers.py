"""The search over orders as a heuristic pricer, an exact pricer and an enumerator."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from pricing.finds import DROPPED, END, build_finds
from pricing.kernels.arrays import INFINITE, Floats, ints
from pricing.kernels.bitsets import unpack
from pricing.pool import Pool
from pricing.problem import PricingProblem, PricingResult
from pricing.search.items import Items, build_items, with_own_loads
from pricing.search.path import build_path
from pricing.search.tree import Division, Limits, search_orders

_ENOUGH_BATCHES, _MOST_BATCHES = 10, 100
_MOST_ITEMS_TO_PAIR = 200


@dataclass(frozen=True)
class Harvest:
    pool: Pool
    reduced: Floats
    finished: bool
    """The search ran to its end, so no batch outside the pool is better than one in it."""
    complete: bool
    """The pool also had room for every batch below the threshold."""
    evaluations: int

    @property
    def work(self) -> int:
        """See `Tally.work`."""
        return self.evaluations // 20


class NarrowSearch:
    """Heuristic: explores one child per node, then two if it finds too little."""

    name = "narrow-search"

    def price(self, problem: PricingProblem) -> PricingResult:
        for width in 1, 2:
            harvest = sample_batches(problem, -problem.tolerance, width, quota=3)
            if len(harvest.pool) >= _ENOUGH_BATCHES or problem.deadline.expired:
                break
        best = np.argsort(harvest.reduced, kind="stable")[:_MOST_BATCHES]
        return PricingResult(unpack(harvest.pool.batches[best]))


class ExactSearch:
    """Finds the batches of least reduced cost, and proves it."""

    name = "exact-search"

    def price(self, problem: PricingProblem) -> PricingResult:
        limits = Limits(-problem.tolerance, INFINITE, INFINITE, False, False, True)
        harvest = _search(problem, limits, quota=1 + _MOST_BATCHES // problem.oracle.threads)
        least = float(harvest.reduced.min(initial=-problem.tolerance))
        return PricingResult(unpack(harvest.pool.batches), least if harvest.finished else None)


def sample_batches(problem: PricingProblem, below: float, width: int, quota: int) -> Harvest:
    """A quick, varied choice of batches `below` a reduced cost: `quota` for each first order."""
    limits = Limits(below, width, INFINITE, True, False, True)
    return _search(problem, limits, quota)


def enumerate_batches(
    problem: PricingProblem, gap: float, most: int, evaluations: int, all_or_none: bool
) -> Harvest:
    """The allowed batches whose reduced cost is below `gap`, or the `most` best of them."""
    limits = Limits(gap, INFINITE, evaluations, False, all_or_none, False)
    return _search(problem, limits, quota=most)


def _search(problem: PricingProblem, limits: Limits, quota: int) -> Harvest:
    oracle, threads, items = problem.oracle, problem.oracle.threads, build_items(problem)
    # The threads find about equally many, and large quotas are costly to fill.
    is_split = quota >= 1000 and not limits.give_up_when_full
    share = min(quota, 3 * quota // (2 * threads)) if is_split else quota
    limits = replace(
        limits,
        evaluations=limits.evaluations // threads,
        skip_dominated=limits.skip_dominated and oracle.is_monotone,
    )
    division = _divide(len(items.names), threads, limits)
    parts = oracle.on_each_thread(
        lambda thread: _search_part(problem, items, limits, division, thread, share)
    )
    oracle.evaluations += sum(part.evaluations for part in parts)
    if threads == 1:
        return parts[0]
    pool = reduce(Pool.joined, (part.pool for part in parts))
    reduced = np.concatenate([part.reduced for part in parts])
    kept = np.argsort(reduced, kind="stable")
    if not limits.quota_per_branch:
        # A thread that dropped batches may have dropped any above its worst.
        full = [part.reduced.max() for part in parts if part.finished and not part.complete]
        kept = kept[reduced[kept] <= min(full, default=np.inf)][:quota]
    return Harvest(
        pool.select(kept),
        reduced[kept],
        finished=all(part.finished for part in parts),
        complete=all(part.complete for part in parts) and len(kept) == len(pool),
        evaluations=sum(part.evaluations for part in parts),
    )


def _divide(items: int, threads: int, limits: Limits) -> Division:
    """In an exhaustive search, a few children of the root hold most of the work."""
    if threads == 1:
        return Division(-1, ints(0, 0), ints(1))
    if limits.quota_per_branch or items > _MOST_ITEMS_TO_PAIR:
        return Division(0, ints(items, 1), ints(1))
    return Division(1, ints(items, items), ints(1))


def _search_part(
    problem: PricingProblem,
    items: Items,
    limits: Limits,
    division: Division,
    thread: int,
    quota: int,
) -> Harvest:
    oracle, unit = problem.oracle, float(problem.oracle.grid.unit)
    items, path = with_own_loads(items), build_path(oracle, items)
    rows = quota * len(items.names) if limits.quota_per_branch else quota
    finds = build_finds(rows, quota, len(path.trial))
    limits = replace(limits, threshold=limits.threshold / unit)
    finished, evaluations = search_orders(
        oracle.compiled(thread), items, path, limits, division, finds
    )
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
