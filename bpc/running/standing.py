"""The incumbent of a search for the plan of least cost: its length, and so much for each tour."""

import math
from collections.abc import Collection, Sequence

from bpc.plans.picks import list_picks
from bpc.plans.result import Result
from bpc.plans.stock import Plan, share_stock, units_of, without_idle_stops
from bpc.running.incumbent import Incumbent
from instances.model import Instance, from_ticks, to_ticks
from pricing.oracle import Oracle
from pricing.routing.engine import as_walked
from pricing.routing.tour import Tour


class Repacked(dict[tuple[int, ...], Tour]):
    """A plan for other boxes than the oracle's: those that are the orders of `instance`."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        super().__init__(plan)
        self.instance = instance


class Standing(Incumbent[Plan]):
    """Costs and bounds are in the user's unit, and values in ticks.

    At first every batch sees the whole stock. The best batching may then be shorter than any plan
    that shares the stock, so the two are kept apart. Without scarce stock they are the same.
    """

    def __init__(self, oracle: Oracle, start: float | None = None) -> None:
        super().__init__(oracle.deadline, lambda ticks: from_ticks(int(ticks)), start)
        self._oracle, self.solution = oracle, {}
        self.batching: list[tuple[int, ...]] = []
        self.shares_stock, self._batching_value = False, math.inf
        self._toll = to_ticks(oracle.tour_cost)
        self.step_ticks = math.gcd(oracle.sites.step * oracle.sites.unit_ticks, self._toll)
        self.step = float(from_ticks(self.step_ticks))
        """Any two plans differ in cost by a multiple of this."""

    def value_of(self, units: int, tours: int) -> int:
        return int(units) * self._oracle.sites.unit_ticks + tours * self._toll

    def value_of_plan(self, plan: Plan) -> int:
        return self.value_of(units_of(plan), len(plan))

    @property
    def units(self) -> float:
        """The best plan's cost, in the unit of the sites."""
        return self.value / self._oracle.sites.unit_ticks

    @property
    def plan(self) -> Plan:
        return self.solution

    @property
    def cutoff(self) -> float:
        """A lower bound from this value up leaves no room for a better batching."""
        return self._cutoff_for(self._batching_value)

    @property
    def lacks_stock(self) -> bool:
        """Whether the best batching is shorter than the best plan."""
        return self._batching_value < self.value

    def share_stock(self) -> None:
        """From now on a batching counts only as a plan."""
        self.shares_stock = True
        self._batching_value, self.batching = self.value, list(self.plan)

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
        if self.plan and (
            too_late or self.value_of(oracle.units(batches).sum(), len(batches)) >= self.value
        ):
            return False
        # Tours are found now, since after the deadline there is no time to find them again.
        tours = oracle.tours(batches)
        improved = not self.shares_stock and self._keep_batching(tours)
        return self.offer_plan(share_stock(oracle, tours)) or improved

    def offer_plan(self, plan: Plan) -> bool:
        """Keep the plan if it is the best so far. Its stops must supply all batches at once."""
        plan = without_idle_stops(self._oracle, plan)
        self._keep_batching(plan)
        return self.keep(self.value_of_plan(plan), plan)

    def _keep_batching(self, tours: Plan) -> bool:
        if (value := self.value_of_plan(tours)) >= self._batching_value:
            return False
        self._batching_value, self.batching = value, list(tours)
        return True

    def raise_bound(self, bound: float, shares_stock: bool = False) -> None:
        """Record that no batching better than the best is shorter than `bound`.

        With `shares_stock`, the same of plans.
        """
        self.prove(self._round_up(bound, self.value if shares_stock else self._batching_value))

    def raise_root_bound(self, bound: float) -> None:
        """`raise_bound`, for a bound that needed no branching."""
        self.raise_bound(bound)
        least = from_ticks(self._round_up(bound, self._batching_value))
        self.root_bound = max(self.root_bound or 0, least)

    def _round_up(self, bound: float, best: float) -> int:
        """The least cost from `bound` up that a plan can have, in ticks and at most `best`."""
        if bound >= self._cutoff_for(best):
            return int(best)
        steps = math.floor((max(0.0, bound) - self._margin) / self.step + 1e-9) + 1
        return int(min(best, steps * self.step_ticks))

    def _cutoff_for(self, value: float) -> float:
        return value / to_ticks(1) - self.step + self._margin

    def result(self) -> Result:
        oracle = self._oracle
        with self._lock:  # all of one moment
            plan, cost, bound, proven = self.plan, self.cost, self.bound, self.proven
        if self.is_restricted:
            bound, proven = self.whole_bound, self.whole_bound == cost
        status = "optimal" if proven else "feasible"
        instance = plan.instance if isinstance(plan, Repacked) else oracle.instance
        batches = list_picks(as_walked(instance, oracle.policy), oracle.sites, plan)
        policy, toll = oracle.policy.name, oracle.tour_cost
        return self.stamped(Result(status, policy, cost, bound, 0, batches, tour_cost=toll))
