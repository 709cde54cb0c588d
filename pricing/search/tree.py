"""The search over orders.

A node is a batch with candidates to add, sorted by the tour length that each leads to. Child k
adds candidate k and may then use only those before k. So the dearest order of any completion is
paid for first, and since lengths never fall, the child's length bounds its whole subtree. A
knapsack table over the first k candidates bounds what the subtree can still earn.
"""

import numpy as np

from pricing.arrays import INFINITE, Floats, Ints, ints
from pricing.bitsets import intersect, unite
from pricing.compilation import inlined, kernel
from pricing.cut import completes
from pricing.finds import DROPPED, END, START, Finds, keep
from pricing.oracle import Oracle
from pricing.oracle_kernels import CompiledOracle, loaded_length
from pricing.records import Record
from pricing.search.items import Items, shift_loads

_MOST_WEIGHT_CELLS = 256
_MOST_TABLE_ENTRIES = 1 << 25


class Tree(Record):
    """The path to the current node: arrays by depth, most of them then by candidate."""

    batch: Ints  # bit set
    spots: Ints  # bit set of the batch's fixed spots
    profit: Floats
    spare: Ints
    count: Ints  # of candidates
    child: Ints  # the candidate being explored
    item: Ints
    length: Ints  # of the batch with the candidate
    gain: Floats  # what adding the candidate now earns
    hope: Floats  # at least what it earns whenever it is added, summed over any completion
    bound: Floats  # on the reduced costs in the child's subtree
    knapsack: Floats  # [depth, k, cells]: most hope of the first k candidates within that weight
    rivals: Ints  # by step: candidates that would complete it
    trial: Ints  # bit set
    shift: int  # a weight shifted right by this counts cells of the knapsack table


class Limits(Record):
    threshold: float  # report batches whose reduced cost is lower
    width: int  # children explored per node below the root
    evaluations: int  # give up after so many tours
    quota_per_branch: bool  # give each child of the root its own quota of finds
    give_up_when_full: bool
    skip_dominated: bool  # skip batches that are better without one of their items
    thread: int = 0
    threads: int = 1  # they divide the subtrees below the second level


