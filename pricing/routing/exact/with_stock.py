"""The cheapest tour when units have prices: branch and bound as in `positions.py`.

The tour through the committed spots may miss some cheap units. If a detour could pay for them, its
farthest spot is first committed, then refused.
"""

import numpy as np

from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import contains, copy_words
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.routing.exact.positions import (
    TRAIL,
    Router,
    commit,
    is_passed,
    look_back,
    measure_committed,
    push,
    refuse,
    shortest_tour,
    trace_reach,
    undo,
)
from pricing.routing.measure import Measure
from pricing.routing.space.subaisle import length_with_spot, measure_subaisle
from pricing.routing.stock import Routes, StockTerms, least_with_stock, load_route
from pricing.routing.wants import gather_articles

_CLOSED, _FORCED = -1, -2  # in place of a spot to branch on
_ROUNDING = 1e-9  # units of the grid


class StockSearch(Record):
    router: Router
    plain: Measure
    terms: StockTerms
    is_taking: bool = False  # whether to leave the units in `terms.takes`


@kernel
def cost_with_stock(search: StockSearch, batch: Ints, floor: int, cutoff: int) -> int:
    router, terms = search.router, search.terms
    limit = cutoff / terms.scale
    least, is_plain = least_with_stock(router.wants, search.plain, terms, batch, limit)
    if least < limit and (search.is_taking or not is_plain):
        least = _search(
            router, terms, batch, max(least, floor / terms.scale), limit, search.is_taking
        )
    return cutoff if least >= limit else int(least * terms.scale)


@inlined
def _price(router: Router, terms: StockTerms, article: int, detour: float) -> float:
    """Of the cheapest units within that detour; infinite if they are too few."""
    demand, lacking, total = router.demand, router.quantity[article], 0.0
    for place in range(demand.first_source[article], demand.first_source[article + 1]):
        source = terms.by_price[place]
        units = min(lacking, demand.sources[source, 1]) * (terms.detours[source] <= detour)
        total, lacking = total + units * terms.prices[source], lacking - units
        if lacking == 0:
            return float(total)
    return np.inf


@routine
def _take(router: Router, terms: StockTerms, article: int) -> None:
    demand, lacking = router.demand, router.quantity[article]
    for place in range(demand.first_source[article], demand.first_source[article + 1]):
        source = terms.by_price[place]
        spot, units = demand.sources[source, 0], min(lacking, demand.sources[source, 1])
        is_near = not terms.walks or is_passed(router.space, router.reach, spot)
        terms.takes[source] = units * (is_near and not contains(router.refused, spot))
        lacking -= terms.takes[source]


@inlined
def _search(
    router: Router, terms: StockTerms, batch: Ints, floor: float, best: float, is_taking: bool
) -> float:
    articles, depth, limit = gather_articles(router, batch), 0, best
    for subaisle in range(len(router.profile)):
        measure_subaisle(router.space, router.spots, subaisle, router.profile)
    _follow_rules(router, terms, batch)
    while True:
        length = shortest_tour(router) * terms.walks
        spot = _CLOSED
        if length < best - _ROUNDING:
            missed, least, settled, cost = _sort_out_missed(router, terms, articles)
            for index in range(articles * (is_taking and length + cost < best)):
                _take(router, terms, router.wanted[index])
            best = min(best, length + cost)
            room = best - length - _ROUNDING
            if least < room:
                spot = _probe(router, terms, missed, length, room - least)
            if spot >= 0 and not _may_pay(router, terms, missed, room - settled, room - least):
                spot = _CLOSED
        if (
            best <= floor + _ROUNDING
            or (router.stop[0] and (best < limit or not is_taking))
            or (spot == _CLOSED and not depth)
        ):
            break
        if spot >= 0:
            router.branches[depth], depth = router.counts[TRAIL], depth + 1
            commit(router, spot)
        elif spot == _CLOSED:
            depth -= 1
            spot = router.trail[router.branches[depth]]
            undo(router, router.branches[depth])
            refuse(router, spot)
    undo(router, 0)
    return best


@routine
def _follow_rules(router: Router, terms: StockTerms, batch: Ints) -> None:
    for rule in range(len(terms.rules)):
        order, spot, passes = terms.rules[rule]
        if contains(batch, order) and passes and not contains(router.spots, spot):
            commit(router, spot)
        elif contains(batch, order) and not passes and not contains(router.refused, spot):
            refuse(router, spot)


