"""The cheapest tour when units have prices: branch and bound as in `positions.py`.

The tour through the committed spots may miss some cheap units. If a detour could pay for them, its
farthest spot is first committed, then refused.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import contains, copy_words
from pricing.kernels.compilation import call_at, inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import LENGTH, ROUTE, CompiledOracle, load_fixed_spots
from pricing.lengths.stock_terms import StockTerms
from pricing.routing.positions import (
    TRAIL,
    Router,
    commit,
    gather_articles,
    is_passed,
    look_back,
    refuse,
    shortest_tour,
    trace_reach,
    undo,
)
from pricing.routing.subaisle import length_with_spot, measure_subaisle

_ROUNDING = 1e-9  # units of the grid


class Routes(Record):
    """By batch."""

    batches: Ints
    taken: Ints  # sources of scattered articles
    units: Ints  # from each, then zeros
    length: Ints  # -1 if the rules leave the batch too little stock
    reach: Ints  # [batch, subaisle]: see `reach_of`


@kernel
def cost_with_stock(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, asked: int) -> int:
    """As `cached_length`, for the scaled sum of the length and the prices.

    A ROUTE leaves its units in `takes`.
    """
    router, terms = oracle.router, oracle.stock
    limit, least, is_plain = cutoff / terms.scale, 0.0, asked != ROUTE
    for index in range(gather_articles(router, batch)):
        article = router.wanted[index]
        first, end = router.demand.first_source[article], router.demand.first_source[article + 1]
        least += _price(router, terms, article, np.inf, False)
        is_plain &= terms.prices[terms.by_price[first]] == terms.prices[terms.by_price[end - 1]]
    if least < limit and terms.walks:
        plain_cutoff = int(min(limit - least, INFINITE / 2)) + 1
        least += call_at(oracle.plain_length, (oracle, batch, 0, plain_cutoff, int(LENGTH)))
    for rule in range(len(terms.rules)):
        is_plain &= not contains(batch, terms.rules[rule, 0])
    if not (is_plain or least >= limit):
        least = _search(router, terms, batch, max(least, floor / terms.scale), limit, asked == ROUTE)
    return cutoff if least >= limit else int(least * terms.scale)


@inlined
def _price(router: Router, terms: StockTerms, article: int, detour: float, is_taking: bool) -> float:
    """Of the cheapest units that are within the detour and not refused; infinite if too few."""
    demand, lacking, total = router.demand, router.quantity[article], 0.0
    for place in range(demand.first_source[article], demand.first_source[article + 1]):
        source = terms.by_price[place]
        spot, units = demand.sources[source, 0], min(lacking, demand.sources[source, 1])
        units *= (terms.detours[source] <= detour) & (not contains(router.refused, spot))
        total, lacking = total + units * terms.prices[source], lacking - units
        if is_taking:
            terms.takes[source] = units
        elif lacking == 0:
            break
    return np.inf if lacking else total


@inlined
def _search(
    router: Router, terms: StockTerms, batch: Ints, floor: float, best: float, is_taking: bool
) -> float:
    articles, depth = gather_articles(router, batch), 0
    for subaisle in range(len(router.profile)):
        measure_subaisle(router.space, router.spots, subaisle, router.profile)
    _follow_rules(router, terms, batch)
    while True:
        length = shortest_tour(router) * terms.walks
        least, spot = 0.0, -1
        for index in range(articles):
            least += _price(router, terms, router.wanted[index], np.inf, False)
        if length + least < best - _ROUNDING:
            missed, settled, cost = _sort_out_missed(router, terms, articles)
            for index in range(articles * (is_taking and length + cost < best)):
                _price(router, terms, router.wanted[index], 0.0, True)
            best = min(best, length + cost)
            room = best - length - _ROUNDING
            if least < room:
                _measure_detours(router, terms, missed, length, room - least)
                if _may_pay(router, terms, missed, room - settled, room - least):
                    spot = _spot_to_try(router, terms, missed)
        if best <= floor + _ROUNDING or (router.stop[0] and not is_taking) or (spot < 0 and not depth):
            break
        if spot >= 0:
            router.branches[depth], depth = router.counts[TRAIL], depth + 1
            commit(router, spot)
        else:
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
def _sort_out_missed(router: Router, terms: StockTerms, articles: int) -> tuple[int, float, float]:
    """Move the articles whose cheapest units the tour misses to the front.

    Returns their number, the price of the others, and that of all on this tour.
    """
    demand, missed, settled, total = router.demand, 0, 0.0, 0.0
    trace_reach(router)
    for index in range(articles):
        article = router.wanted[index]
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            is_near = is_passed(router.space, router.reach, demand.sources[source, 0])
            terms.detours[source] = terms.walks and not is_near
        price = _price(router, terms, article, 0.0, False)
        total += price
        if price > _price(router, terms, article, np.inf, False):
            router.wanted[index], router.wanted[missed] = router.wanted[missed], article
            missed += 1
        else:
            settled += price
    return missed, settled, total


@inlined
def _measure_detours(router: Router, terms: StockTerms, missed: int, length: int, room: float) -> None:
    """Refuse the spots whose detour takes all the room. One that is free is still not passed."""
    demand = router.demand
    look_back(router)
    for article in router.wanted[:missed]:
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot = demand.sources[source, 0]
            if terms.detours[source] > 0 and not contains(router.refused, spot):
                detour = length_with_spot(router.space, router.profile, router.rest, spot) - length
                terms.detours[source] = max(detour, _ROUNDING)
                if detour >= room:
                    refuse(router, spot)


@inlined
def _may_pay(router: Router, terms: StockTerms, missed: int, room: float, longest: float) -> bool:
    """Whether some detour, with the cheapest units that take no longer one, stays below `room`."""
    demand, detour = router.demand, 0.0
    while detour < longest:
        total, following = detour, np.inf
        for article in router.wanted[:missed]:
            total += _price(router, terms, article, detour, False)
            for source in range(demand.first_source[article], demand.first_source[article + 1]):
                is_next = (detour < terms.detours[source]) & (terms.detours[source] < following)
                following = terms.detours[source] if is_next else following
        if total < room:
            return True
        detour = following
    return False


@inlined
def _spot_to_try(router: Router, terms: StockTerms, missed: int) -> int:
    """The best of the article that adds most, whether by dearer units or by a detour."""
    demand, chosen, most = router.demand, -1, -1.0
    for article in router.wanted[:missed]:
        nearest, cheapest, spots = -1, np.inf, 0
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot, detour = demand.sources[source, 0], terms.detours[source]
            if detour > 0 and not contains(router.refused, spot):
                spots += 1
                if detour + terms.prices[source] < cheapest:
                    nearest, cheapest = spot, detour + terms.prices[source]
        added = min(_price(router, terms, article, 0.0, False), cheapest)
        added -= _price(router, terms, article, np.inf, False) * (added < cheapest)
        if spots and (1 + added) / spots**2 > most:
            chosen, most = nearest, (1 + added) / spots**2
    return chosen


@kernel
def measure_below(oracle: CompiledOracle, batches: Ints, costs: Ints) -> None:
    """Lower each of the `costs` to that of its batch."""
    for row in range(len(batches)):
        load_fixed_spots(oracle.router, batches[row])
        costs[row] = call_at(oracle.length, (oracle, batches[row], 0, costs[row], int(LENGTH)))


@kernel
def route_batches(oracle: CompiledOracle, routes: Routes, is_given: bool) -> None:
    """Fill in the routes: the cheapest, or the shortest that take what `is_given` in them."""
    router, terms, demand = oracle.router, oracle.stock, oracle.router.demand
    for row in range(len(routes.batches)):
        batch, taken, units = routes.batches[row], routes.taken[row], routes.units[row]
        load_fixed_spots(router, batch)
        routes.length[row], count = -1, 0
        if not is_given and call_at(oracle.length, (oracle, batch, 0, int(INFINITE), int(ROUTE))) == INFINITE:
            continue
        for index in range(0 if is_given else gather_articles(router, batch)):
            article = router.wanted[index]
            for source in range(demand.first_source[article], demand.first_source[article + 1]):
                if terms.takes[source]:
                    taken[count], units[count], count = source, terms.takes[source], count + 1
        for entry in range(len(taken)):
            spot = demand.sources[taken[entry], 0]
            router.spots[spot >> 6] |= (units[entry] > 0) << (spot & 63)
        for rule in range(len(terms.rules)):
            order, spot, passes = terms.rules[rule]
            router.spots[spot >> 6] |= (passes * contains(batch, order)) << (spot & 63)
        for subaisle in range(len(router.profile)):
            measure_subaisle(router.space, router.spots, subaisle, router.profile)
        routes.length[row] = shortest_tour(router)
        trace_reach(router)
        for subaisle in range(len(router.profile)):
            copy_words(router.reach[subaisle], routes.reach[row, subaisle])
