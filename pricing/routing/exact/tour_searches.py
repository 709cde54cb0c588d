"""Gives each tour to the exact search that suits it: over positions, on prizes, or over sequences.

Each is ten times quicker than another on some tours. So they take turns with growing budgets, and
for each size of pick list the one goes first that has lately finished first.
"""

from functools import cache

import numpy as np

from instances.model import Instance, Layout, Location, Order
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import bit_count
from pricing.kernels.compilation import address_of, call_at, inlined
from pricing.kernels.records import Record
from pricing.routing.demand import build_demand
from pricing.routing.exact.positions import (
    PATIENCE,
    Router,
    build_router,
    commit_best_tour,
    search_positions,
)
from pricing.routing.exact.priced_search import PricedTree, build_priced_tree, search_priced
from pricing.routing.exact.sequence_search import (
    STOPS,
    Sequences,
    build_sequences,
    search_sequences,
)
from pricing.routing.grid import grid_for
from pricing.routing.measure import search_work
from pricing.routing.space.state_space import build_state_space, work_per_pass
from pricing.routing.subaisles import Subaisles
from pricing.routing.wants import PROVEN, gather_articles

POSITIONS, PRIZES, SEQUENCES = range(3)

_GLANCE = 6000  # work for the search over positions before anything else: most tours are easy
_SIZES = 24  # classes of pick lists
_MEAN_WORK, _DOUBT, _RANKING = range(3)  # columns of `TourSearches.record`; the last goes on
_PATIENCE, _GROWTH = 3, 4  # times the mean work for the first turn; from turn to turn
_MOST_DOUBT = 3
_LEAST_PASSES = 2, 30, 0  # that a turn must allow for


class TourSearches(Record):
    tree: PricedTree
    sequences: Sequences
    search_priced: int  # addresses
    search_sequences: int
    pass_work: int
    glance: int  # nodes
    record: Ints  # [size]
    finder: Ints  # one number: the search that found the last tour


