"""What the engines on subaisles share: the exact searches, and the dynamic program."""

from abc import abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from instances.demand import scarce_skus
from instances.model import Instance, Point
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import pack, unpack
from pricing.routing.engine import Found, TourEngine
from pricing.routing.exact.positions import PATIENCE, build_router
from pricing.routing.exact.recent_tours import build_recent_tours
from pricing.routing.exact.shortest import Request, searched_length
from pricing.routing.exact.tour_searches import build_tour_searches
from pricing.routing.measure import NODES, Measure, measure_by
from pricing.routing.policies import OPTIMAL, Policy
from pricing.routing.space.layers import ACTION, CROSSING, layers_of
from pricing.routing.space.state_space import StateSpace, arcs_per_pass, build_state_space
from pricing.routing.space.walk import walk
from pricing.routing.subaisles import Subaisles
from pricing.routing.support import grid_of, has_state_space
from pricing.routing.tour import Tour
from pricing.routing.wants import PROVEN

_FLOOR_WORK, _FIXED_FLOOR_WORK = 10_000_000, 100_000  # without choices, trees bound a tour well


class AisleEngine(TourEngine):
    has_arcs = True

    def __init__(self, instance: Instance, policy: Policy, deadline: Deadline) -> None:
        super().__init__(instance, policy, deadline)
        assert isinstance(self.sites, Subaisles)
        self.grid = self.sites
        self.space, self._tries_sequences = self._build_space()
        self.steps = arcs_per_pass(self.space)
        self.request = self._new_request()
        self.router = self.request.router

    def tour_through(self, points: Iterable[Point]) -> Tour:
        self.router.spots[:] = pack([[self.grid.spot_at[at] for at in points]], self.grid.size)[0]
        return self._walk()

    def search(self, batch: Collection[int], nodes: int, floor: int = 0) -> Found:
        counts = self.router.counts
        before, patience, counts[PATIENCE] = int(counts[NODES]), counts[PATIENCE], nodes
        try:
            if not self.card.is_exact:
                floor = self._search(self._on_budget(self.request), batch, 0)
            tour = self.tour(batch, floor)
        finally:
            counts[PATIENCE] = patience
        if self.card.is_exact:
            floor = min(tour.units, counts[PROVEN]) if self.has_choices else tour.units
        return tour, self.grid.to_length(floor), int(counts[NODES]) - before

    def _build_space(self) -> tuple[StateSpace, bool]:
        """And whether the search over sequences may beat it."""
        grid = grid_of(self)
        # Where a walker follows the rule, the state space is that of the optimal tour.
        is_free = self.policy is OPTIMAL or not has_state_space(grid.layout, self.policy)
        return build_state_space(grid, self.policy, self.has_arcs), is_free and grid.blocks > 1

    def _new_request(self) -> Request:
        router = build_router(self.space, self.demand, self.deadline.flag)
        recent = build_recent_tours(router, self.has_choices and bool(scarce_skus(self.instance)))
        return Request(
            router, build_tour_searches(self.grid, router, self._tries_sequences), recent
        )

    def _on_budget(self, request: Request) -> Request:
        return replace(request, budget=_FLOOR_WORK if self.has_choices else _FIXED_FLOOR_WORK)

    def _searches(self, request: Request) -> tuple[Measure, Measure]:
        """For lengths and for floors."""
        length = measure_by(searched_length, request, is_searched=True)
        return length, replace(length, record=self._on_budget(request))

    def _load(self, batch: Collection[int]) -> Ints:
        self.router.spots[:] = np.bitwise_or.reduce(self.demand.fixed[list(batch)])
        packed: Ints = pack([batch], len(self.demand.fixed))[0]
        return packed

    def _search(self, request: Request, batch: Collection[int], floor: int) -> int:
        return searched_length(request, self._load(batch), floor, INFINITE)

    @cached_property
    def _routing(self) -> Request:
        return replace(self.request, is_route=True)

    @abstractmethod
    def _walk(self) -> Tour:
        """Through the router's spots."""

    def _walk_path(self, units: int) -> Tour:
        """Along the router's path through the state space."""
        router, sweeps = self.router, not self.policy.both_sides
        arcs, spots = self.space.arcs[router.path], unpack(router.spots[np.newaxis])[0]
        actions, crossings = arcs[:, ACTION].tolist(), self._crossings[arcs[:, CROSSING]]
        return walk(grid_of(self), actions, crossings, router.profile, spots, units, sweeps)

    @cached_property
    def _crossings(self) -> Ints:
        return np.array(layers_of(grid_of(self), self.policy)[0][0].vocabulary.crossings, np.int64)
