"""The best plan and the best bound so far."""

import math
from collections.abc import Collection, Sequence

from bpc.plans.stock import Plan, share_stock, units_of, without_idle_stops
from bpc.running.scoreboard import Scoreboard
from pricing.oracle import Oracle


class Standing(Scoreboard):
    """Lengths are in the user's unit.

    At first every batch sees the whole stock. The best batching may then be shorter than any plan
    that shares the stock, so the two are kept apart. Without scarce stock they are the same.
    """

    def __init__(self, oracle: Oracle, start: float | None = None) -> None:
        super().__init__(start)
        self._oracle = oracle
        self.plan: Plan = {}
        self._tours: dict[Oracle, Plan] = {}
        self.batching: list[tuple[int, ...]] = []
        self.shares_stock = False
        self.columns = self.cuts = 0
        self.root_bound: float | None = None
        self._plan_units = self._batching_units = math.inf
        self._bound_units: int | None = None
        self.step = float(oracle.sites.to_length(oracle.sites.step))
        """Any two plans differ in length by a multiple of this."""

    @property
    def cost(self) -> float | None:
        return self._oracle.sites.to_length(int(self._plan_units)) if self.plan else None

    @property
    def bound(self) -> float | None:
        if self._bound_units is None:
            return None
        return self._oracle.sites.to_length(int(min(self._bound_units, self._plan_units)))

    @property
    def proven(self) -> bool:
        return self._bound_units is not None and self._bound_units >= self._plan_units

    @property
    def is_over(self) -> bool:
        """Whether there is nothing left to prove, or no time."""
        return self.proven or self._oracle.deadline.expired

    @property
    def cutoff(self) -> float:
        """A lower bound from this value up leaves no room for a better batching."""
        return self._cutoff_for(self._batching_units)

    @property
    def lacks_stock(self) -> bool:
        """Whether the best batching is shorter than the best plan."""
        return self._batching_units < self._plan_units

    def share_stock(self) -> None:
        """From now on a batching counts only as a plan."""
        self.shares_stock = True
        self._batching_units, self.batching = self._plan_units, list(self.plan)

    def cutoff_below(self, length: float) -> float:
        """The highest value up to `length` that is the cutoff of some possible plan."""
        return math.floor((length - self._margin) / self.step) * self.step + self._margin

    @property
    def _margin(self) -> float:
        """How far a computed bound is distrusted: well above the LP solver's error."""
        return min(0.5 * self.step, max(0.01 * self.step, 1e-7 * (self.cost or 0)))

    def offer(self, batches: Sequence[Collection[int]]) -> bool:
        """Keep the batching if it is the best so far, and likewise the plan that it leads to."""
        improved = self._oracle.is_slow and self.offer_by(self._oracle.quick, batches)
        return self.offer_by(self._oracle, batches) or improved

    def offer_by(self, oracle: Oracle, batches: Sequence[Collection[int]]) -> bool:
        """`offer`, with the tours of another oracle for the same instance."""
        too_late = self._closed or (oracle.has_scarce_stock and oracle.deadline.expired)
        if self.plan and (too_late or oracle.units(batches).sum() >= self._plan_units):
            return False
        # Tours are found now, since after the deadline there is no time to find them again.
        keys = sorted(tuple(sorted(batch)) for batch in batches)
        known = self._tours.get(oracle, {})
        tours = self._tours[oracle] = {key: known.get(key) or oracle.tour(key) for key in keys}
        improved = not self.shares_stock and self._keep_batching(tours)
        return self.offer_plan(share_stock(oracle, tours)) or improved

    def offer_plan(self, plan: Plan) -> bool:
        """Keep the plan if it is the best so far. Its stops must supply all batches at once."""
        plan = without_idle_stops(self._oracle, plan)
        self._keep_batching(plan)
        with self._lock:
            if self._closed or units_of(plan) >= self._plan_units:
                return False
            self._plan_units, self.plan = units_of(plan), plan
            self._record()
        return True

    def _keep_batching(self, tours: Plan) -> bool:
        if units_of(tours) >= self._batching_units:
            return False
        self._batching_units, self.batching = units_of(tours), list(tours)
        return True

    def raise_bound(self, bound: float, shares_stock: bool = False) -> None:
        """Record that no batching better than the best is shorter than `bound`.

        With `shares_stock`, the same of plans.
        """
        units = self._round_up(bound, self._plan_units if shares_stock else self._batching_units)
        with self._lock:
            if not self._closed and (self._bound_units is None or units > self._bound_units):
                self._bound_units = units
                self._record()

    def raise_root_bound(self, bound: float) -> None:
        """`raise_bound`, for a bound that needed no branching."""
        self.raise_bound(bound)
        length = self._oracle.sites.to_length(self._round_up(bound, self._batching_units))
        self.root_bound = max(self.root_bound or 0, length)

    def _round_up(self, bound: float, best: float) -> int:
        """The least length from `bound` up that a plan can have, in units and at most `best`."""
        if bound >= self._cutoff_for(best):
            return int(best)
        steps = math.floor((max(0.0, bound) - self._margin) / self.step + 1e-9) + 1
        return int(min(best, steps * self._oracle.sites.step))

    def _cutoff_for(self, units: float) -> float:
        return units * self._oracle.sites.unit - self.step + self._margin

    def snapshot(self) -> tuple[Plan, float | None, float | None, bool]:
        """The plan, its cost, the bound and whether that proves it, all of one moment."""
        with self._lock:
            return self.plan, self.cost, self.bound, self.proven
