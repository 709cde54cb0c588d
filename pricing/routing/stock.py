"""What shared stock adds to the cost of a batch: a price for each unit, and rules on spots."""

from abc import ABC, abstractmethod

from pricing.kernels.arrays import Flags, Floats, Ints
from pricing.kernels.records import Record
from pricing.routing.measure import Measure, Query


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
