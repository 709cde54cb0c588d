"""What shared stock adds to the cost of a batch: a price for each unit, and rules on spots."""

from abc import ABC, abstractmethod

from pricing.kernels.arrays import INFINITE, Flags, Floats, Ints
from pricing.kernels.bitsets import contains
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.routing.measure import Measure, Query, ask, load_fixed_spots
from pricing.routing.wants import Wants, gather_articles


class StockTerms(Record):
    prices: Floats  # by source of a scattered article, in units
    by_price: Ints  # the sources of each article, cheapest first
    rules: Ints  # (order, spot, 1 if its tour passes there or 0 if it takes nothing there)
    scale: float  # costs count in so many parts of a unit
    walks: bool  # whether the tour's length counts
    takes: Ints  # by source: what the last route takes
    detours: Floats  # scratch, by source
    excess: Floats  # scratch, by missed article: how much more it costs on the tour


class Routes(Record):
    """By batch."""

    batches: Ints
    taken: Ints  # sources of scattered articles
    units: Ints  # from each, then zeros
    length: Ints  # -1 if the rules leave the batch too little stock
    reach: Ints  # what the tour passes, in its engine's terms


class StockRouting(ABC):
    """An engine that can charge for stock, so that the master can share it."""

    reach_size: int

    @abstractmethod
    def with_stock(self, query: Query, plain: Measure, terms: StockTerms) -> Measure:
        """The scaled sum of the `plain` length and the prices."""

    @abstractmethod
    def route(self, priced: Measure, routes: Routes, is_given: bool) -> None:
        """Fill in the routes: the cheapest, or the shortest that take what `is_given` in them."""

    @abstractmethod
    def passes(self, reach: Ints, spot: int) -> Flags: ...


@inlined
def least_with_stock(
    wants: Wants, plain: Measure, terms: StockTerms, batch: Ints, limit: float
) -> tuple[float, bool]:
    """The plain length plus the least prices, as far as `limit`; and whether that is the cost."""
    least, is_plain, demand = 0.0, True, wants.demand
    for index in range(gather_articles(wants, batch)):
        article = wants.wanted[index]
        first, end = demand.first_source[article], demand.first_source[article + 1]
        least += wants.quantity[article] * terms.prices[terms.by_price[first]]
        is_plain &= terms.prices[terms.by_price[first]] == terms.prices[terms.by_price[end - 1]]
    if least < limit and terms.walks:
        least += ask(plain, batch, 0, int(min(limit - least, INFINITE / 2)) + 1)
    for rule in range(len(terms.rules)):
        is_plain &= not contains(batch, terms.rules[rule, 0])
    return least, is_plain


@inlined
def load_route(
    wants: Wants, terms: StockTerms, taking: Measure, routes: Routes, row: int, is_given: bool
) -> bool:
    """Fill in what it takes, and load all spots that it must pass. False if there is none."""
    batch, taken, units, demand = (
        routes.batches[row],
        routes.taken[row],
        routes.units[row],
        wants.demand,
    )
    load_fixed_spots(wants.query, batch)
    routes.length[row], count = -1, 0
    if not is_given and ask(taking, batch, 0, INFINITE) == INFINITE:
        return False
    for index in range(0 if is_given else gather_articles(wants, batch)):
        article = wants.wanted[index]
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            if terms.takes[source]:
                taken[count], units[count], count = source, terms.takes[source], count + 1
    for entry in range(len(taken)):
        spot = demand.sources[taken[entry], 0]
        wants.spots[spot >> 6] |= (units[entry] > 0) << (spot & 63)
    for rule in range(len(terms.rules)):
        order, spot, passes = terms.rules[rule]
        wants.spots[spot >> 6] |= (passes * contains(batch, order)) << (spot & 63)
    return True