@inlined
def _sort_out_missed(
    router: Router, terms: StockTerms, articles: int
) -> tuple[int, float, float, float]:
    """Move the articles whose cheapest units the tour misses to the front.

    Returns their number, the least price of all articles and of the others, and that on this tour.
    """
    demand, missed, least, settled, total = router.demand, 0, 0.0, 0.0, 0.0
    trace_reach(router)
    for index in range(articles):
        article, anywhere, on_tour = router.wanted[index], 0.0, 0.0
        lacking = lacking_on_tour = router.quantity[article]
        for place in range(demand.first_source[article], demand.first_source[article + 1]):
            source = terms.by_price[place]
            spot, price = demand.sources[source, 0], terms.prices[source]
            supply = demand.sources[source, 1] * (not contains(router.refused, spot))
            units = min(lacking, supply)
            anywhere, lacking = anywhere + units * price, lacking - units
            is_near = is_passed(router.space, router.reach, spot) | (not terms.walks)
            units = min(lacking_on_tour, supply * is_near)
            on_tour, lacking_on_tour = on_tour + units * price, lacking_on_tour - units
            if lacking_on_tour == 0:
                break
        if lacking:
            return 0, np.inf, 0.0, np.inf
        on_tour = np.inf if lacking_on_tour else on_tour
        least, total = least + anywhere, total + on_tour
        if on_tour > anywhere + _ROUNDING / 1000:
            router.wanted[index], router.wanted[missed] = router.wanted[missed], article
            terms.excess[missed], missed = on_tour - anywhere, missed + 1
        else:
            settled += anywhere
    return missed, least, settled, total


@inlined
def _probe(router: Router, terms: StockTerms, missed: int, length: int, room: float) -> int:
    """Measure the detours, refuse those that take all the room, and commit what is then needed.

    Otherwise returns the best spot of the article that adds most and has few choices.
    """
    demand, chosen, most, first_decision = router.demand, _CLOSED, -1.0, router.counts[TRAIL]
    look_back(router)
    for index in range(missed):
        article, nearest, cheapest, spots, supply = router.wanted[index], -1, np.inf, 0, 0
        surplus = -router.quantity[article]
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot, detour = demand.sources[source, 0], 0.0
            if contains(router.refused, spot):
                detour = np.inf
            elif not is_passed(router.space, router.reach, spot):
                longer = length_with_spot(router.space, router.profile, router.rest, spot)
                detour = np.inf if longer - length >= room else longer - length
                if detour == np.inf:
                    refuse(router, spot)
                elif detour + terms.prices[source] < cheapest:
                    nearest, cheapest = spot, detour + terms.prices[source]
                    supply = demand.sources[source, 1]
                spots += detour < np.inf
            terms.detours[source] = detour
            surplus += demand.sources[source, 1] * (detour < np.inf)
        is_needed = supply > surplus or (spots == 1 and terms.excess[index] >= room)
        if surplus < 0 or (spots == 0 and terms.excess[index] >= room):
            return _CLOSED
        if spots and is_needed:
            chosen, most = _FORCED, np.inf
            if not contains(router.spots, nearest):
                push(router, nearest)
        elif spots and (1 + min(terms.excess[index], cheapest)) / spots**2 > most:
            chosen, most = nearest, (1 + min(terms.excess[index], cheapest)) / spots**2
    measure_committed(router, first_decision)
    return _FORCED if chosen == _CLOSED and router.counts[TRAIL] > first_decision else chosen


@inlined
def _may_pay(router: Router, terms: StockTerms, missed: int, room: float, longest: float) -> bool:
    """Whether some detour, with the cheapest units that take no longer one, stays below `room`."""
    demand, detour = router.demand, 0.0
    while detour < longest:
        total, following = detour, np.inf
        for article in router.wanted[:missed]:
            total += _price(router, terms, article, detour)
            for source in range(demand.first_source[article], demand.first_source[article + 1]):
                is_next = (detour < terms.detours[source]) & (terms.detours[source] < following)
                following = terms.detours[source] if is_next else following
        if total < room:
            return True
        detour = following
    return False


@kernel
def route_batches(search: StockSearch, taking: Measure, routes: Routes, is_given: bool) -> None:
    router = search.router
    for row in range(len(routes.batches)):
        if not load_route(router.wants, search.terms, taking, routes, row, is_given):
            continue
        for subaisle in range(len(router.profile)):
            measure_subaisle(router.space, router.spots, subaisle, router.profile)
        routes.length[row] = shortest_tour(router)
        trace_reach(router)
        for subaisle in range(len(router.profile)):
            copy_words(router.reach[subaisle], routes.reach[row, 2 * subaisle : 2 * subaisle + 2])
