"""The search over orders.

A node is a batch with ranked candidates to add. Child k adds candidate k and may then use only
those before k. Since lengths never fall, the child's length bounds its whole subtree. A knapsack
table over the first k candidates bounds what the subtree can still earn.

Under a rule whose lengths can fall, the search runs on the oracle's floors, and measures only the
batches that it may report.
"""

import numpy as np

from pricing.carts import take_room
from pricing.finds import DROPPED, END, START, Finds, keep
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.atomics import exchange_if, publish, read
from pricing.kernels.bitsets import unite
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length, work_of
from pricing.search.candidates import gather, measure, rank_candidates, tabulate, value
from pricing.search.items import Items, load_profit, shift_loads
from pricing.search.knapsack import most_profit
from pricing.search.path import Path

SAFE_SHARE = 1 - 1e-9
"""Of a length: what a repair leaves of a batch's profit."""


class Limits(Record):
    threshold: float  # report batches whose reduced cost is lower
    width: int  # children explored per node below the root
    evaluations: int  # give up after so many tours
    quota_per_branch: bool  # give each child of the root its own quota of finds
    give_up_when_full: bool
    skip_dominated: bool  # skip batches that are better without one of their items
    work: int = INFINITE  # give up after so much; see `Oracle.work`
    repair: bool = False  # lower the items' profits, so that a batch found no longer pays
    on_floors: bool = False  # take them for the lengths


class Division(Record):
    """All threads build the nodes down to `depth`. The first to claim a child there explores it."""

    depth: int  # -1 for a lone thread
    claimed: Ints  # [the root's child]: for itself, then for each of its children
    abandoned: Ints  # one number: a thread has given up, so the others need not go on


@kernel
def search_orders(
    oracle: CompiledOracle,
    items: Items,
    path: Path,
    limits: Limits,
    division: Division,
    finds: Finds,
) -> tuple[bool, int]:
    """Collect batches in `finds`. Returns whether the search finished, and the tours evaluated."""
    threshold, evaluations, depth = limits.threshold, 0, 0
    last_work = work_of(oracle, 0) + limits.work
    path.profit[0], path.spare[0] = items.batch_profit, items.capacity
    path.count[0] = len(items.names)
    for rank in range(len(items.names)):
        path.item[0, rank] = items.names[rank]
    while True:
        # Threads find different batches, yet they must rank the nodes that they share alike.
        shared = depth <= division.depth
        evaluations += _expand(
            oracle, items, path, limits, depth, limits.threshold if shared else threshold
        )
        for rank in range(0 if shared or depth == 0 else path.count[depth]):
            threshold = _report(oracle, items, path, limits, depth, rank, threshold, finds)
        full = limits.give_up_when_full and finds.counts[DROPPED] > 0
        is_spent = evaluations > limits.evaluations or work_of(oracle, evaluations) > last_work
        if full or oracle.query.stop[0] or is_spent:
            publish(division.abandoned, 0, 1)
        if read(division.abandoned, 0):
            return False, evaluations

        path.child[depth] = path.count[depth]
        while True:
            path.child[depth] -= 1
            rank = path.child[depth]
            if rank < 0:
                if depth == 0:
                    return True, evaluations
                depth -= 1
                shift_loads(items, path.item[depth, path.child[depth]], -1)
                continue
            if depth == 0 and limits.quota_per_branch:
                finds.counts[START], threshold = finds.counts[END], limits.threshold
            is_mine = depth > division.depth or _claim(division, path, depth)
            if is_mine and depth <= max(0, division.depth):
                threshold = _report(oracle, items, path, limits, depth, rank, threshold, finds)
            if path.bound[depth, rank] < threshold and (is_mine or depth < division.depth):
                break
        _descend(items, path, depth, rank)
        depth += 1


@inlined
def _expand(
    oracle: CompiledOracle, items: Items, path: Path, limits: Limits, depth: int, threshold: float
) -> int:
    """Find the node's candidates and bound its children. Returns the tours evaluated."""
    evaluations = 0
    if depth > 0:
        gather(items, path, depth, threshold)
    for measured in range(2):  # a loop, so that the inlined steps are compiled once
        if path.count[depth] == 0:
            return evaluations
        value(items, path, depth, limits.skip_dominated)
        if measured:
            rank_candidates(items, path, depth)
        tabulate(items, path, depth)
        if not measured:
            evaluations = measure(oracle, items, path, depth, threshold)
    _bound_children(items, path, depth)
    if depth > 0 and path.count[depth] > limits.width:
        _narrow(path, depth, limits.width)
    return evaluations


