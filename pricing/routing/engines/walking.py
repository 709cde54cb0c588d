"""Walkers on parallel aisles: rules on several blocks, and quick tours by insertion."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from instances.demand import has_choice_of_bins
from instances.model import Instance, Point
from pricing.kernels.bitsets import unpack
from pricing.routing.engine import Card, free_card
from pricing.routing.engines.aisles import AisleEngine
from pricing.routing.grid import Grid
from pricing.routing.measure import Kernels, measure_by
from pricing.routing.policies import AISLE_BY_AISLE, HMEA, OPTIMAL, Policy
from pricing.routing.tour import Tour
from pricing.routing.walkers.bins import walk_for, walked_length
from pricing.routing.walkers.catalogue import build_walker, kernel_of
from pricing.routing.walkers.insertion import start_from_sequence
from pricing.routing.walkers.walker import Walker, walked_tour


class RuleEngine(AisleEngine):
    """Unless its rule is monotone, its floors are optimal tours."""

    grid: Grid
    pass_work, call_work = 520, 260

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        return policy.rule is not None

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        if has_choice_of_bins(instance):
            reason = f"the policy {policy.name} chooses among positions by a heuristic here"
            return Card(why_inexact=reason)
        return Card(is_monotone=policy.rule == AISLE_BY_AISLE)

    def compile(self, thread: int) -> Kernels:
        request = self._new_request() if thread else self.request
        walker = build_walker(self.grid, self.policy, request.router) if thread else self._walker
        length = measure_by(walked_length, walker)
        floor = length if self.card.is_monotone else self._searches(request)[1]
        return Kernels(request.router.query, length, floor)

    def tour(self, batch: Collection[int], floor: int = 0) -> Tour:
        packed = self._load(batch)
        if self.has_choices:
            walk_for(self._walker, packed, True)
        return self._walk()

    @cached_property
    def _walker(self) -> Walker:
        return build_walker(self.grid, self.policy, self.router)

    def _walk(self) -> Tour:
        units = kernel_of(self.policy)(self._walker)
        if self.policy.rule == HMEA:
            return self._walk_path(units)
        return walked_tour(self.grid, self._walker, unpack(self.router.spots[np.newaxis])[0])


class InsertionEngine(RuleEngine):
    """Stands in for slow engines on rectangles. Its floors come from the search over sequences."""

    has_arcs = False

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        return policy is OPTIMAL

    @staticmethod
    def card_for(instance: Instance, policy: Policy) -> Card:
        return free_card(instance.layout, "its tours are found by insertion")

    def tour_along(self, points: Sequence[Point]) -> Tour:
        anew = self.tour_through(points)
        start_from_sequence(self._walker, [self.grid.spot_at[at] for at in points])
        return min(anew, self.tour_through(points), key=lambda tour: tour.units)