def build_tour_searches(grid: Subaisles, router: Router, tries_sequences: bool) -> TourSearches:
    """Sequences are only for tours that may take any way."""
    has_states, has_choices = router.space.states > 0, len(router.wanted) > 0
    pass_work = work_per_pass(router.space)
    usable = {
        SEQUENCES: not has_states or tries_sequences,
        PRIZES: has_states and has_choices,
        POSITIONS: has_states,
    }
    glance = max(not has_choices and 4 * pass_work < _GLANCE, _GLANCE // (2 * pass_work) - 1)
    ranking = [search for search, is_usable in usable.items() if is_usable]
    tree, sequences = _unused()
    tree = build_priced_tree(grid, router, pass_work) if usable[PRIZES] else tree
    sequences = build_sequences(grid.ways(), router.wants) if usable[SEQUENCES] else sequences
    arguments = ints(1), 0, 0, 0
    return TourSearches(
        tree,
        sequences,
        address_of(search_priced, tree, router, *arguments) if usable[PRIZES] else 0,
        address_of(search_sequences, sequences, *arguments) if usable[SEQUENCES] else 0,
        pass_work,
        glance * has_states,
        np.tile(np.array([_GLANCE, 0, *ranking], np.int64), (_SIZES, 1)),
        ints(1),
    )


@cache
def _unused() -> tuple[PricedTree, Sequences]:
    """They stand in for the searches that a layout does without, so that all share one kernel."""
    instance = Instance(Layout([0], [0, 2], (0, 0)), [Location("a", 0, 1)], [Order("x", ["a"])])
    grid = grid_for(instance)
    router = build_router(build_state_space(grid), build_demand(instance, grid), ints(1))
    return build_priced_tree(grid, router, 1), build_sequences(grid.ways(), router.wants)


@inlined
def search_tour(
    searches: TourSearches, router: Router, batch: Ints, floor: int, cutoff: int, budget: int
) -> int:
    """As `search_positions`, with a `budget` of work. An impatient router uses that alone."""
    is_impatient = router.counts[PATIENCE] < INFINITE and router.space.states > 0
    nodes = router.counts[PATIENCE] if is_impatient else searches.glance
    search, work = POSITIONS if is_impatient or nodes else -1, 2 * nodes * searches.pass_work
    record, place, turn, start, best = searches.record[0], -1, 0, 0, cutoff
    while True:
        if search >= 0:
            length = _run(searches, router, search, batch, floor, best, work)
            if length < best:
                best, searches.finder[0] = length, search
            floor = max(floor, router.counts[PROVEN])
            has_answer = best < INFINITE or budget < INFINITE
            if floor >= best or is_impatient or (router.stop[0] and has_answer):
                break
        if place < 0:
            record, start = searches.record[_size(router, batch)], search_work(router.query)
            turn = _PATIENCE * record[_MEAN_WORK]
        place += 1
        if _RANKING + place == len(record):
            place, turn = 0, min(_GROWTH * turn, INFINITE >> 3)
        left = budget - (search_work(router.query) - start)
        if left <= 0 or turn > budget * _GROWTH:
            break
        if len(router.wanted) == 0 and len(record) > _RANKING + 1:
            # One pass of the dynamic program settles it, so sequences get only a short try.
            if search == SEQUENCES and budget < 2 * searches.pass_work:
                break
            search = POSITIONS if search == SEQUENCES else SEQUENCES
            work = min(searches.pass_work >> 2, left)
            continue
        search, work = record[_RANKING + place], min(turn >> (place > 0), left)
        if len(record) == _RANKING + 1:
            work, budget = left, 0 if budget < INFINITE else budget
        elif work < _LEAST_PASSES[search] * searches.pass_work:
            search = -1
    if place >= 0 and floor >= best:
        _learn(record, place, search_work(router.query) - start)
    router.counts[PROVEN] = floor
    return best if best < cutoff else max(cutoff, floor)


@inlined
def _run(
    searches: TourSearches,
    router: Router,
    search: int,
    batch: Ints,
    floor: int,
    best: int,
    work: int,
) -> int:
    if search == PRIZES:
        return call_at(searches.search_priced, (searches.tree, router, batch, floor, best, work))
    if search == SEQUENCES:
        arguments = searches.sequences, batch, floor, best, work
        return call_at(searches.search_sequences, arguments)
    length = search_positions(router, batch, floor, best, work // (2 * searches.pass_work))
    if router.counts[PROVEN] >= best:  # it finished, and may have proven more
        router.counts[PROVEN] = length
    return length


@inlined
def _size(router: Router, batch: Ints) -> int:
    articles = gather_articles(router, batch)
    for word in range(len(router.spots)):
        articles += bit_count(router.spots[word])
    return min(_SIZES - 1, int(2 * np.sqrt(articles)))


@inlined
def _learn(record: Ints, place: int, work: int) -> None:
    """A search moves to the front once it has stepped in for the first several times."""
    is_hard = work > _PATIENCE * record[_MEAN_WORK]
    record[_MEAN_WORK] += (work - record[_MEAN_WORK]) >> 4
    record[_MEAN_WORK] = max(record[_MEAN_WORK], 100)
    if place > 0 or is_hard:
        record[_DOUBT] = max(-_MOST_DOUBT, record[_DOUBT] + (1 if place else -1))
    if record[_DOUBT] >= _MOST_DOUBT:
        record[_RANKING], record[_RANKING + place] = record[_RANKING + place], record[_RANKING]
        record[_DOUBT] = 0


@inlined
def has_reach(searches: TourSearches) -> bool:
    """Whether the last tour found is in `router.best_reach`."""
    return bool(searches.finder[0] != SEQUENCES)


@inlined
def commit_tour(searches: TourSearches, router: Router, batch: Ints) -> None:
    """Add the stops of the last tour found to `router.spots`."""
    if has_reach(searches):
        commit_best_tour(router, batch)
    else:
        for spot in searches.sequences.best[: searches.sequences.counts[STOPS]]:
            router.spots[spot >> 6] |= 1 << (spot & 63)
