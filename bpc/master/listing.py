"""Lists the batches that a good plan below a node can use.

A plan costs at least the dual bound plus its batches' reduced costs. So the batches within a
radius of zero make up every plan below a horizon: the bound plus that radius. If the horizon
reaches the cutoff, the list settles the node. If not, it still settles everything below it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bpc.relaxation.dense.start import Start, cold_start
from bpc.relaxation.node import DualBound, Node
from bpc.relaxation.routes import RouteBook
from bpc.running.standing import Standing
from pricing.harvest import Harvest
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.race import work_on_prizes
from pricing.searches import enumerate_batches

GLANCE = 2_000
"""Batches, for a pool that is no list."""

_EARLY_SIZE = 5_000  # batches listed while cuts still lift the bound fast
_FIRST_SIZE, _LAST_SIZE = 30_000, 200_000
_STRETCH = 3  # so many times as many batches are worth it if they are all
_FIRST_RADIUS, _CAUTION = 0.015, 0.7  # of a mean tour; of the last list's radius
_LEAST_GAIN = 0.4  # of the radius: how far a horizon must lie above the node's bound
_EVALUATIONS_PER_BATCH = 200
_LEAST_WORK, _SHARE, _OVERRUN = 2e8, 0.4, 3  # of one search; of all so far; times those
_SEARCHES, _WIDENING = 10, 1.7  # on prizes, which lists nothing; of a glance's radius
_WASTE = 0.15  # of all work, on searches that did not finish


@dataclass(frozen=True)
class Listing:
    start: Start
    horizon: float


class Lister:
    def __init__(
        self,
        oracle: Oracle,
        standing: Standing,
        book: RouteBook | None = None,
        search: Callable[
            [PricingProblem, float, int, int, bool, float], Harvest
        ] = enumerate_batches,
    ) -> None:
        self._book, self._search = book, search
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self._size, self._wasted, self._radius = _FIRST_SIZE, 0, 0.0
        self.last = Pool.of([], oracle)
        """The batches of the last search, whether or not they made a list."""

    def try_listing(self, node: Node, cutting: bool) -> Listing | None:
        """A list for the node, if one is worth having. `cutting` says that cuts may follow."""
        duals = node.duals
        is_in_debt = self._wasted > _WASTE * self._oracle.work + _LEAST_WORK
        if duals is None or node.bound >= self._standing.cutoff or is_in_debt:
            return None
        is_early = cutting and node.is_early
        if is_early and node.history:
            return None
        if not self._is_worthwhile(node, duals, node.radius):
            node.radius = 1.1 * max(node.radius, 0.1 * self._standing.step)  # it was a guess
            return None
        with self._tally.account("enumeration") as account:
            if is_early:
                radius = self._standing.cutoff - duals.value
                harvest = self._harvest(duals.problem, radius, _EARLY_SIZE, all_or_none=True)
                if not harvest.complete:
                    return None
            else:
                harvest, radius = self._widen(duals)
                node.radius = self._radius = radius
                if not self._is_worthwhile(node, duals, radius):
                    return None
            account.found += len(harvest.pool)
            horizon = self._horizon(duals, radius)
            if horizon < self._standing.cutoff:
                self._size = min(2 * self._size, _LAST_SIZE)
            return Listing(cold_start(harvest.pool, duals.problem, self._book), horizon)

    def glance(self, problem: PricingProblem) -> Harvest:
        """The best few thousand batches, as far as they nearly pay."""
        with self._tally.account("enumeration"):
            return self._harvest(problem, self._first_radius(problem), GLANCE, all_or_none=False)

    def first_glance(self, duals: DualBound) -> Harvest | None:
        """Farther where few batches nearly pay. None if it sees the whole gap, or is too slow."""
        problem, gap = duals.problem, self._standing.cutoff - duals.value
        radius, former = min(gap, self._first_radius(problem)), None
        with self._tally.account("enumeration"):
            while (harvest := self._harvest(problem, radius, GLANCE, all_or_none=False)).finished:
                if harvest.complete and radius >= gap:
                    self._radius = gap / _CAUTION
                    return None
                if 2 * len(harvest.pool) > GLANCE or harvest.effort > self._budget:
                    return harvest
                radius, former = min(gap, _WIDENING * radius), harvest
        return former

    def _first_radius(self, problem: PricingProblem) -> float:
        return _FIRST_RADIUS * self._standing.cutoff / problem.decisions.min_batches

    def _horizon(self, duals: DualBound, radius: float) -> float:
        if radius >= self._standing.cutoff - duals.value:
            return math.inf
        return self._standing.cutoff_below(duals.value + radius)

    def _is_worthwhile(self, node: Node, duals: DualBound, radius: float) -> bool:
        horizon = self._horizon(duals, radius)
        return horizon == math.inf or horizon > node.bound + _LEAST_GAIN * radius

    def _widen(self, duals: DualBound) -> tuple[Harvest, float]:
        """Returns the last harvest, and the radius within which it is complete.

        The radius starts small, since a search with a wide one spends long on batches it drops.
        """
        gap, most, former = self._standing.cutoff - duals.value, self._size, None
        radius = min(gap, max(self._first_radius(duals.problem), _CAUTION * self._radius))
        while True:
            harvest = self._harvest(duals.problem, radius, most, all_or_none=False)
            if not harvest.finished:
                return former or (harvest, 0.0)
            if not harvest.complete:
                return harvest, float(harvest.reduced.max())
            # The number of batches grows with some power of the radius, and the work no faster.
            size, nearer = len(harvest.pool) + 1, np.count_nonzero(harvest.reduced < 0.7 * radius)
            power = max(2.0, 0.3 + math.log(size / (nearer + 1), 1 / 0.7))
            room = min(self._size / size, (self._budget / (harvest.effort + 1)) ** 2)
            former, growth = (harvest, radius), min(8.0, _STRETCH * room)
            if radius < gap <= radius * growth ** (1 / power):
                radius = gap
            elif radius < gap and room > 2:
                radius *= min(growth, room) ** (1 / power)
            else:
                return former
            most = 2 * _STRETCH * self._size

    @property
    def _budget(self) -> float:
        """For one search. It counts only where tours are hard or carts large."""
        return _LEAST_WORK + min(
            _SHARE * self._oracle.work, _SEARCHES * work_on_prizes(self._oracle)
        )

    def _harvest(
        self, problem: PricingProblem, radius: float, most: int, all_or_none: bool
    ) -> Harvest:
        work = self._budget * (_OVERRUN if not all_or_none else 1 / _OVERRUN)
        evaluations = max(most, _FIRST_SIZE * (not all_or_none)) * _EVALUATIONS_PER_BATCH
        harvest = self._search(problem, radius, most, evaluations, all_or_none, work)
        self._wasted += 0 if harvest.finished else harvest.effort
        self.last = harvest.pool if harvest.finished or not len(self.last) else self.last
        return harvest
