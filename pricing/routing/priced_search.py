"""Branch and bound on the Lagrangian relaxation, for tours that `positions.py` is slow to prove.

That search bounds a tour by its dearest missed article, while this bound adds up over all of them.
A node costs about fifty times as much. The prices come from the volume algorithm, a subgradient
method whose average of the paths also shows which spot to branch on.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.oracle import Oracle
from pricing.routing.demand import stops_among
from pricing.routing.extended import pick_list, sources_of
from pricing.routing.relaxation import (
    ARTICLE,
    NO,
    OPEN,
    SPOT,
    SUPPLY,
    YES,
    Relaxation,
    apply_decisions,
    follow_path,
    lower_bound,
    price_spots,
)
from pricing.routing.state_space import build_state_space
from pricing.routing.states import ACTIONS
from pricing.routing.tour import Tour

_BEST, _TRAIL = range(2)  # entries of `_Tree.counts`
_KEPT_PRICES = 64  # levels of the tree that keep their prices for the second child
_SCALED_LENGTH = 1 << 36
_ROUNDS = 25  # of the volume algorithm, in a node
_ROOT_ROUNDS = 4  # more at the root, for each article
_FIRST_PACE = 0.2  # the share of the gap that the first change of prices aims to close
_LEAST_WEIGHT = 0.15  # of the latest path in the averages


class _Tree(Record):
    relaxation: Relaxation
    stop: Ints  # the deadline's flag
    step: int  # between two tour lengths
    dearest: float  # no price is higher, so that no sum of prizes comes near `INFINITE`
    counts: Ints
    best_passed: Ints
    trail: Ints  # the spots decided on the way to this node
    branches: Ints  # [level]: where on the trail its spot is, and its bound
    kept_prices: Floats
    prices: Floats
    trial_prices: Floats
    shortfall: Floats
    mean_shortfall: Floats
    mean_passed: Floats


def priced_search(
    oracle: Oracle, batch: Collection[int], start: Tour, nodes: int
) -> tuple[Tour, float, int]:
    """As `Oracle.search`, starting from a tour for the batch."""
    grid = oracle.grid
    wanted = pick_list(oracle.instance, batch)
    supplies = sources_of(oracle.instance, grid, wanted)
    rows = [
        (spot, article, supply)
        for article, sku in enumerate(wanted)
        for spot, supply in supplies[sku].items()
    ]
    sources = np.array(sorted(rows), np.int64)
    spots, sources[:, SPOT] = np.unique(sources[:, SPOT], return_inverse=True)
    longest = grid.longest_tour
    scale = max(1, _SCALED_LENGTH // longest)
    relaxation = _relaxation(oracle, scale, spots, sources, np.array([*wanted.values()], np.int64))
    count, articles = len(spots), len(wanted)
    tree = _Tree(
        relaxation,
        oracle.deadline.flag,
        step=scale * grid.step,
        dearest=min(scale * longest, INFINITE / 16 / len(sources)),
        counts=np.array([scale * start.units, 0], np.int64),
        best_passed=ints(count),
        trail=ints(count),
        branches=ints(count, 2),
        kept_prices=np.zeros((_KEPT_PRICES, articles)),
        prices=np.zeros(articles),
        trial_prices=np.zeros(articles),
        shortfall=np.zeros(articles),
        mean_shortfall=np.zeros(articles),
        mean_passed=np.zeros(count),
    )
    bound, used = _search(tree, nodes)
    tour = start
    if tree.counts[_BEST] < scale * start.units:
        stops = stops_among(set(spots[tree.best_passed > 0].tolist()), wanted, supplies)
        tour = oracle.tour_through(grid.point_of[spot] for spot in stops)
    return tour, grid.to_length(grid.step * -(-bound // tree.step)), used


def _relaxation(oracle: Oracle, scale: int, spots: Ints, sources: Ints, wanted: Ints) -> Relaxation:
    grid, space = oracle.grid, build_state_space(oracle.grid, oracle.policy)
    subaisles, count = grid.subaisles, len(spots)
    first_spot = np.searchsorted(space.subaisle_of[spots >> 6], np.arange(subaisles + 1))
    return Relaxation(
        replace(
            space,
            toll=scale * space.toll,
            length=scale * space.length,
            depot_trip=scale * space.depot_trip,
        ),
        first_spot.astype(np.int64),
        scale * grid.depth[spots],
        sources,
        np.searchsorted(sources[:, SPOT], first_spot).astype(np.int64),
        wanted,
        decided=ints(count),
        passed=ints(count),
        lacking=ints(len(wanted)),
        tally=ints(len(wanted)),
        share=np.zeros((len(sources), 2)),
        prize=ints(count, 2),
        trips=ints(count + subaisles, 2),
        best_trips=ints(count + subaisles, 2),
        cuts=ints(subaisles, ACTIONS, 2),
        profile=ints(subaisles, ACTIONS),
        before=ints(subaisles + 1, space.states),
        after=ints(2, space.states),
        rest=ints(subaisles, ACTIONS),
        path=ints(subaisles),
        bound_if=ints(count, 2),
    )


@kernel
def _search(tree: _Tree, nodes: int) -> tuple[int, int]:
    """A lower bound and the nodes used. The best tour is left in the tree."""
    decided = tree.relaxation.decided
    level, floor, used = 0, 0, 0
    while used < nodes and not tree.stop[0]:
        used += 1
        bound = INFINITE
        if _force_needed_spots(tree):
            apply_decisions(tree.relaxation)
            bound = _raise_prices(tree, _ROUNDS + (used == 1) * _ROOT_ROUNDS * len(tree.prices))
        floor = max(floor, bound)
        if _has_room(tree, floor):
            _drop_dear_spots(tree)
            spot = _most_doubtful(tree)
            if spot >= 0:
                tree.branches[level, 0], tree.branches[level, 1] = tree.counts[_TRAIL], floor
                _copy(tree.prices, tree.kept_prices[level % _KEPT_PRICES])
                level += 1
                _decide(tree, spot, YES)
            continue
        while level > 0 and not _has_room(tree, tree.branches[level - 1, 1]):
            level -= 1
        if level == 0:
            return tree.counts[_BEST], used
        level -= 1
        place, floor = tree.branches[level, 0], tree.branches[level, 1]
        spot = tree.trail[place]
        for entry in range(place, tree.counts[_TRAIL]):
            decided[tree.trail[entry]] = OPEN
        tree.counts[_TRAIL] = place
        _decide(tree, spot, NO)
        _copy(tree.kept_prices[level % _KEPT_PRICES], tree.prices)
    return min(tree.counts[_BEST], tree.branches[0, 1] if level else floor), used


@inlined
def _has_room(tree: _Tree, bound: int) -> bool:
    return bool(bound <= tree.counts[_BEST] - tree.step)


@inlined
def _decide(tree: _Tree, spot: int, answer: int) -> None:
    tree.relaxation.decided[spot] = answer
    tree.trail[tree.counts[_TRAIL]] = spot
    tree.counts[_TRAIL] += 1


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@routine
def _force_needed_spots(tree: _Tree) -> bool:
    """Pass each spot that the others cannot make up for. False if too little stock is left."""
    relaxation = tree.relaxation
    sources, surplus = relaxation.sources, relaxation.tally
    for article in range(len(surplus)):
        surplus[article] = -relaxation.wanted[article]
    for source in range(len(sources)):
        if relaxation.decided[sources[source, SPOT]] != NO:
            surplus[sources[source, ARTICLE]] += sources[source, SUPPLY]
    for source in range(len(sources)):
        spot, spare = sources[source, SPOT], surplus[sources[source, ARTICLE]]
        if spare < 0:
            return False
        if sources[source, SUPPLY] > spare and relaxation.decided[spot] == OPEN:
            _decide(tree, spot, YES)
    return True


@routine
def _raise_prices(tree: _Tree, rounds: int) -> int:
    """The best bound within so many rounds. Paths that supply everything are kept as tours."""
    relaxation, prices, trial = tree.relaxation, tree.prices, tree.trial_prices
    direction, mean_passed = tree.mean_shortfall, tree.mean_passed
    for article in range(len(prices)):
        trial[article] = prices[article] if relaxation.lacking[article] > 0 else 0.0
    best, pace, change = -INFINITE, _FIRST_PACE, 5 / rounds
    for turn in range(rounds):
        bound = lower_bound(relaxation, trial)
        if not _has_room(tree, bound):
            return bound
        length = follow_path(relaxation, tree.shortfall)
        if length < tree.counts[_BEST]:
            tree.counts[_BEST] = length
            copy_words(relaxation.passed, tree.best_passed)
        if bound > best:
            best = bound
            pace = min(2.0, pace * (1 + change))
            _copy(trial, prices)
        else:
            pace *= 1 - change
        if not _has_room(tree, best) or tree.stop[0]:
            break
        weight, norm = max(_LEAST_WEIGHT, 1 / (turn + 1)), 0.0
        for spot in range(len(mean_passed)):
            mean_passed[spot] += weight * (relaxation.passed[spot] - mean_passed[spot])
        for article in range(len(prices)):
            direction[article] += weight * (tree.shortfall[article] - direction[article])
            if prices[article] > 0 or direction[article] > 0:
                norm += direction[article] ** 2
        stride = pace * (tree.counts[_BEST] - best) / max(norm, 1e-6)
        for article in range(len(prices)):
            price = min(max(0.0, prices[article] + stride * direction[article]), tree.dearest)
            trial[article] = price if relaxation.lacking[article] > 0 else 0.0
    return best


@routine
def _drop_dear_spots(tree: _Tree) -> None:
    relaxation = tree.relaxation
    price_spots(relaxation, lower_bound(relaxation, tree.prices))
    for spot in range(len(relaxation.depth)):
        if relaxation.decided[spot] == OPEN:
            if not _has_room(tree, relaxation.bound_if[spot, 1]):
                _decide(tree, spot, NO)
            elif not _has_room(tree, relaxation.bound_if[spot, 0]):
                _decide(tree, spot, YES)


@routine
def _most_doubtful(tree: _Tree) -> int:
    """The open spot with most prize at stake between the paths that pass it and the others."""
    relaxation = tree.relaxation
    best, most = -1, -1.0
    for source in range(len(relaxation.sources)):
        spot, article = relaxation.sources[source, SPOT], relaxation.sources[source, ARTICLE]
        if relaxation.decided[spot] == OPEN and relaxation.lacking[article] > 0:
            doubt = min(tree.mean_passed[spot], 1 - tree.mean_passed[spot])
            doubt *= 1 + max(relaxation.prize[spot, 0], relaxation.prize[spot, 1])
            if doubt > most:
                best, most = spot, doubt
    return best
