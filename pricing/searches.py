"""The search over orders as a heuristic pricer, an exact pricer and an enumerator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pricing.finds import build_finds
from pricing.harvest import Harvest, harvest_of, joined
from pricing.kernels.arrays import INFINITE, Floats, ints
from pricing.kernels.bitsets import unpack
from pricing.lengths.oracle_kernels import work_of
from pricing.prizes.search import harvest_on_prizes, suits_prizes
from pricing.problem import PricingProblem, PricingResult
from pricing.race import race
from pricing.search.items import Items, build_items, with_own_loads
from pricing.search.path import build_path
from pricing.search.tree import Division, Limits, search_orders

_ENOUGH_BATCHES, _MOST_BATCHES = 10, 100
_MOST_ITEMS_TO_PAIR = 200
_REPAIRS = 30_000  # that are reported
_SAMPLE_WORK = 30_000_000


class NarrowSearch:
    """Heuristic: explores one child per node, then two if it finds too little."""

    name = "narrow-search"
    prices_stock = True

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
    prices_stock = True

    def price(self, problem: PricingProblem) -> PricingResult:
        oracle, items = problem.oracle, build_items(problem)

        def search(on_prizes: bool, work: int) -> Harvest:
            limits = Limits(-problem.tolerance, INFINITE, INFINITE, False, False, True, work)
            if on_prizes:
                return harvest_on_prizes(problem, items, limits, _MOST_BATCHES)
            return _search(problem, limits, 1 + _MOST_BATCHES // oracle.threads, items)

        tries = race(oracle, search, suits_prizes(problem, items), until_found=True)
        least = [one.reduced.min(initial=-problem.tolerance) for one in tries if one.finished]
        batches = dict.fromkeys(unpack(joined(tries).pool.batches))
        return PricingResult(list(batches), float(min(least)) if least else None)


def sample_batches(problem: PricingProblem, below: float, width: int, quota: int) -> Harvest:
    """A quick, varied choice of batches `below` a reduced cost: `quota` for each first order."""
    limits = Limits(below, width, INFINITE, True, False, True, _SAMPLE_WORK)
    return _search(problem, limits, quota)


def enumerate_batches(
    problem: PricingProblem,
    gap: float,
    most: int,
    evaluations: int,
    all_or_none: bool,
    work: float = INFINITE,
) -> Harvest:
    """The allowed batches whose reduced cost is below `gap`, or the `most` best of them."""
    limits = Limits(gap, INFINITE, evaluations, False, all_or_none, False, int(min(work, INFINITE)))
    return _search(problem, limits, quota=most)


def lower_duals(problem: PricingProblem, work: float) -> tuple[Floats, Harvest]:
    """Lower the orders' duals wherever a batch pays, and return them with those batches.

    If the search finishes within that work, no batch pays any more. The problem has no other duals
    and no negative ones. Where the oracle is not exact, its floors stand in for the lengths.
    """
    oracle, items = problem.oracle, build_items(problem)
    skip_dominated, on_floors = (
        oracle.is_monotone or not oracle.card.is_exact,
        not oracle.card.is_exact,
    )
    limits = Limits(0.0, INFINITE, INFINITE, False, False, skip_dominated, 0, True, on_floors)
    lowest = items.profit

    def search(on_prizes: bool, work: int) -> Harvest:
        # What an earlier search has lowered stays low, and threads lower copies of their own.
        copies = [replace(items, profit=lowest.copy()) for _ in range(oracle.threads)]
        if on_prizes:
            harvest = harvest_on_prizes(problem, copies[0], replace(limits, work=work), _REPAIRS)
        else:
            harvest = joined(_search_parts(problem, copies, replace(limits, work=work), _REPAIRS))
        lowest[:] = np.min([copy.profit for copy in copies], axis=0)
        return harvest

    tries = race(oracle, search, suits_prizes(problem, items), work)
    finished = any(harvest.finished for harvest in tries)
    return lowest * oracle.unit, replace(joined(tries), finished=finished)


def _search(
    problem: PricingProblem, limits: Limits, quota: int, items: Items | None = None
) -> Harvest:
    oracle, threads = problem.oracle, problem.oracle.threads
    # The threads find about equally many, and large quotas are costly to fill.
    is_split = quota >= 1000 and not limits.give_up_when_full
    share = min(quota, 3 * quota // (2 * threads)) if is_split else quota
    limits = replace(
        limits,
        evaluations=limits.evaluations // threads,
        skip_dominated=limits.skip_dominated and oracle.is_monotone,
    )
    parts = _search_parts(problem, [items or build_items(problem)] * threads, limits, share)
    if threads == 1:
        return parts[0]
    whole = joined(parts)
    kept = np.argsort(whole.reduced, kind="stable")
    if not limits.quota_per_branch:
        # A thread that dropped batches may have dropped any above its worst.
        full = [part.reduced.max() for part in parts if part.finished and not part.complete]
        kept = kept[whole.reduced[kept] <= min(full, default=np.inf)][:quota]
    complete = whole.complete and len(kept) == len(whole.pool)
    return replace(
        whole, pool=whole.pool.select(kept), reduced=whole.reduced[kept], complete=complete
    )


def _search_parts(
    problem: PricingProblem, items: Sequence[Items], limits: Limits, quota: int
) -> list[Harvest]:
    """`items` and the result are by thread."""
    oracle = problem.oracle
    division = _divide(len(items[0].names), oracle.threads, limits)
    parts = oracle.on_each_thread(
        lambda thread: _search_part(problem, items[thread], limits, division, thread, quota)
    )
    oracle.evaluations += sum(part.evaluations for part in parts)
    return parts


def _divide(items: int, threads: int, limits: Limits) -> Division:
    """In an exhaustive search, a few children of the root hold most of the work."""
    if threads == 1:
        return Division(-1, ints(0, 0), ints(1))
    if limits.quota_per_branch or limits.repair or items > _MOST_ITEMS_TO_PAIR:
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
    oracle, unit = problem.oracle, problem.oracle.unit
    items, path = with_own_loads(items), build_path(oracle, items)
    rows = quota * len(items.names) if limits.quota_per_branch else quota
    finds = build_finds(rows, quota, len(path.trial))
    limits = replace(limits, threshold=limits.threshold / unit)
    compiled = oracle.compiled(thread)
    before = work_of(compiled, 0)
    finished, evaluations = search_orders(compiled, items, path, limits, division, finds)
    return harvest_of(
        problem, finds, finished, evaluations, work_of(compiled, evaluations) - before
    )
