"""Branch and bound on the Lagrangian relaxation, for tours that `positions.py` is slow to prove.

That search bounds a tour by its dearest missed article, while this bound adds up over all of them.
A node costs about twenty times as much. The prices come from the volume algorithm (Barahona & Anbil
2000), a subgradient method whose average of the paths also shows which spot to branch on.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.routing.exact.offers import (
    ACTIVE,
    NO,
    TRAIL,
    WANTED,
    YES,
    decide,
    list_offers,
    undo,
    visit_needed_spots,
)
from pricing.routing.exact.positions import Router
from pricing.routing.exact.relaxation import (
    Relaxation,
    build_relaxation,
    decide_by_bounds,
    follow_path,
    most_doubtful,
    price_spots,
    shortest_path,
)
from pricing.routing.measure import OTHER_WORK
from pricing.routing.space.layers import ACTION
from pricing.routing.subaisles import Subaisles
from pricing.routing.wants import PROVEN, gather_articles

BEST, USED = range(2)  # entries of `PricedTree.counts`: a length in units, and nodes
_KEPT_PRICES = 64  # levels of the tree that keep their prices for the second child
_LEAST_ROUNDS = 6  # of the volume algorithm, in a node; long pick lists get more
_ARTICLES_PER_ROUND, _ROOT_ROUNDS = 20, 4  # the root gets up to so many for each article
_LONG_LIST = 1000  # articles, from which it gets them all
_FIRST_PACE = 0.5  # the share of the gap that the first change of prices aims to close
_LEAST_WEIGHT = 0.15  # of the latest path in the averages
_AIM = 1.02  # times the bound that would be enough


class PricedTree(Record):
    relaxation: Relaxation
    step: int  # between two tour lengths
    pass_work: int
    counts: Ints
    branches: Ints  # [level]: where on the trail its spot is, that spot, and its bound
    prices: Floats  # by article
    usual_prices: Floats  # from the last root that wanted the article
    kept_prices: Floats  # [level, place among the wanted articles]
    direction: Floats  # by active article


def build_priced_tree(grid: Subaisles, router: Router, pass_work: int) -> PricedTree:
    articles = len(router.wanted)
    return PricedTree(
        build_relaxation(grid, router.space, router.demand),
        grid.step,
        pass_work,
        counts=ints(2),
        branches=ints(len(grid.point_of), 3),
        prices=np.zeros(articles),
        usual_prices=np.zeros(articles),
        kept_prices=np.zeros((_KEPT_PRICES, articles)),
        direction=np.zeros(articles),
    )


@kernel
def search_priced(
    tree: PricedTree, router: Router, batch: Ints, floor: int, best: int, work: int
) -> int:
    """The shortest tour below `best` that so much work finds, or `best`.

    It leaves that tour and a lower bound in the router, as `search_positions` does.
    """
    offers, end = tree.relaxation.offers, router.counts[OTHER_WORK] + work
    wanted = offers.counts[WANTED] = gather_articles(router, batch)
    for index in range(wanted):
        article = offers.wanted[index] = router.wanted[index]
        offers.quantity[article] = router.quantity[article]
        tree.prices[article] = tree.usual_prices[article]
    copy_words(router.spots, offers.visited)
    tree.counts[BEST], tree.counts[USED] = best, 0
    level, bound = 0, floor * offers.scale
    while router.counts[OTHER_WORK] < end and not router.stop[0] and level >= 0:
        bound = max(bound, _solve_node(tree, router))
        if bound <= _limit(tree):
            price_spots(tree.relaxation, _bound(tree.relaxation))
            decide_by_bounds(tree.relaxation, _limit(tree))
            spot = most_doubtful(tree.relaxation)[0]
            if spot >= 0:
                branch = tree.branches[level]
                branch[0], branch[1], branch[2] = offers.counts[TRAIL], spot, bound
                for index in range(wanted):
                    tree.kept_prices[level % _KEPT_PRICES, index] = tree.prices[
                        offers.wanted[index]
                    ]
                level += 1
                decide(offers, spot, YES)
            continue
        level -= 1
        while level >= 0 and tree.branches[level, 2] > _limit(tree):
            level -= 1
        if level >= 0:
            undo(offers, tree.branches[level, 0])
            decide(offers, tree.branches[level, 1], NO)
            bound = tree.branches[level, 2]
            for index in range(wanted):
                tree.prices[offers.wanted[index]] = tree.kept_prices[level % _KEPT_PRICES, index]
    undo(offers, 0)
    bound, best = tree.branches[0, 2] if level > 0 else bound, tree.counts[BEST]
    proven = -(-bound // (offers.scale * tree.step)) * tree.step
    if level < 0:
        proven = max(best, proven * (tree.counts[USED] == 1))
    router.counts[PROVEN] = proven if level < 0 else min(best, proven)
    return int(best)


@inlined
def _limit(tree: PricedTree) -> int:
    """The greatest bound that leaves room for a shorter tour."""
    scale = tree.relaxation.offers.scale
    best = min(tree.counts[BEST], tree.relaxation.longest // scale + 1)
    return int((best - 1) // tree.step * tree.step * scale)


@routine
def _bound(relaxation: Relaxation) -> int:
    bound = shortest_path(relaxation)
    for article in range(relaxation.offers.counts[ACTIVE]):
        bound += int(relaxation.prices[article])
    return bound


@inlined
def _solve_node(tree: PricedTree, router: Router) -> int:
    """Returns its bound, and leaves its best prices in the relaxation."""
    relaxation, offers = tree.relaxation, tree.relaxation.offers
    tree.counts[USED] += 1
    if not visit_needed_spots(offers):
        return INFINITE
    round_work = tree.pass_work + 2 * list_offers(offers)
    active, is_root = offers.counts[ACTIVE], tree.counts[USED] == 1
    rounds = _LEAST_ROUNDS + active // _ARTICLES_PER_ROUND
    rounds += is_root * int(_ROOT_ROUNDS * active * min(1.0, active / _LONG_LIST))
    for index in range(active):
        relaxation.prices[index] = tree.prices[offers.active[index]]
    router.counts[OTHER_WORK] += 3 * round_work
    bound = _raise_prices(tree, router, rounds, round_work)
    for index in range(active):
        article = offers.active[index]
        relaxation.prices[index] = tree.prices[article]
        if is_root:
            tree.usual_prices[article] = tree.prices[article]
    return bound


@inlined
def _raise_prices(tree: PricedTree, router: Router, rounds: int, round_work: int) -> int:
    """The best bound within so many rounds. Paths that supply everything are kept as tours."""
    relaxation, direction, offers = tree.relaxation, tree.direction, tree.relaxation.offers
    best, pace, change = -INFINITE, _FIRST_PACE, min(0.5, 5 / rounds)
    for turn in range(rounds):
        router.counts[OTHER_WORK] += round_work
        bound = _bound(relaxation)
        pace = min(2.0, pace * (1 + change)) if bound > best else pace * (1 - change)
        for index in range(offers.counts[ACTIVE] * (bound > best)):
            tree.prices[offers.active[index]] = relaxation.prices[index]
        best = max(best, bound)
        if best > _limit(tree):
            break
        weight, norm, short = max(_LEAST_WEIGHT, 1 / (turn + 1)), 0.0, 0
        length = follow_path(relaxation, weight) // offers.scale
        for index in range(offers.counts[ACTIVE]):
            short = max(short, relaxation.short[index])
            direction[index] += weight * (1 - relaxation.supplied[index] - direction[index])
            is_free = (tree.prices[offers.active[index]] > 0) | (direction[index] > 0)
            norm += is_free * direction[index] ** 2
        if short == 0 and length < tree.counts[BEST]:
            tree.counts[BEST] = length
            _keep_reach(relaxation, router)
        if best > _limit(tree) or router.stop[0]:
            break
        stride = pace * (_AIM * _limit(tree) + offers.scale - best) / max(norm, 1e-6)
        for index in range(offers.counts[ACTIVE]):
            price = tree.prices[offers.active[index]] + stride * direction[index]
            relaxation.prices[index] = min(max(0.0, price), relaxation.dearest)
    return best


@routine
def _keep_reach(relaxation: Relaxation, router: Router) -> None:
    offers, depth = relaxation.offers, router.space.depth
    for subaisle in range(len(relaxation.path)):
        cuts = relaxation.cuts[subaisle, router.space.arcs[relaxation.path[subaisle], ACTION]]
        has_front = cuts[0] > offers.first_spot[subaisle]
        has_back = cuts[1] < offers.first_spot[subaisle + 1]
        router.best_reach[subaisle, 0] = depth[offers.in_grid[cuts[0] - 1]] if has_front else -1
        router.best_reach[subaisle, 1] = depth[offers.in_grid[cuts[1]]] if has_back else INFINITE
