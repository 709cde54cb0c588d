"""Branch and bound on the Lagrangian bound, with a choice of an item or a spot at each node.

The search over orders charges a subtree only for its dearest order. This bound adds up over all of
them, and barring one spot rules out all the orders behind it. It skips the batches that are
better without one of their items, even if that is the only one.
"""

import numpy as np

from pricing.finds import END, Finds, keep
from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length, work_of
from pricing.prizes.multipliers import (
    RENT,
    Multipliers,
    bound_at,
    build_multipliers,
    copy_values,
    price_claimed_articles,
    step,
)
from pricing.prizes.node import (
    ARTICLE,
    CANDIDATES,
    CHOICES,
    SPARE,
    Node,
    build_node,
    choose,
    fits,
    list_node,
    take_back,
)
from pricing.routing.exact.offers import ACTIVE, NO, OPEN, SPOT, TRAIL, YES, decide, undo
from pricing.routing.exact.relaxation import (
    Relaxation,
    decide_by_bounds,
    follow_path,
    most_doubtful,
    price_spots,
)
from pricing.routing.measure import OTHER_WORK, load_fixed_spots
from pricing.search.items import Items
from pricing.search.tree import SAFE_SHARE, Limits

_KEPT = 64  # levels of the tree that keep their multipliers for the second child
_NONE = INFINITE
_ROUNDS, _ROOT_ROUNDS = 7, 70  # of the volume algorithm
_FIRST_PACE, _CHANGE, _LEAST_WEIGHT = 0.5, 0.2, 0.1  # see `priced_search.py`
_AIM = 0.03  # of the tour, beyond the threshold
_ITEM_WEIGHT, _LEAST_DOUBT, _LEAST_STAKE = 0.4, 0.16, 0.05  # against a spot; of the item's hope
_GLEANING = 1_000_000  # work after the first find, besides as much again as until then


class PrizeTree(Record):
    relaxation: Relaxation
    node: Node
    multipliers: Multipliers
    pass_work: int
    branches: Ints  # [level]: the spots and items decided before it, and its spot or ~item
    kept: Floats  # [level]: multipliers
    served: Ints  # candidates


def build_prize_tree(relaxation: Relaxation, items: Items, pass_work: int) -> PrizeTree:
    offers, orders = relaxation.offers, len(items.orders)
    multipliers = build_multipliers(items, offers)
    return PrizeTree(
        relaxation,
        build_node(items, offers),
        multipliers,
        pass_work,
        branches=ints(orders + len(offers.trail), 3),
        kept=np.zeros((_KEPT, len(multipliers.best))),
        served=ints(orders),
    )


@kernel
def search_prizes(
    oracle: CompiledOracle, items: Items, tree: PrizeTree, limits: Limits, finds: Finds
) -> tuple[bool, int]:
    """As `search_orders`, but it counts nodes. Unless it repairs, it ends soon after a find."""
    node, offers, best = tree.node, tree.relaxation.offers, tree.multipliers.best
    start, level, nodes = work_of(oracle, 0), 0, 0
    work = limits.work
    while work_of(oracle, 0) - start < work and not oracle.query.stop[0]:
        nodes += 1
        if finds.counts[END] and not limits.repair:
            work = min(work, 2 * (work_of(oracle, 0) - start) + _GLEANING)
        choice = _solve_node(oracle, items, tree, limits, finds, nodes == 1)
        if choice != _NONE:
            branch = tree.branches[level]
            branch[0], branch[1], branch[2] = offers.counts[TRAIL], node.counts[CHOICES], choice
            copy_values(best, tree.kept[level % _KEPT])
            level += 1
            if _branch(tree, items, choice, YES):
                continue
        level -= 1
        if level < 0:
            return True, nodes
        undo(offers, tree.branches[level, 0])
        take_back(node, items, tree.branches[level, 1])
        copy_values(tree.kept[level % _KEPT], best)
        _branch(tree, items, tree.branches[level, 2], NO)
    return False, nodes


