"""An oracle whose costs include prices for the stock that a batch takes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pricing.decisions import Decisions, rules_on_spots
from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.bitsets import pack
from pricing.lengths.oracle_kernels import CompiledOracle
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.routing.stock import Routes, StockRouting, StockTerms

_SCALED_LENGTH = 1 << 44


class StockOracle(Oracle):
    """It shares the plain oracle's cache and scratch, so only one of them may work at a time.

    `prices` are by source and not negative. Unless it `walks`, tours cost nothing.
    """

    def __init__(
        self, plain: Oracle, prices: Floats, decisions: Decisions, walks: bool = True
    ) -> None:
        plain.compiled()  # so that its cache has room
        vars(self).update(vars(plain))
        assert isinstance(plain.engine, StockRouting)
        self._routing = plain.engine
        scale = max(1, _SCALED_LENGTH // plain.sites.longest_tour)
        self.unit = plain.unit / scale
        counts = np.diff(plain.demand.first_source)
        terms = StockTerms(
            prices / plain.unit,
            np.lexsort((prices, np.repeat(np.arange(len(counts)), counts))).astype(np.int64),
            np.array(rules_on_spots(decisions), np.int64).reshape(-1, 3),
            float(scale),
            walks,
            ints(len(prices)),
            np.zeros(len(prices)),
            np.zeros(len(counts)),
        )
        self._compiled = [self._priced(one, terms) for one in self._compiled]

    def _priced(self, plain: CompiledOracle, terms: StockTerms) -> CompiledOracle:
        own = replace(terms, detours=terms.detours.copy(), excess=terms.excess.copy())
        cost = self._routing.with_stock(plain.query, plain.length, own)
        return replace(plain, length=cost, floor=cost, floors_are_lengths=True)

    def measure(self, batches: Ints, cutoffs: Floats) -> Pool:
        """`costs` for bit sets. One that reaches its cutoff is only a floor."""
        costs = np.clip(np.ceil(cutoffs / self.unit), 1, INFINITE >> 1).astype(np.int64)
        return Pool(batches, self._measure(batches, costs).astype(np.float64) * self.unit)

    def within(self, problem: PricingProblem, batches: Ints, gap: float) -> Pool:
        """Those with a reduced cost below `gap`."""
        cutoffs = gap - problem.reduce(batches, np.zeros(len(batches)))
        measured = self.measure(batches, cutoffs)
        return measured.select(measured.costs < cutoffs)

    def routes(self, batches: Ints) -> Routes:
        """The cheapest for each of these bit sets."""
        self._routing.route(self._compiled[0].length, routes := self._empty_routes(batches), False)
        return routes

    def routes_taking(self, takes: Mapping[tuple[int, ...], Mapping[int, int]]) -> Routes:
        """The shortest for each batch that takes these units, by source."""
        routes = self._empty_routes(pack(list(takes), self.order_count))
        for row, units in enumerate(takes.values()):
            routes.taken[row, : len(units)], routes.units[row, : len(units)] = (
                [*units],
                [*units.values()],
            )
        self._routing.route(self._compiled[0].length, routes, True)
        return routes

    def _empty_routes(self, batches: Ints) -> Routes:
        count, width = len(batches), self._most_takes()
        reach = ints(count, self._routing.reach_size)
        return Routes(batches, ints(count, width), ints(count, width), ints(count), reach)

    def _most_takes(self) -> int:
        """No batch takes scattered articles from more sources."""
        demand = self.demand
        by_line = np.minimum(demand.lines[:, 1], np.diff(demand.first_source)[demand.lines[:, 0]])
        by_order = np.diff(np.append(0, by_line.cumsum())[demand.first_line])
        orders = np.searchsorted(np.sort(self.weights).cumsum(), self.capacity, "right")
        return min(len(demand.sources), int(np.sort(by_order)[::-1][:orders].sum()))

    def _make_room(self) -> None:
        """The plain oracle does, before it makes each of these."""
