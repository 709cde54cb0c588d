"""The best plan and the best bound so far."""

import math
import threading
from collections.abc import Collection, Sequence

from pricing.oracle import Oracle
from pricing.routing.walk import Tour

Plan = dict[tuple[int, ...], Tour]
"""Each batch of a plan, with its tour."""


class Standing:
    """Written by the solver's thread, read by the caller's. Lengths are in the user's unit."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.plan: Plan = {}
        self.nodes = self.columns = self.cuts = 0
        self.root_bound: float | None = None
        self._lock, self._closed = threading.Lock(), False
        self._units = math.inf
        self._bound_units: int | None = None
        self.step = float(oracle.grid.to_length(oracle.grid.step))
        """Any two plans differ in length by a multiple of this."""

    @property
    def cost(self) -> float | None:
        return self._oracle.grid.to_length(int(self._units)) if self.plan else None

    @property
    def bound(self) -> float | None:
        if self._bound_units is None:
            return None
        return self._oracle.grid.to_length(int(min(self._bound_units, self._units)))

    @property
    def proven(self) -> bool:
        return self._bound_units is not None and self._bound_units >= self._units

    @property
    def cutoff(self) -> float:
        """A lower bound from this value up leaves no room for a better plan."""
        return self._units * self._oracle.grid.unit - self.step + self._margin

    @property
    def _margin(self) -> float:
        """How far a computed bound is distrusted: well above the LP solver's error."""
        return min(0.5 * self.step, max(0.01 * self.step, 1e-7 * (self.cost or 0)))

    def offer(self, batches: Sequence[Collection[int]]) -> bool:
        """Keep the plan if it is the best so far."""
        if self.plan and self._oracle.units(batches).sum() >= self._units:
            return False
        # Tours are found now, since after the deadline there is no time to find them again.
        keys = sorted(tuple(sorted(batch)) for batch in batches)
        plan = {batch: self.plan.get(batch) or self._oracle.tour(batch) for batch in keys}
        units = sum(tour.units for tour in plan.values())
        with self._lock:
            if self._closed or units >= self._units:
                return False
            self._units, self.plan = units, plan
        return True

    def raise_bound(self, bound: float) -> None:
        """Record that no plan better than the best is shorter than `bound`."""
        if bound >= self.cutoff:
            units = int(self._units)
        else:
            units = math.ceil((max(0.0, bound) - self._margin) / self.step) * self._oracle.grid.step
        with self._lock:
            if not self._closed:
                self._bound_units = max(self._bound_units or 0, units)

    def close(self) -> None:
        """Ignore whatever a search that is still winding down reports."""
        with self._lock:
            self._closed = True