def build_tree(oracle: Oracle, items: Items) -> Tree:
    orders, words = items.orders.shape
    depths = 2 + int(np.searchsorted(np.cumsum(np.sort(oracle.weights)), oracle.capacity, "right"))
    cells = max(2, min(_MOST_WEIGHT_CELLS, _MOST_TABLE_ENTRIES // (depths * orders)))
    shift = (oracle.capacity // cells).bit_length()
    return Tree(
        batch=ints(depths, words),
        spots=ints(depths, items.spots.shape[1]),
        profit=np.zeros(depths),
        spare=ints(depths),
        count=ints(depths),
        child=ints(depths),
        item=ints(depths, orders),
        length=ints(depths, orders),
        gain=np.zeros((depths, orders)),
        hope=np.zeros((depths, orders)),
        bound=np.zeros((depths, orders)),
        knapsack=np.zeros((depths, orders + 1, (oracle.capacity >> shift) + 1)),
        rivals=ints(len(items.step_profit)),
        trial=ints(words),
        shift=shift,
    )


@kernel
def search_orders(
    oracle: CompiledOracle, items: Items, tree: Tree, limits: Limits, finds: Finds
) -> tuple[bool, int]:
    """Collect batches in `finds`. Returns whether the search finished, and the tours evaluated."""
    threshold, evaluations = limits.threshold, 0
    tree.profit[0], tree.spare[0] = items.batch_profit, items.capacity
    depth = 0
    while True:
        evaluations += _gather(oracle, items, tree, depth, threshold)
        _value(items, tree, depth, limits.skip_dominated)
        for rank in range(tree.count[depth] if depth > 0 else 0):
            if _is_mine(tree, limits, depth, rank):
                threshold = _report(items, tree, depth, rank, threshold, finds)
        _bound_children(items, tree, depth)
        if depth > 0 and tree.count[depth] > limits.width:
            _narrow(tree, depth, limits.width)
        full = limits.give_up_when_full and finds.counts[DROPPED] > 0
        if full or oracle.router.stop[0] or evaluations > limits.evaluations:
            return False, evaluations

        tree.child[depth] = tree.count[depth]
        while True:
            tree.child[depth] -= 1
            rank = tree.child[depth]
            if rank < 0:
                if depth == 0:
                    return True, evaluations
                depth -= 1
                shift_loads(items, tree.item[depth, tree.child[depth]], -1)
                continue
            if depth == 0:
                if limits.quota_per_branch:
                    finds.counts[START], threshold = finds.counts[END], limits.threshold
                if limits.thread == 0:
                    threshold = _report(items, tree, depth, rank, threshold, finds)
            if tree.bound[depth, rank] < threshold and _is_mine(tree, limits, depth, rank):
                break
        item = tree.item[depth, rank]
        shift_loads(items, item, 1)
        unite(tree.batch[depth], items.orders[item], tree.batch[depth + 1])
        unite(tree.spots[depth], items.spots[item], tree.spots[depth + 1])
        tree.profit[depth + 1] = tree.profit[depth] + tree.gain[depth, rank]
        tree.spare[depth + 1] = tree.spare[depth] - items.weight[item]
        depth += 1


@inlined
def _is_mine(tree: Tree, limits: Limits, depth: int, rank: int) -> bool:
    """A pair of items always goes to the same thread, whose cache then knows its batches."""
    if depth != 1:
        return True
    return bool(
        (tree.item[0, tree.child[0]] + tree.item[1, rank]) % limits.threads == limits.thread
    )


@inlined
def _gather(oracle: CompiledOracle, items: Items, tree: Tree, depth: int, threshold: float) -> int:
    """List the node's candidates by tour length. The parent's table rules most out unseen."""
    parent = max(0, depth - 1)
    rank = tree.child[parent] if depth > 0 else len(items.names)
    floor = tree.length[parent, rank] if depth > 0 else 0
    count, evaluations = 0, 0
    for earlier in range(rank):
        item, cutoff = items.names[earlier], INFINITE
        if depth > 0:
            item = tree.item[parent, earlier]
            spare = tree.spare[depth] - items.weight[item]
            if spare < 0:
                continue
            affordable = threshold + tree.profit[parent] + tree.hope[parent, rank]
            affordable += (
                tree.hope[parent, earlier] + tree.knapsack[parent, rank, spare >> tree.shift]
            )
            if floor >= affordable or intersect(items.apart[item], tree.batch[depth]):
                continue
            cutoff = int(min(affordable, INFINITE / 2)) + 1
        length = 0
        evaluations += 1
        if not items.free_tours:
            unite(tree.batch[depth], items.orders[item], tree.trial)
            unite(tree.spots[depth], items.spots[item], oracle.router.spots)
            length = loaded_length(oracle, tree.trial, floor, cutoff)
            if length >= cutoff:
                continue
        place = count
        while place > 0 and tree.length[depth, place - 1] > length:
            tree.length[depth, place] = tree.length[depth, place - 1]
            tree.item[depth, place] = tree.item[depth, place - 1]
            place -= 1
        tree.length[depth, place], tree.item[depth, place] = length, item
        count += 1
    tree.count[depth] = count
    return evaluations


@inlined
def _value(items: Items, tree: Tree, depth: int, skip_dominated: bool) -> None:
    """Each candidate's gain and hope, given the cuts' loads.

    A cut that pays is hoped for by every candidate that adds to it. A cut that charges does so
    only once, so the candidates that would complete it share the charge.
    """
    steps, count = items.steps, tree.count[depth]
    for step in range(len(tree.rivals)):
        tree.rivals[step] = 0
    for rank in range(count):
        item = tree.item[depth, rank]
        for share in range(steps.first[item], steps.first[item + 1]):
            tree.rivals[steps.shares[share, 0]] += completes(steps, share)
    kept = 0
    for rank in range(count):
        item = tree.item[depth, rank]
        gain = hope = most = items.profit[item]
        for share in range(steps.first[item], steps.first[item + 1]):
            step = steps.shares[share, 0]
            profit = items.step_profit[step]
            if completes(steps, share):
                gain += profit
                if profit < 0:
                    hope += profit / tree.rivals[step]
            if profit > 0 and steps.load[step] < steps.threshold[step]:
                hope += profit
                most += profit
        if most > 0 or depth == 0 or not skip_dominated:
            tree.item[depth, kept], tree.length[depth, kept] = item, tree.length[depth, rank]
            tree.gain[depth, kept], tree.hope[depth, kept] = gain, hope
            kept += 1
    tree.count[depth] = kept


@inlined
def _report(
    items: Items, tree: Tree, depth: int, rank: int, threshold: float, finds: Finds
) -> float:
    reduced = tree.length[depth, rank] - tree.profit[depth] - tree.gain[depth, rank]
    if reduced >= threshold:
        return threshold
    unite(tree.batch[depth], items.orders[tree.item[depth, rank]], tree.trial)
    return keep(finds, tree.trial, tree.length[depth, rank], reduced, threshold)


@inlined
def _bound_children(items: Items, tree: Tree, depth: int) -> None:
    spare, lightest = tree.spare[depth], INFINITE
    cells = (spare >> tree.shift) + 1
    for rank in range(tree.count[depth]):
        weight, hope = items.weight[tree.item[depth, rank]], tree.hope[depth, rank]
        table = tree.knapsack[depth, rank]
        tree.bound[depth, rank] = np.inf
        if weight + lightest <= spare:
            most = tree.profit[depth] + hope + table[(spare - weight) >> tree.shift]
            tree.bound[depth, rank] = tree.length[depth, rank] - most
        lightest = min(lightest, weight)
        # Unsigned indices spare the test for negative ones, which lets these loops use vectors.
        following, taken = tree.knapsack[depth, rank + 1], np.uint64(weight >> tree.shift)
        for cell in range(taken):
            following[cell] = table[cell]
        for cell in range(taken, np.uint64(cells)):
            without, with_it = table[cell], table[cell - taken] + hope
            following[cell] = without if without > with_it else with_it


@inlined
def _narrow(tree: Tree, depth: int, width: int) -> None:
    """Close all but the `width` children with the best bounds."""
    bounds, count, worst_kept = tree.bound[depth], tree.count[depth], -np.inf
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