@inlined
def _branch(tree: PrizeTree, items: Items, choice: int, answer: int) -> bool:
    if choice >= 0:
        decide(tree.relaxation.offers, choice, answer)
    elif answer == NO or fits(tree.node, items, ~choice):
        choose(tree.node, items, ~choice, answer)
    else:
        return False
    return True


@inlined
def _solve_node(
    oracle: CompiledOracle,
    items: Items,
    tree: PrizeTree,
    limits: Limits,
    finds: Finds,
    is_root: bool,
) -> int:
    """Returns the spot or the complement of the item to branch on, or none if it is closed."""
    node, relaxation, multipliers = tree.node, tree.relaxation, tree.multipliers
    threshold = limits.threshold * relaxation.offers.scale
    while True:
        size = list_node(node, items, relaxation.offers)
        if size < 0:
            return _NONE
        round_work = tree.pass_work + 3 * size
        oracle.query.counts[OTHER_WORK] += 3 * round_work
        if node.counts[CANDIDATES] == 0:
            _report(oracle, items, node, limits, finds)
            return _NONE
        rounds = _ROOT_ROUNDS if is_root else _ROUNDS
        if _raise_bound(oracle, items, tree, limits, finds, rounds, round_work) >= threshold:
            return _NONE
        path, rest = bound_at(multipliers.best, multipliers, node, items, relaxation)
        if path + rest >= threshold:  # a repair has lowered the profit
            return _NONE
        price_claimed_articles(multipliers, relaxation)
        price_spots(relaxation, path)
        limit = int(min(np.ceil(threshold - rest), INFINITE / 4))
        decide_by_bounds(relaxation, limit)
        if not _choose_by_bounds(tree, items, path, limit):
            return _NONE
        choice = _most_doubtful(tree, items)
        if choice != _NONE:
            return choice


@inlined
def _raise_bound(
    oracle: CompiledOracle,
    items: Items,
    tree: PrizeTree,
    limits: Limits,
    finds: Finds,
    rounds: int,
    round_work: int,
) -> float:
    node, relaxation, multipliers = tree.node, tree.relaxation, tree.multipliers
    offers, threshold = relaxation.offers, limits.threshold * relaxation.offers.scale
    best, pace = -np.inf, _FIRST_PACE
    copy_values(multipliers.best, multipliers.trial)
    for turn in range(rounds):
        oracle.query.counts[OTHER_WORK] += round_work
        path, rest = bound_at(multipliers.trial, multipliers, node, items, relaxation)
        if path + rest >= threshold or path > INFINITE >> 1:
            return np.inf
        pace = min(2.0, pace * (1 + _CHANGE)) if path + rest > best else pace * (1 - _CHANGE)
        if path + rest > best:
            best = path + rest
            copy_values(multipliers.trial, multipliers.best)
        weight, short = max(_LEAST_WEIGHT, 1 / (turn + 1)), 0
        length = follow_path(relaxation, weight)
        for index in range(offers.counts[ACTIVE]):
            mean = multipliers.supplied[index]
            multipliers.supplied[index] = mean + weight * (relaxation.supplied[index] - mean)
            short = max(
                short, relaxation.short[index] * (offers.quantity[offers.active[index]] > 0)
            )
        if short == 0:
            _fill_cart(oracle, items, tree, limits, finds, length)
        size = max(length, offers.scale * node.profit[node.counts[CHOICES]])
        rise = pace * (threshold + _AIM * size + offers.scale - best)
        step(multipliers, node, items, relaxation, rise)
    return best


