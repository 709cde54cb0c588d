"""The user's own routing. Kernels call back for its lengths; shortest tours are its floors."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from instances.demand import carts_filled, has_choice_of_bins, pick_list_of
from instances.model import Instance, Point
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Flags, Ints, ints
from pricing.kernels.bitsets import pack, unpack, word_count
from pricing.kernels.records import Record
from pricing.routing.callback import measure_in_python
from pricing.routing.engine import Card, EngineType, Found, TourEngine
from pricing.routing.engines.graph import GraphEngine
from pricing.routing.engines.narrow import NarrowEngine
from pricing.routing.engines.state_space import StateSpaceEngine
from pricing.routing.measure import NODES, OTHER_WORK, Kernels, Measure, Query
from pricing.routing.own.bins import Choice, Need, Source, choose_bins
from pricing.routing.own.tours import tours_of
from pricing.routing.policies import OPTIMAL, OwnPolicy, Policy
from pricing.routing.sites import Sites
from pricing.routing.stock import Routes, StockRouting, StockTerms
from pricing.routing.tour import Tour

_TOUR_WORK, _STOP_WORK = 10_000, 2_000  # whether it is remembered or not, so that runs repeat
_QUICK_CART = 30  # bins of its scattered lines, on average


def _shortest_engine(instance: Instance) -> type[TourEngine]:
    engines: list[type[TourEngine]] = [StateSpaceEngine, NarrowEngine, GraphEngine]
    return next(engine for engine in engines if engine.takes(instance, OPTIMAL))


class OwnEngine(TourEngine, StockRouting):
    pass_work = 3 * _TOUR_WORK

    def __init__(self, instance: Instance, policy: Policy, deadline: Deadline) -> None:
        super().__init__(instance, policy, deadline)
        assert isinstance(policy, OwnPolicy)
        self._tours, self._work = tours_of(policy, instance.layout), 0
        self._fixed = [*map(self._stops_at, unpack(self.demand.fixed))]
        self._terms: WeakKeyDictionary[Record, StockTerms] = WeakKeyDictionary()
        self.reach_size = word_count(self.sites.size)
        self._sources = [
            Source(0.0, self._stops_at([spot]), supply, number)
            for number, (spot, supply) in enumerate(self.demand.sources.tolist())
        ]
        first, lines = self.demand.first_line.tolist(), self.demand.lines.tolist()
        self._lines = [lines[first[order] : first[order + 1]] for order in range(len(self._fixed))]

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        return isinstance(policy, OwnPolicy)

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        assert isinstance(policy, OwnPolicy)
        if not has_choice_of_bins(instance):
            return Card(policy.is_monotone)
        if policy.is_monotone:
            return Card(True, why_steep=f"the bins are slow to choose for the policy {policy.name}")
        why = f"the policy {policy.name} is not monotone, so a heuristic chooses among the bins"
        return Card(why_inexact=why)

    @staticmethod
    def sites_for(instance: Instance, policy: Policy = OPTIMAL) -> Sites:
        return _shortest_engine(instance).sites_for(instance, OPTIMAL)

    @staticmethod
    def stand_in_for(instance: Instance, policy: Policy) -> EngineType | None:
        if not OwnEngine.card_for(instance, policy).is_steep:
            return None
        picks = pick_list_of(instance)
        counts = (len(picks[sku][1]) for order in instance.orders for sku, _ in order.lines)
        bins = sum(count for count in counts if count > 1)
        return QuickOwnEngine if bins > _QUICK_CART * max(1.0, carts_filled(instance)) else None

    def compile(self, thread: int) -> Kernels:
        if self.card.is_monotone:
            fixed = self.demand.fixed
            query = Query(fixed, ints(fixed.shape[1]), self.deadline.flag, ints(3), 0)
            return Kernels(query, length := self._measure(self._length, query), length)
        query, _, floor = self._shortest.compile(thread)
        # The cache has one entry for each batch, in which a floor would pass for a length.
        return Kernels(query, self._measure(self._length, query), replace(floor, is_searched=False))

    def tour(self, batch: Collection[int], floor: int = 0) -> Tour:
        return self._tour(self._choose(batch).stops)

    def tour_through(self, points: Iterable[Point]) -> Tour:
        return self._tour(self._tours.stops_at(points))

    def passed(self, tour: Tour, points: Iterable[Point]) -> set[Point]:
        """Any further stop may change the whole tour."""
        return set()

    def search(self, batch: Collection[int], nodes: int, floor: int = 0) -> Found:
        before = self._work
        choice = self._choose(batch, nodes * self.pass_work)
        tour, used = self._tour(choice.stops), (self._work - before) // self.pass_work
        if self.card.is_exact and choice.is_finished:
            return tour, self.sites.to_length(tour.units), used
        return tour, self._shortest.search(batch, 1)[1], used

    def improve(self, batch: Collection[int], start: Tour, work: int) -> Found:
        tour, bound, nodes = self.search(batch, work // self.pass_work)
        return min(tour, start, key=lambda one: one.units), bound, nodes

    def proves(self, batch: Collection[int], work: int) -> bool:
        return self.card.is_exact and self._choose(batch, work).is_finished

    def with_stock(self, query: Query, plain: Measure, terms: StockTerms) -> Measure:
        def cost(batch: tuple[int, ...], cutoff: int) -> int:
            limit = cutoff / terms.scale if cutoff < INFINITE else math.inf
            least = self._choose(batch, terms=terms, cutoff=limit).cost
            return int(least * terms.scale) if least < limit else cutoff

        measure = self._measure(cost, query)
        self._terms[measure.record] = terms
        return measure

    def route(self, priced: Measure, routes: Routes, is_given: bool) -> None:
        """A route's reach is the set of its stops."""
        terms = self._terms[priced.record]
        for row, batch in enumerate(unpack(routes.batches)):
            taken, units = routes.taken[row], routes.units[row]
            if not is_given:
                if (choice := self._choose(batch, terms=terms)).cost == math.inf:
                    routes.length[row] = -1
                    continue
                takes = sorted((source.number, count) for source, count in choice.takes)
                for entry, take in enumerate(takes):
                    taken[entry], units[entry] = take
            spots = {
                *unpack(np.bitwise_or.reduce(self.demand.fixed[list(batch)], keepdims=True))[0],
                *self.demand.sources[taken[units > 0], 0].tolist(),
                *_ruled(terms, batch, passes=True),
            }
            routes.length[row] = self._units(self._stops_at(spots))
            routes.reach[row] = pack([spots], self.sites.size)[0]

    def passes(self, reach: Ints, spot: int) -> Flags:
        return np.asarray(reach[:, spot >> 6] >> (spot & 63) & 1 == 1)

    @cached_property
    def _shortest(self) -> TourEngine:
        return _shortest_engine(self.instance)(self.instance, OPTIMAL, self.deadline)

    def _measure(self, length: Callable[[tuple[int, ...], int], int], query: Query) -> Measure:
        def charged(batch: tuple[int, ...], cutoff: int) -> int:
            before, units = self._work, length(batch, cutoff)
            query.counts[OTHER_WORK] += self._work - before
            # Local search counts only nodes, at half a pass each.
            query.counts[NODES] += 2 * (self._work - before) // self.pass_work
            return units

        return measure_in_python(charged, query, self.deadline)

    def _length(self, batch: Collection[int], cutoff: int) -> int:
        prunes = self.has_choices and self.card.is_exact and cutoff < INFINITE
        return int(self._choose(batch, cutoff=cutoff if prunes else math.inf).cost)

    def _choose(
        self,
        batch: Collection[int],
        work: int = INFINITE,
        terms: StockTerms | None = None,
        cutoff: float = math.inf,
    ) -> Choice:
        fixed, wanted, first = 0, Counter[int](), self.demand.first_source
        for order in sorted(batch):
            fixed |= self._fixed[order]
            for article, quantity in self._lines[order]:
                wanted[article] += quantity
        sources = {one: self._sources[first[one] : first[one + 1]] for one in wanted}
        if terms is not None:
            fixed |= self._stops_at(_ruled(terms, batch, passes=True))
            barred = self._stops_at(_ruled(terms, batch, passes=False))
            for article, some in sources.items():
                priced = (one._replace(price=float(terms.prices[one.number])) for one in some)
                sources[article] = [one for one in priced if not one.stop & barred]
        last_work = self._work + (work if self.card.is_exact else 0)
        return choose_bins(
            self._units if terms is None or terms.walks else lambda stops: 0,
            fixed,
            [Need(quantity, sources[article]) for article, quantity in wanted.items()],
            cutoff,
            lambda: self._work >= last_work or self.deadline.expired,
        )

    def _stops_at(self, spots: Iterable[int]) -> int:
        return self._tours.stops_at(self.sites.point_of[spot] for spot in spots)

    def _units(self, stops: int) -> int:
        self._work += _TOUR_WORK + _STOP_WORK * stops.bit_count()
        return self._in_units(self._tours.ticks(stops)) if stops else 0

    def _tour(self, stops: int) -> Tour:
        walk = self._tours.walk(stops)
        return Tour(self._in_units(walk.ticks), walk.path, walk.stops, walk.nodes)

    def _in_units(self, ticks: int) -> int:
        if ticks % (self.sites.unit_ticks * self.sites.step):
            raise ArithmeticError("a tour has a length that the bounds do not allow for")
        return ticks // self.sites.unit_ticks


def _ruled(terms: StockTerms, batch: Collection[int], passes: bool) -> list[int]:
    """The spots at which branching makes this batch stop, or else take nothing."""
    return [spot for order, spot, one in terms.rules.tolist() if one == passes and order in batch]


class QuickOwnEngine(OwnEngine):
    """It takes the first choice of bins that the search finds."""

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        return Card(why_inexact="its tours have too many choices of bins to prove")

    stand_in_for = staticmethod(TourEngine.stand_in_for)
