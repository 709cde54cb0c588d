"""Tours on any floor, from the lengths of the ways between its spots."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from instances.demand import carts_filled, pick_list_of
from instances.floors.forms import is_plain
from instances.model import Instance, Point
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Flags, Ints, ints
from pricing.kernels.bitsets import pack, word_count
from pricing.kernels.compilation import address_of
from pricing.routing.engine import Card, EngineType, Found, TourEngine, free_card
from pricing.routing.engines.walking import InsertionEngine
from pricing.routing.exact.sequence_search import build_sequences, search_sequences
from pricing.routing.measure import Kernels, Measure, Query, measure_by, search_work
from pricing.routing.policies import OPTIMAL, SEQUENCE, Policy
from pricing.routing.salesman.bins import BEST_SIZE, SIZE, build_bins, search_bins
from pricing.routing.salesman.lanes import lanes_of
from pricing.routing.salesman.shortest import (
    Errand,
    StockErrand,
    errand_cost,
    errand_length,
    improve_order,
    route_errands,
    start_in_any_order,
)
from pricing.routing.stock import Routes, StockRouting, StockTerms
from pricing.routing.support import size_of
from pricing.routing.tour import Tour
from pricing.routing.wants import PROVEN, build_wants
from pricing.routing.ways import FINISH, START

_NODE_WORK = 3_000  # what `search` calls a node
_FLOOR_WORK, _POLISH_WORK = 10_000_000, 1_000_000
_QUICK_CART = 60  # bins of its lines, on average


class GraphEngine(TourEngine, StockRouting):
    """Its tours have no paths; see `tracing.py`."""

    pass_work, call_work = 2_000, 50

    def __init__(self, instance: Instance, policy: Policy, deadline: Deadline) -> None:
        super().__init__(instance, policy, deadline)
        ways = self.sites.ways()
        self._lanes, self._number = lanes_of(ways), ways.number
        self._ways = replace(ways, number=self._lanes.first[ways.number])
        self.reach_size, self._errands = word_count(self.sites.size), dict[Query, Errand]()
        self._errand = self._new_errand()
        self._wants = self._errand.bins.wants

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        return policy in (OPTIMAL, SEQUENCE)

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        floor, why = instance.layout, "long tours are slow to prove on this floor"
        if policy is SEQUENCE:
            why = "long tours in sequence are slow to prove if they have choices"
            return Card(is_monotone=True, keeps_sequence=True, why_steep=why)
        if is_plain(floor):
            why = f"{size_of(floor)} are too many for the dynamic program"
        return replace(free_card(floor), why_steep=why)

    @staticmethod
    def stand_in_for(instance: Instance, policy: Policy) -> EngineType | None:
        stored = instance.locations_of
        bins = sum(len(stored[sku]) for order in instance.orders for sku, _ in order.lines)
        if bins <= _QUICK_CART * max(1.0, carts_filled(instance)):
            return None
        is_rectangle = policy is OPTIMAL and is_plain(instance.layout)
        return InsertionEngine if is_rectangle else QuickGraphEngine

    def compile(self, thread: int) -> Kernels:
        errand = self._new_errand() if thread else self._errand
        self._errands[query := errand.bins.wants.query] = errand
        length = measure_by(errand_length, errand, is_searched=self.card.is_exact)
        floor = replace(errand, budget=_FLOOR_WORK, is_floor=True)
        return Kernels(query, length, measure_by(errand_length, floor, is_searched=True))

    def tour(self, batch: Collection[int], floor: int = 0) -> Tour:
        return self._best(self._errand, batch, floor)

    def tour_through(self, points: Iterable[Point]) -> Tour:
        bins, places = self._errand.bins, set(points)
        self._wants.spots[:] = pack([[self.sites.spot_at[at] for at in places]], self.sites.size)[0]
        start_in_any_order(bins)
        tour = bins.tour[: bins.sizes[SIZE]].copy()
        units = improve_order(bins, tour, INFINITE if self.card.is_exact else _POLISH_WORK)
        return self._tour(units, tour, places)

    def tour_along(self, points: Sequence[Point]) -> Tour:
        stops = dict.fromkeys(self._ways.number[[self.sites.spot_at[at] for at in points]].tolist())
        tour = np.array([START, *sorted(stops, key=self._ways.rank.__getitem__), FINISH], np.int64)
        return self._tour(improve_order(self._errand.bins, tour, _POLISH_WORK), tour, set(points))

    def search(self, batch: Collection[int], nodes: int, floor: int = 0) -> Found:
        before = search_work(self._wants.query)
        errand = replace(self._errand, budget=min(INFINITE, nodes * _NODE_WORK))
        tour, used = self._best(errand, batch, floor), search_work(self._wants.query) - before
        bound = min(tour.units, self._wants.counts[PROVEN])
        return tour, self.sites.to_length(bound), used // _NODE_WORK

    def improve(self, batch: Collection[int], start: Tour, work: int) -> Found:
        before = search_work(self._wants.query)
        errand = replace(self._errand, budget=work)
        if (units := errand_length(errand, self._load(batch), 0, start.units)) < start.units:
            start = self._found(batch, units)
        bound = self.sites.to_length(min(start.units, self._wants.counts[PROVEN]))
        return start, bound, (search_work(self._wants.query) - before) // _NODE_WORK

    def proves(self, batch: Collection[int], work: int) -> bool:
        tour, bound, _ = self.search(batch, work // _NODE_WORK)
        return bound >= self.sites.to_length(tour.units)

    def with_stock(self, query: Query, plain: Measure, terms: StockTerms) -> Measure:
        errand = self._errands[query]
        return measure_by(errand_cost, StockErrand(errand.bins, errand.search_bins, plain, terms))

    def route(self, priced: Measure, routes: Routes, is_given: bool) -> None:
        assert isinstance(priced.record, StockErrand)
        taking = replace(priced.record, is_taking=True)
        route_errands(taking, replace(priced, record=taking), routes, is_given)

    def passes(self, reach: Ints, spot: int) -> Flags:
        return np.asarray(reach[:, spot >> 6] >> (spot & 63) & 1 == 1)

    def _new_errand(self) -> Errand:
        wants, sources = build_wants(self.demand, self.deadline.flag, 20), len(self.demand.sources)
        bins, sequences = build_bins(self._ways, wants), build_sequences(self._ways, wants)
        prices, unused = np.zeros(sources), np.zeros(0)
        free = StockTerms(
            prices, np.arange(sources), ints(0, 3), 1.0, True, ints(0), unused, unused
        )
        return Errand(
            *(bins, free, sequences, address_of(search_bins, bins, free, ints(1), 0.0, 0.0, 0)),
            address_of(search_sequences, sequences, ints(1), 0, 0, 0) if sources else 0,
            form=ints(3),
            budget=INFINITE if self.card.is_exact else 0,
        )

    def _load(self, batch: Collection[int]) -> Ints:
        self._wants.spots[:] = np.bitwise_or.reduce(self.demand.fixed[list(batch)])
        packed: Ints = pack([batch], len(self.demand.fixed))[0]
        return packed

    def _best(self, errand: Errand, batch: Collection[int], floor: int) -> Tour:
        return self._found(batch, errand_length(errand, self._load(batch), floor, INFINITE))

    def _found(self, batch: Collection[int], units: int) -> Tour:
        bins = self._errand.bins
        places = {at for _, held in pick_list_of(self.instance, batch).values() for at in held}
        return self._tour(units, bins.best[: bins.sizes[BEST_SIZE]], places)

    def _tour(self, units: int, tour: Ints, places: Collection[Point]) -> Tour:
        """It stops at those of the places that lie in its lanes."""
        turn, (first, place) = {lane: at for at, lane in enumerate(tour.tolist())}, self._lanes
        points = ((self._number[self.sites.spot_at[at]], at) for at in places)
        stops = ((turn[first[one]], place[one], at) for one, at in points if first[one] in turn)
        return Tour(units, (), tuple(at for _, _, at in sorted(stops)))


class QuickGraphEngine(GraphEngine):
    """Its lengths are those of a first dive, shortened by local search."""

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        why = "its tours are too long to prove"
        return replace(GraphEngine.card_for(instance, policy), is_monotone=False, why_inexact=why)

    stand_in_for = staticmethod(TourEngine.stand_in_for)