@inlined
def _descend(items: Items, path: Path, depth: int, rank: int) -> None:
    item = path.item[depth, rank]
    shift_loads(items, item, 1)
    unite(path.batch[depth], items.orders[item], path.batch[depth + 1])
    unite(path.spots[depth], items.spots[item], path.spots[depth + 1])
    path.floor[depth + 1] = path.length[depth, rank]
    path.profit[depth + 1] = path.profit[depth] + path.gain[depth, rank]
    path.spare[depth + 1] = path.spare[depth] - items.weight[item]
    take_room(path.room[depth], items.load[item], path.room[depth + 1])


@inlined
def _claim(division: Division, path: Path, depth: int) -> bool:
    place = 1 + path.child[1] if depth else 0
    return exchange_if(division.claimed[path.child[0]], place, 0, 1) == 0


@inlined
def _report(
    oracle: CompiledOracle,
    items: Items,
    path: Path,
    limits: Limits,
    depth: int,
    rank: int,
    threshold: float,
    finds: Finds,
) -> float:
    item, length = path.item[depth, rank], path.length[depth, rank]
    reduced = length - path.profit[depth] - path.gain[depth, rank]
    reduced -= load_profit(items, path.spare[depth] - items.weight[item])
    if reduced >= threshold:
        return threshold
    unite(path.batch[depth], items.orders[item], path.trial)
    if not (oracle.floors_are_lengths or items.free_tours or limits.on_floors):
        unite(path.spots[depth], items.spots[item], oracle.query.spots)
        cutoff = length + int(min(threshold - reduced, INFINITE / 2)) + 1
        excess = loaded_length(oracle, path.trial, length, cutoff) - length
        length, reduced = length + excess, reduced + excess
        if reduced >= threshold:
            return threshold
    if not limits.repair:
        return keep(finds, path.trial, length, reduced, threshold)
    path.child[depth] = rank
    if _repair(items, path, depth, length) and finds.counts[END] < finds.quota:
        keep(finds, path.trial, length, reduced, threshold)
    return threshold


@routine
def _repair(items: Items, path: Path, depth: int, length: int) -> bool:
    """Returns whether the children down to `depth` still earned more than `length`.

    All else that the search has worked out stays valid, since profits only fall.
    """
    profit = 0.0
    for level in range(depth + 1):
        profit += items.profit[path.item[level, path.child[level]]]
    share = min(1.0, length / profit * SAFE_SHARE) if profit > 0 else 1.0
    for level in range(depth + 1):
        rank = path.child[level]
        item = path.item[level, rank]
        items.profit[item] *= share
        path.gain[level, rank] = path.hope[level, rank] = items.profit[item]
        path.profit[level + 1] = path.profit[level] + items.profit[item]
    return share < 1


@inlined
def _bound_children(items: Items, path: Path, depth: int) -> None:
    lightest = INFINITE
    for rank in range(path.count[depth]):
        weight = items.weight[path.item[depth, rank]]
        spare = path.spare[depth] - weight
        most = path.hope[depth, rank] + most_profit(path.knapsack, depth, rank, spare)
        bound = path.length[depth, rank] - path.profit[depth] - most
        path.bound[depth, rank] = bound if lightest <= spare else np.inf
        lightest = min(lightest, weight)


@inlined
def _narrow(path: Path, depth: int, width: int) -> None:
    """Close all but the `width` children with the best bounds."""
    bounds, count, worst_kept = path.bound[depth], path.count[depth], -np.inf
    for _ in range(width):
        next_best = np.inf
        for rank in range(count):
            if worst_kept < bounds[rank] < next_best:
                next_best = bounds[rank]
        worst_kept = next_best
    for rank in range(count):
        if bounds[rank] <= worst_kept and width > 0:
            width -= 1
        else:
            bounds[rank] = np.inf
