"""Tours as shortest paths in a state space: optimal routing, and the rules on one block."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from instances.model import Instance
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Flags, Ints
from pricing.routing.demand import build_demand
from pricing.routing.engine import Card, EngineType, Found, free_card
from pricing.routing.engines.aisles import AisleEngine
from pricing.routing.engines.walking import InsertionEngine
from pricing.routing.exact.positions import PATIENCE, Router, commit_best_tour
from pricing.routing.exact.priced_search import USED, search_priced
from pricing.routing.exact.relaxation import Relaxation, Relaxing, build_relaxation
from pricing.routing.exact.shortest import length_through_spots, trace_spots
from pricing.routing.exact.with_stock import StockSearch, cost_with_stock, route_batches
from pricing.routing.grid import Grid
from pricing.routing.measure import Kernels, Measure, Query, measure_by
from pricing.routing.policies import OPTIMAL, Policy
from pricing.routing.space.state_space import work_per_pass
from pricing.routing.stock import Routes, StockRouting, StockTerms
from pricing.routing.support import has_state_space
from pricing.routing.tour import Tour
from pricing.routing.wants import PROVEN

MANY_ARCS, _LOOK_UP_WORK = 50_000, 50


class StateSpaceEngine(AisleEngine, StockRouting, Relaxing):
    def __init__(
        self, instance: Instance, policy: Policy, deadline: Deadline, patience: int = INFINITE
    ) -> None:
        super().__init__(instance, policy, deadline)
        self.needs_only_spots = self.space.unrolled and not self.has_choices
        self.pass_work, self.reach_size = work_per_pass(self.space), 2 * self.grid.subaisles
        self.call_work = self.pass_work // 2 if self.needs_only_spots else _LOOK_UP_WORK
        is_tall = isinstance(self.grid, Grid) and self.grid.blocks > 1
        if self.card.is_free and is_tall and self.steps > MANY_ARCS:
            self.stand_in = InsertionEngine
        if patience < INFINITE:
            self.card = replace(self.card, why_inexact="it is impatient")
        self._patience, self._routers = patience, dict[Query, Router]()

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        return has_state_space(instance.layout, policy)

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        return free_card(instance.layout) if policy is OPTIMAL else Card(is_monotone=True)

    def compile(self, thread: int) -> Kernels:
        request = self._new_request() if thread else self.request
        router = self._routers[request.router.query] = request.router
        router.counts[PATIENCE] = self._patience
        if self.needs_only_spots:
            return Kernels(router.query, *[measure_by(length_through_spots, router)] * 2)
        return Kernels(router.query, *self._searches(request))

    def tour(self, batch: Collection[int], floor: int = 0) -> Tour:
        if self.has_choices:
            self._search(self._routing, batch, floor)
        else:
            self._load(batch)
        return self._walk()

    def improve(self, batch: Collection[int], start: Tour, work: int) -> Found:
        """By the search on prizes alone."""
        if not self.has_choices:
            return self.search(batch, 1)
        router, tree, packed = self.router, self.request.searches.tree, self._load(batch)
        if search_priced(tree, router, packed, 0, start.units, work) < start.units:
            with np.errstate(over="ignore"):  # it runs uncompiled, and a word's last bit wraps
                commit_best_tour(router, packed)
            start = self._walk()
        bound = min(start.units, router.counts[PROVEN])
        return start, self.grid.to_length(bound), int(tree.counts[USED])

    def impatient(self, nodes: int) -> EngineType | None:
        return partial(type(self), patience=nodes) if self.has_choices else None

    @cached_property
    def relaxation(self) -> Relaxation:
        demand = build_demand(self.instance, self.grid, fixing=False)
        return build_relaxation(self.grid, self.space, demand)

    def with_stock(self, query: Query, plain: Measure, terms: StockTerms) -> Measure:
        return measure_by(cost_with_stock, StockSearch(self._routers[query], plain, terms))

    def route(self, priced: Measure, routes: Routes, is_given: bool) -> None:
        assert isinstance(priced.record, StockSearch)
        taking = replace(priced.record, is_taking=True)
        route_batches(taking, replace(priced, record=taking), routes, is_given)

    def passes(self, reach: Ints, spot: int) -> Flags:
        front, depth = 2 * self.grid.subaisle_of(spot), self.grid.depth[spot]
        return np.asarray((depth <= reach[:, front]) | (depth >= reach[:, front + 1]))

    def _walk(self) -> Tour:
        return self._walk_path(trace_spots(self.router, self.policy.both_sides))
