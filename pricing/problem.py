"""The pricing problem, and the protocol of those who solve it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any, Protocol

import numpy as np

from instances.arguments import as_whole
from instances.errors import InputError
from pricing.batches import as_batch, as_batches
from pricing.counters import Counters, build_counters, subtract_profits
from pricing.cut import Cut, Steps, build_steps
from pricing.deadline import Deadline
from pricing.decisions import Decisions
from pricing.features import Features, features_of
from pricing.kernels.arrays import Flags, Floats, Ints
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.tour_length import Lengths, lengths_of


@dataclass(frozen=True, eq=False)
class PricingProblem:
    """Find batches whose reduced cost is below `-tolerance`.

    A batch is a non-empty collection of order indices. Its reduced cost is its tour length minus
    its profit: `batch_dual`, the `duals` of its orders, and each cut's dual times its coefficient.
    A solve's `tour_cost` is taken off `batch_dual`.
    With `farkas` the master is infeasible, and tour lengths count as zero.
    """

    oracle: Oracle
    duals: Floats
    batch_dual: float = 0.0
    cuts: tuple[Cut, ...] = ()
    cut_duals: Floats = field(default_factory=lambda: np.zeros(0))
    decisions: Decisions = field(default_factory=Decisions)
    farkas: bool = False
    tolerance: float = 1e-6
    support: Sequence[tuple[int, ...]] = ()
    """The batches that the master's solution uses. Their reduced cost is zero."""
    prices: Floats = field(default_factory=lambda: np.zeros(0))
    stock_value: float = 0.0
    """With shared stock: the prices of the bins that may run out, and the worth of their stock.

    With the oracle's `workloads`, the same of the pickers' time."""
    plain: "PricingProblem | None" = None
    """If the oracle's costs include those prices: the problem without them, for plug-ins."""

    @property
    def deadline(self) -> Deadline:
        return self.oracle.deadline

    @property
    def features(self) -> Features:
        """The orders, their lines and the bins as arrays."""
        return features_of(self.oracle)

    @property
    def lengths(self) -> Lengths:
        """What compiled code passes to `bpc.tour_length`."""
        return lengths_of(self.oracle)

    def allows(self, batch: Collection[int]) -> bool:
        """Whether the batch fits the cart and respects the branching decisions."""
        batch = as_batch(batch, self.oracle.order_count, may_be_empty=True)
        return (
            self.oracle.fits(batch)
            and all((a in batch) == (b in batch) for a, b in self.decisions.together)
            and not any(a in batch and b in batch for a, b in self.decisions.apart)
        )

    def group(self, order: int) -> tuple[int, ...]:
        """The order and those that branching keeps together with it."""
        if (order := as_whole("order", order, 0)) >= (count := self.oracle.order_count):
            raise InputError(f"there is no order {order}. Give an index from 0 to {count - 1}.")
        return self._groups[order]

    def reduced_cost(self, batch: Collection[int]) -> float:
        return float(self.reduced_costs([batch])[0])

    def reduced_costs(self, batches: Sequence[Collection[int]]) -> Floats:
        """`reduced_cost` for many batches in one call, which is far quicker."""
        batches = as_batches(batches, self.oracle.order_count)
        costs = self.oracle.units(batches).astype(np.float64) * self.oracle.unit
        return self.reduce(pack(batches, self.oracle.order_count), costs)

    def reduce(self, batches: Ints, costs: Floats) -> Floats:
        """Reduced costs of bit sets of orders."""
        reduced = costs * float(not self.farkas) - self.batch_dual
        if self.oracle.workloads and self.prices.any():
            reduced += self.oracle.workloads.payments(batches, costs, self.prices)
        subtract_profits(batches, self.duals, self._counters, self.cut_duals, reduced)
        return reduced

    def with_duals(
        self, duals: Floats, batch_dual: float, cut_duals: Floats, **stock: Any
    ) -> "PricingProblem":
        problem = replace(
            self, duals=duals, batch_dual=float(batch_dual), cut_duals=cut_duals, **stock
        )
        vars(problem).update(steps=self.steps, _counters=self._counters)
        return problem

    def binding(self) -> "PricingProblem":
        """Without the cuts whose dual is zero."""
        binds = self.cut_duals != 0
        return replace(
            self, cuts=tuple(compress(self.cuts, binds)), cut_duals=self.cut_duals[binds]
        )

    def without(self, orders: Flags) -> "PricingProblem":
        """The problem in which no batch with one of these orders pays."""
        return self.with_duals(np.where(orders, -1e15, self.duals), self.batch_dual, self.cut_duals)

    @cached_property
    def _groups(self) -> list[tuple[int, ...]]:
        group_of = self.decisions.groups(self.oracle.order_count)
        return [tuple(np.flatnonzero(group_of == group).tolist()) for group in group_of]

    @cached_property
    def steps(self) -> Steps:
        return build_steps(self.cuts, self.oracle.order_count)

    @cached_property
    def _counters(self) -> Counters:
        return build_counters(self.cuts, self.steps)


@dataclass(frozen=True)
class PricingResult:
    """Batches found, and separately what was proven."""

    batches: Sequence[Collection[int]] = ()
    bound: float | None = None
    """No allowed batch has a lower reduced cost. A heuristic or unfinished search gives none."""


class Pricer(Protocol):
    def price(self, problem: PricingProblem) -> PricingResult: ...
