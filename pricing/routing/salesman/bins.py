"""Branch and bound over the points that a tour stops at, where units may have prices.

The shortest tour through the committed points, plus the least prices anywhere, is a lower bound.
While an article is lacking on it, or cheaper elsewhere, a point is first committed, then refused.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Flags, Floats, Ints, ints
from pricing.kernels.bitsets import contains, lowest_bit
from pricing.kernels.compilation import address_of, call_at, inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.routing.measure import NODES, OTHER_WORK
from pricing.routing.salesman.memory import (
    IS_EXACT,
    Memory,
    build_memory,
    recall,
    remember,
    toggle_stop,
)
from pricing.routing.salesman.moves import cheapest_gap, insert
from pricing.routing.salesman.ordering import Salesman, build_salesman, order_stops
from pricing.routing.stock import StockTerms
from pricing.routing.wants import PROVEN, WANTED, Wants, gather_articles
from pricing.routing.ways import FINISH, START, Ways

SIZE, BEST_SIZE = range(2)  # entries of `Bins.sizes`
_NO_POINT = -1
_ROUNDING = 1e-9  # units


class Bins(Record):
    wants: Wants
    ways: Ways
    salesman: Salesman
    order_stops: int  # its address
    memory: Memory
    sizes: Ints
    tour: Ints  # of the committed points
    best: Ints
    is_ruled_out: Flags  # by spot
    # By point.
    is_stop: Flags
    is_refused: Flags
    detours: Ints  # about what it would add, or -1 if that is too much
    weighed_at: Ints  # the node in which that was worked out
    # By depth.
    trail: Ints  # points committed, and refused (complemented)
    floors: Ints  # for the tour before each
    excess: Floats  # by place among the wanted articles: how much dearer it is on this tour
    outcome: Floats  # the cost of the best tour, and a bound on all


def build_bins(ways: Ways, wants: Wants) -> Bins:
    salesman, points = build_salesman(ways, wants), len(ways.rank)
    return Bins(
        wants,
        ways,
        salesman,
        address_of(order_stops, salesman, ints(1), 0, 0, 0),
        build_memory(ways),
        sizes=ints(2),
        tour=ints(points),
        best=ints(points),
        is_ruled_out=np.zeros(len(ways.number), np.bool_),
        is_stop=np.zeros(points, np.bool_),
        is_refused=np.zeros(points, np.bool_),
        detours=ints(points),
        weighed_at=ints(points),
        trail=ints(points),
        floors=ints(points),
        excess=np.zeros(len(wants.wanted)),
        outcome=np.zeros(2),
    )


@routine
def start_tour(bins: Bins) -> None:
    """Through the spots that are loaded."""
    for place in range(1, bins.sizes[SIZE] - 1):
        bins.is_stop[bins.tour[place]] = False
        toggle_stop(bins.memory, bins.tour[place])
    bins.tour[0], bins.tour[1], bins.sizes[SIZE] = START, FINISH, 2
    for word in range(len(bins.wants.spots)):
        bits = bins.wants.spots[word]
        while bits:
            _commit(bins, bins.ways.number[64 * word + lowest_bit(bits)])
            bits &= bits - 1


@inlined
def order_tour(bins: Bins, floor: int, cutoff: int, until: int) -> int:
    """See `order_stops`."""
    tour = bins.tour[: bins.sizes[SIZE]]
    return call_at(bins.order_stops, (bins.salesman, tour, int(floor), int(cutoff), int(until)))


@kernel
def search_bins(
    bins: Bins, terms: StockTerms, batch: Ints, floor: float, best: float, work: int
) -> int:
    """The cheapest tour below `best` goes to `bins.best`, and its units to `terms.takes`.

    Past that work or the deadline, it goes on only while it has neither a cutoff nor a tour.
    """
    counts, until = bins.wants.counts, bins.wants.counts[OTHER_WORK] + work
    gather_articles(bins.wants, batch)
    start_tour(bins)
    _follow_rules(bins, terms, batch, True)
    depth, shortest, is_new, is_whole, bound = 0, 0, True, True, floor
    while True:
        least, on_tour = _price(bins, terms)
        known = recall(bins.memory) if terms.walks else IS_EXACT
        shortest = max(shortest, known >> 1)
        needs_order = shortest + (on_tour if known & IS_EXACT else least) < best - _ROUNDING
        if is_new and needs_order:
            length, cutoff = 0, int(min(np.ceil(best - least), INFINITE))
            if terms.walks:
                length = order_tour(bins, shortest, cutoff, until)
                shortest = counts[PROVEN]
                is_whole &= shortest >= min(length, cutoff)
                remember(bins.memory, shortest, shortest >= length or known & IS_EXACT != 0)
            if length + on_tour < best:
                best = length + on_tour
                _keep(bins, terms)
        bound = max(bound, shortest + least) if depth == 0 else bound
        is_spent = counts[OTHER_WORK] >= until or bins.wants.stop[0]
        if best <= bound + _ROUNDING or (is_spent and best < INFINITE):
            is_whole &= depth == 0 and on_tour <= least
            break
        point = _NO_POINT
        if shortest + least < best - _ROUNDING:
            point = _branching_point(bins, terms, shortest, best - least, is_spent)
        is_new = point != _NO_POINT
        if is_new:
            bins.trail[depth], bins.floors[depth], depth = point, shortest, depth + 1
            _commit(bins, point)
            continue
        while depth and bins.trail[depth - 1] < 0:
            depth -= 1
            bins.is_refused[~bins.trail[depth]] = False
        if depth == 0:
            break
        point, shortest = bins.trail[depth - 1], bins.floors[depth - 1]
        bins.trail[depth - 1], bins.is_refused[point] = ~point, True
        _leave_out(bins, point)
    for point in bins.trail[:depth]:
        bins.is_refused[max(point, ~point)] = False
    _follow_rules(bins, terms, batch, False)
    bins.outcome[0], bins.outcome[1] = best, max(best, bound) if is_whole else bound
    return 0


@routine
def _commit(bins: Bins, point: int) -> None:
    if not bins.is_stop[point]:
        size = bins.sizes[SIZE]
        insert(bins.tour[: size + 1], point, cheapest_gap(bins.ways, bins.tour[:size], point)[1])
        bins.is_stop[point], bins.sizes[SIZE] = True, size + 1
        bins.wants.counts[OTHER_WORK] += size
        toggle_stop(bins.memory, point)


@inlined
def _leave_out(bins: Bins, point: int) -> None:
    kept = 0
    for other in bins.tour[: bins.sizes[SIZE]]:
        bins.tour[kept], kept = other, kept + (other != point)
    bins.is_stop[point], bins.sizes[SIZE] = False, kept
    toggle_stop(bins.memory, point)


@routine
def _follow_rules(bins: Bins, terms: StockTerms, batch: Ints, is_on: bool) -> None:
    for rule in range(len(terms.rules)):
        order, spot, passes = terms.rules[rule]
        if contains(batch, order) and not passes:
            bins.is_ruled_out[spot] = is_on
        elif contains(batch, order) and is_on:
            _commit(bins, bins.ways.number[spot])


@inlined
def _price(bins: Bins, terms: StockTerms) -> tuple[float, float]:
    """Of the cheapest units anywhere, and of those on the tour. Infinite if they are too few."""
    wants, least, total = bins.wants, 0.0, 0.0
    wants.counts[NODES] += 1
    for index in range(wants.counts[WANTED]):
        anywhere = _take(bins, terms, wants.wanted[index], True, False)
        if anywhere == np.inf:
            return anywhere, anywhere
        on_tour = _take(bins, terms, wants.wanted[index], not terms.walks, False)
        least, total, bins.excess[index] = least + anywhere, total + on_tour, on_tour - anywhere
    wants.counts[OTHER_WORK] += 10 * wants.counts[WANTED]
    return least, total


@inlined
def _take(bins: Bins, terms: StockTerms, article: int, anywhere: bool, for_good: bool) -> float:
    demand, lacking, price = bins.wants.demand, bins.wants.quantity[article], 0.0
    for source in terms.by_price[demand.first_source[article] : demand.first_source[article + 1]]:
        point = bins.ways.number[demand.sources[source, 0]]
        is_open = (anywhere | bins.is_stop[point]) & (not bins.is_refused[point])
        is_open &= not bins.is_ruled_out[demand.sources[source, 0]]
        units = min(lacking, demand.sources[source, 1]) * is_open
        price, lacking = price + units * terms.prices[source], lacking - units
        if for_good:
            terms.takes[source] = units
    return np.inf if lacking else price


@inlined
def _keep(bins: Bins, terms: StockTerms) -> None:
    bins.sizes[BEST_SIZE] = bins.sizes[SIZE]
    for place in range(bins.sizes[SIZE]):
        bins.best[place] = bins.tour[place]
    for article in bins.wants.wanted[: bins.wants.counts[WANTED] * (len(terms.takes) > 0)]:
        _take(bins, terms, article, not terms.walks, True)


@inlined
def _branching_point(
    bins: Bins, terms: StockTerms, shortest: int, too_long: float, is_hurried: bool
) -> int:
    """The best for the article that adds most, whether by a detour or by its price."""
    demand, chosen, most = bins.wants.demand, _NO_POINT, -1.0
    for index in range(bins.wants.counts[WANTED]):
        if bins.excess[index] <= _ROUNDING / 1000:
            continue
        article, nearest, cheapest, choices = bins.wants.wanted[index], _NO_POINT, np.inf, 0
        first, end = demand.first_source[article], demand.first_source[article + 1]
        for source in range(first, end):
            spot = demand.sources[source, 0]
            point = bins.ways.number[spot]
            if not (bins.is_stop[point] | bins.is_refused[point] | bins.is_ruled_out[spot]):
                detour = _detour(bins, point, shortest, too_long)
                cost = detour + terms.prices[source] if detour >= 0 else np.inf
                nearest, cheapest = point if cost < cheapest else nearest, min(cost, cheapest)
                choices += detour >= 0
        if choices == 0 and bins.excess[index] == np.inf:
            return _NO_POINT
        added = min(cheapest - terms.prices[terms.by_price[first]], bins.excess[index])
        added = (1 + added) / max(1, choices) ** 2
        if choices > 0 and added > most:
            chosen, most = nearest, added
            if is_hurried:
                break
    return chosen


@inlined
def _detour(bins: Bins, point: int, shortest: int, too_long: float) -> int:
    counts = bins.wants.counts
    if bins.weighed_at[point] != counts[NODES]:
        toggle_stop(bins.memory, point)
        known = recall(bins.memory)
        toggle_stop(bins.memory, point)
        detour = max(0, (known >> 1) - shortest)
        if not known & IS_EXACT:
            detour = max(detour, cheapest_gap(bins.ways, bins.tour[: bins.sizes[SIZE]], point)[0])
            counts[OTHER_WORK] += bins.sizes[SIZE]
        is_hopeless = known >> 1 >= too_long - _ROUNDING
        bins.detours[point], bins.weighed_at[point] = -1 if is_hopeless else detour, counts[NODES]
        counts[OTHER_WORK] += 10
    return int(bins.detours[point])
