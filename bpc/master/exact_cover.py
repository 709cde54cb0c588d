"""Finds the best plan in a small pool by backtracking, far quicker than a tree of LPs.

A plan costs at least the dual bound plus its batches' reduced costs. So those must add up to less
than the gap, which rules out nearly every way to cover the orders.
"""

from dataclasses import dataclass

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import copy_words, intersect, lowest_bit, unite, unpack
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.pool import Pool
from pricing.problem import PricingProblem


@dataclass(frozen=True)
class Cover:
    batches: list[tuple[int, ...]]
    """The best cover found, or none."""
    finished: bool
    steps: int


class _Search(Record):
    batches: Ints  # sorted by reduced cost
    costs: Floats
    reduced: Floats
    weights: Ints
    capacity: int
    stop: Ints
    # The rest is by depth.
    covered: Ints  # bit set
    spent: Floats  # reduced cost
    cost: Floats
    room: Floats  # capacity that the carts may still leave unused
    lists: Ints  # the batches that still fit, one list after the other
    list_start: Ints
    cursor: Ints
    pivot: Ints  # bit set of the one order to cover next
    chosen: Ints
    best: Ints
    # By order or batch.
    options: Ints
    least_share: Floats
    share: Floats
    unused: Ints


def best_cover(
    pool: Pool,
    problem: PricingProblem,
    gap: float,
    cutoff: float,
    steps: int,
) -> Cover:
    """Cover the orders for less than `cutoff`, in so many steps.

    Covers whose reduced costs add up to `gap` or more are ignored.
    """
    oracle, limits = problem.oracle, problem.decisions
    carts = min(limits.max_batches, oracle.order_count)
    per_cart = problem.batch_dual + oracle.tour_cost  # what each one more costs
    if per_cart * (carts - limits.min_batches) > gap > 0:
        carts = limits.min_batches + int(gap / per_cart)
    reduced = np.maximum(0.0, problem.reduce(pool.batches, pool.costs))
    ranking = np.argsort(reduced, kind="stable")
    pool, reduced = pool.select(ranking), reduced[ranking]
    depths, words = carts + 2, pool.batches.shape[1]
    search = _Search(
        pool.batches,
        pool.costs + oracle.tour_cost,
        reduced,
        oracle.weights,
        oracle.capacity,
        oracle.deadline.flag,
        covered=ints(depths, words),
        spent=np.zeros(depths),
        cost=np.zeros(depths),
        room=np.zeros(depths),
        lists=np.empty(depths * len(pool), np.int64),
        list_start=ints(depths + 1),
        cursor=ints(depths),
        pivot=ints(depths, words),
        chosen=ints(depths),
        best=ints(depths),
        options=ints(oracle.order_count),
        least_share=np.zeros(oracle.order_count),
        share=np.zeros(len(pool)),
        unused=ints(len(pool)),
    )
    search.room[0] = (carts * oracle.capacity - int(oracle.weights.sum())) * (1 + 1e-9)
    size, used = _backtrack(search, float(gap), float(cutoff + problem.stock_value), steps)
    finished = used <= steps and not oracle.deadline.expired
    return Cover(unpack(pool.batches[search.best[:size]]), finished, used)


@kernel
def _backtrack(search: _Search, gap: float, cutoff: float, most_steps: int) -> tuple[int, int]:
    """Returns the number of batches in `search.best`, and the steps taken."""
    _describe_batches(search)
    best_size, steps, depth = 0, 0, 0
    while steps <= most_steps and not search.stop[0]:
        steps += 20 + 8 * (search.list_start[depth + 1] - search.list_start[depth])
        uncovered, still_to_spend = _choose_pivot(search, depth)
        search.cursor[depth] = search.list_start[depth]
        if uncovered == 0 and search.cost[depth] < cutoff:
            gap -= cutoff - search.cost[depth]
            cutoff, best_size = search.cost[depth], depth
            copy_words(search.chosen, search.best)
        if (
            uncovered == 0
            or search.spent[depth] + still_to_spend >= gap
            or depth + 2 == len(search.spent)
        ):
            search.cursor[depth] = search.list_start[depth + 1]
        while not _next_batch(search, depth, gap):
            depth -= 1
            if depth < 0:
                return best_size, steps
        steps += _descend(search, depth, gap)
        depth += 1
    return best_size, steps


@inlined
def _describe_batches(search: _Search) -> None:
    for batch in range(len(search.batches)):
        size, weight = 0, 0
        for word in range(search.batches.shape[1]):
            bits = search.batches[batch, word]
            while bits:
                size += 1
                weight += search.weights[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        search.share[batch] = search.reduced[batch] / size
        search.unused[batch] = search.capacity - weight
        search.lists[batch] = batch
    search.list_start[1] = len(search.batches)


@inlined
def _choose_pivot(search: _Search, depth: int) -> tuple[int, float]:
    """Pick the order in the fewest batches. Returns how many are left and a bound on their cost."""
    for order in range(len(search.options)):
        search.options[order], search.least_share[order] = 0, np.inf
    for place in range(search.list_start[depth], search.list_start[depth + 1]):
        batch = search.lists[place]
        for word in range(search.batches.shape[1]):
            bits = search.batches[batch, word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                search.options[order] += 1
                search.least_share[order] = min(search.least_share[order], search.share[batch])
    pivot, uncovered, still_to_spend = 0, 0, 0.0
    for order in range(len(search.options)):
        if not (search.covered[depth, order >> 6] >> (order & 63)) & 1:
            if uncovered == 0 or search.options[order] < search.options[pivot]:
                pivot = order
            uncovered += 1
            still_to_spend += search.least_share[order]
    for word in range(search.pivot.shape[1]):
        search.pivot[depth, word] = 0
    search.pivot[depth, pivot >> 6] = 1 << (pivot & 63)
    return uncovered, still_to_spend


@inlined
def _next_batch(search: _Search, depth: int, gap: float) -> bool:
    for place in range(search.cursor[depth], search.list_start[depth + 1]):
        batch = search.lists[place]
        if search.spent[depth] + search.reduced[batch] >= gap:
            break
        if intersect(search.batches[batch], search.pivot[depth]):
            search.cursor[depth], search.chosen[depth] = place + 1, batch
            return True
    return False


@inlined
def _descend(search: _Search, depth: int, gap: float) -> int:
    """Take the chosen batch and list those that go with it. Returns how many were looked at."""
    taken = search.chosen[depth]
    unite(search.covered[depth], search.batches[taken], search.covered[depth + 1])
    spent = search.spent[depth + 1] = search.spent[depth] + search.reduced[taken]
    room = search.room[depth + 1] = search.room[depth] - search.unused[taken]
    search.cost[depth + 1] = search.cost[depth] + search.costs[taken]
    place, end = search.list_start[depth], search.list_start[depth + 1]
    while place < search.list_start[depth + 1]:
        batch = search.lists[place]
        if spent + search.reduced[batch] >= gap:
            break
        search.lists[end] = batch
        end += (search.unused[batch] <= room) & (
            not intersect(search.batches[batch], search.batches[taken])
        )
        place += 1
    search.list_start[depth + 2] = end
    return int(place - search.list_start[depth])