@routine
def _fill_cart(
    oracle: CompiledOracle, items: Items, tree: PrizeTree, limits: Limits, finds: Finds, length: int
) -> None:
    """Greedily, with the candidates that the last path serves."""
    node, scale, made = tree.node, tree.relaxation.offers.scale, tree.node.counts[CHOICES]
    count, most = 0, tree.multipliers.trial[RENT] * node.counts[SPARE] + scale * node.profit[made]
    needed = length - scale * limits.threshold
    for candidate in range(node.counts[CANDIDATES]):
        short = 0
        for claim in range(node.first_claim[candidate], node.first_claim[candidate + 1]):
            short = max(short, tree.relaxation.short[node.claims[claim, ARTICLE]])
        tree.served[count] = node.item[candidate]
        count += short == 0
        most += (short == 0) * max(0.0, tree.multipliers.surplus[candidate])
    if most <= needed:
        return
    while count:
        best, densest = 0, -np.inf
        for place in range(count):
            density = items.profit[tree.served[place]] / (items.weight[tree.served[place]] + 1e-9)
            if density > densest:
                best, densest = place, density
        item, tree.served[best], count = tree.served[best], tree.served[count - 1], count - 1
        if densest > 0 and fits(node, items, item):
            choose(node, items, item, YES)
    if scale * node.profit[node.counts[CHOICES]] > needed:
        _report(oracle, items, node, limits, finds)
    take_back(node, items, made)


@routine
def _report(oracle: CompiledOracle, items: Items, node: Node, limits: Limits, finds: Finds) -> None:
    """The items taken, if they pay."""
    made, is_empty = node.counts[CHOICES], True
    for choice in range(made):
        is_empty &= node.answer[node.choices[choice]] != YES
    if is_empty:
        return
    load_fixed_spots(oracle.query, node.batch)
    cutoff = int(min(limits.threshold + node.profit[made], INFINITE / 2)) + 1
    length = loaded_length(oracle, node.batch, 0, cutoff)
    reduced = length - node.profit[made]
    if reduced >= limits.threshold:
        return
    is_new = True
    for find in range(0 if limits.repair else finds.counts[END]):
        is_new &= finds.reduced[find] != reduced
    if is_new and finds.counts[END] < finds.quota:
        keep(finds, node.batch, length, reduced, limits.threshold)
    share = length / node.profit[made] * SAFE_SHARE if limits.repair else 1.0
    for choice in range(made * limits.repair):
        item = node.choices[choice]
        items.profit[item] *= share if node.answer[item] == YES else 1.0
        node.profit[choice + 1] *= share


@inlined
def _choose_by_bounds(tree: PrizeTree, items: Items, path: int, limit: int) -> bool:
    """Take or leave each candidate whose other choice makes the `path` exceed the `limit`.

    False if those to be taken do not fit together.
    """
    node, relaxation, offers = tree.node, tree.relaxation, tree.relaxation.offers
    for candidate in range(node.counts[CANDIDATES]):
        longest = path
        for claim in range(node.first_claim[candidate], node.first_claim[candidate + 1]):
            article, shortest = node.claims[claim, ARTICLE], INFINITE
            for offer in range(offers.first[article], offers.first[article + 1]):
                shortest = min(shortest, relaxation.bound_if[offers.table[offer, SPOT], 1])
            longest = max(longest, shortest)
        if longest - min(0.0, tree.multipliers.surplus[candidate]) > limit:
            choose(node, items, node.item[candidate], NO)
            continue
        is_needed = path + tree.multipliers.left[candidate] > limit
        if is_needed and not _branch(tree, items, ~node.item[candidate], YES):
            return False
    return True


@inlined
def _most_doubtful(tree: PrizeTree, items: Items) -> int:
    node, multipliers = tree.node, tree.multipliers
    choice, most = most_doubtful(tree.relaxation)
    choice, most = (choice, most) if choice >= 0 else (_NONE, -1.0)
    for candidate in range(node.counts[CANDIDATES]):
        taken, surplus = multipliers.taken[candidate], multipliers.surplus[candidate]
        claims = node.first_claim[candidate + 1] - node.first_claim[candidate]
        # The bound errs most on orders of many lines: it lets different paths supply them.
        stake = (max(0.0, surplus) + _LEAST_STAKE * abs(node.hope[candidate])) * np.sqrt(claims)
        doubt = _ITEM_WEIGHT * stake * (max(0.0, min(taken, 1 - taken)) + _LEAST_DOUBT)
        if doubt >= most and node.answer[node.item[candidate]] == OPEN:
            choice, most = ~node.item[candidate], doubt
    return choice
