"""The pricing problem, and the protocol of those who solve it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from pricing.arrays import Floats, Ints
from pricing.bitsets import lowest_bit, pack
from pricing.compilation import kernel
from pricing.cut import Cut, Steps, build_steps, clear_loads, completes
from pricing.deadline import Deadline
from pricing.decisions import Decisions
from pricing.oracle import Oracle


@dataclass(frozen=True, eq=False)
class PricingProblem:
    """Find batches whose reduced cost is below `-tolerance`.

    A batch is a non-empty collection of order indices. Its reduced cost is its tour length minus
    its profit: `batch_dual`, the `duals` of its orders, and each cut's dual times its coefficient.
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

    @property
    def deadline(self) -> Deadline:
        return self.oracle.deadline

    def allows(self, batch: Collection[int]) -> bool:
        """Whether the batch fits the cart and respects the branching decisions."""
        return (
            self.oracle.fits(batch)
            and all((a in batch) == (b in batch) for a, b in self.decisions.together)
            and not any(a in batch and b in batch for a, b in self.decisions.apart)
        )

    def reduced_cost(self, batch: Collection[int]) -> float:
        return float(self.reduced_costs([batch])[0])

    def reduced_costs(self, batches: Sequence[Collection[int]]) -> Floats:
        """`reduced_cost` for many batches in one call, which is far quicker."""
        costs = self.oracle.costs(batches)
        return self.reduce(pack(batches, self.oracle.order_count), costs)

    def reduce(self, batches: Ints, costs: Floats, cutoff: float = np.inf) -> Floats:
        """Reduced costs of bit sets of orders. From `cutoff` up they are only lower bounds."""
        reduced = np.full(len(costs), -self.batch_dual) if self.farkas else costs - self.batch_dual
        steps, step_duals, bonus_orders, bonuses = self._cut_tables
        _subtract_profits(
            batches, self.duals, steps, step_duals, bonus_orders, bonuses, cutoff, reduced
        )
        return reduced

    @cached_property
    def _cut_tables(self) -> tuple[Steps, Floats, Ints, Floats]:
        steps = build_steps(self.cuts, self.oracle.order_count)
        paying = np.flatnonzero(self.cut_duals > 0)
        bonus_orders = pack([self.cuts[cut].orders for cut in paying], self.oracle.order_count)
        bonuses = self.cut_duals[paying] * [len(self.cuts[cut].thresholds) for cut in paying]
        return steps, self.cut_duals[steps.cut], bonus_orders, bonuses


@dataclass(frozen=True)
class PricingResult:
    """Batches found, and separately what was proven."""

    batches: Sequence[Collection[int]] = ()
    bound: float | None = None
    """No allowed batch has a lower reduced cost. A heuristic or unfinished search gives none."""


class Pricer(Protocol):
    def price(self, problem: PricingProblem) -> PricingResult: ...


@kernel
def _subtract_profits(
    batches: Ints,
    duals: Floats,
    steps: Steps,
    step_duals: Floats,
    bonus_orders: Ints,
    bonuses: Floats,
    cutoff: float,
    reduced: Floats,
) -> None:
    words = batches.shape[1]
    for index in range(len(batches)):
        value = reduced[index]
        for word in range(words):
            bits = batches[index, word]
            while bits:
                value -= duals[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        # Most batches are out even if every cut that they touch pays and none charges.
        at_best = value
        for cut in range(len(bonuses)):
            shared = 0
            for word in range(words):
                shared |= batches[index, word] & bonus_orders[cut, word]
            at_best -= bonuses[cut] * (shared != 0)
        if at_best >= cutoff:
            reduced[index] = at_best
            continue
        for word in range(words):
            bits = batches[index, word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                for share in range(steps.first[order], steps.first[order + 1]):
                    value -= step_duals[steps.shares[share, 0]] * completes(steps, share)
                    steps.load[steps.shares[share, 0]] += steps.shares[share, 1]
        clear_loads(steps)
        reduced[index] = value
