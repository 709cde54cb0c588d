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
    sizes: Ints
    tour: Ints  # of the committed points
    best: Ints
    # By point.
    is_stop: Flags
    is_refused: Flags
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
        sizes=ints(2),
        tour=ints(points),
        best=ints(points),
        is_stop=np.zeros(points, np.bool_),
        is_refused=np.zeros(points, np.bool_),
        trail=ints(points),
        floors=ints(points),
        excess=np.zeros(len(wants.wanted)),
        outcome=np.zeros(2),
    )


@routine
def start_tour(bins: Bins) -> None:
    """Through the spots that are loaded."""
    for place in range(bins.sizes[SIZE]):
        bins.is_stop[bins.tour[place]] = False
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
        if is_new and shortest + least < best - _ROUNDING:
            length, cutoff = 0, int(min(np.ceil(best - least), INFINITE))
            if terms.walks:
                length, shortest = order_tour(bins, shortest, cutoff, until), counts[PROVEN]
                is_whole &= shortest >= min(length, cutoff)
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
            point = _branching_point(bins, terms, is_spent)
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


@inlined
def _leave_out(bins: Bins, point: int) -> None:
    kept = 0
    for other in bins.tour[: bins.sizes[SIZE]]:
        bins.tour[kept], kept = other, kept + (other != point)
    bins.is_stop[point], bins.sizes[SIZE] = False, kept


@routine
def _follow_rules(bins: Bins, terms: StockTerms, batch: Ints, is_on: bool) -> None:
    for rule in range(len(terms.rules)):
        order, spot, passes = terms.rules[rule]
        if contains(batch, order) and not passes:
            bins.is_refused[bins.ways.number[spot]] = is_on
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
def _branching_point(bins: Bins, terms: StockTerms, is_hurried: bool) -> int:
    """The best for the article that adds most, whether by a detour or by its price."""
    demand, tour = bins.wants.demand, bins.tour[: bins.sizes[SIZE]]
    chosen, most = _NO_POINT, -1.0
    for index in range(bins.wants.counts[WANTED]):
        article, nearest, cheapest, choices = bins.wants.wanted[index], _NO_POINT, np.inf, 0
        if bins.excess[index] <= _ROUNDING / 1000:
            continue
        first, end = demand.first_source[article], demand.first_source[article + 1]
        for source in range(first, end):
            point = bins.ways.number[demand.sources[source, 0]]
            if not (bins.is_stop[point] or bins.is_refused[point]):
                cost = cheapest_gap(bins.ways, tour, point)[0] + terms.prices[source]
                nearest, cheapest = point if cost < cheapest else nearest, min(cost, cheapest)
                choices += 1
        bins.wants.counts[OTHER_WORK] += choices * len(tour)
        added = min(cheapest - terms.prices[terms.by_price[first]], bins.excess[index])
        if choices > 0 and added > most * np.sqrt(choices):
            chosen, most = nearest, added / np.sqrt(choices)
            if is_hurried:
                break
    return chosen
