"""The pricing problem, and the protocol of those who solve it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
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
    support: Sequence[tuple[int, ...]] = ()
    """The batches that the master's solution uses. Their reduced cost is zero."""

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

    def group(self, order: int) -> tuple[int, ...]:
        """The order and those that branching keeps together with it."""
        return self._groups[order]

    def reduced_cost(self, batch: Collection[int]) -> float:
        return float(self.reduced_costs([batch])[0])

    def reduced_costs(self, batches: Sequence[Collection[int]]) -> Floats:
        """`reduced_cost` for many batches in one call, which is far quicker."""
        costs = self.oracle.costs(batches)
        return self.reduce(pack(batches, self.oracle.order_count), costs)

    def reduce(self, batches: Ints, costs: Floats, cutoff: float = np.inf) -> Floats:
        """Reduced costs of bit sets of orders. From `cutoff` up they are only lower bounds."""
        reduced = costs * float(not self.farkas) - self.batch_dual
        _subtract_profits(
            batches, self.duals, self.steps, self._orders_of_cuts, self.cut_duals, cutoff, reduced
        )
        return reduced

    def with_duals(self, duals: Floats, batch_dual: float, cut_duals: Floats) -> "PricingProblem":
        problem = replace(self, duals=duals, batch_dual=float(batch_dual), cut_duals=cut_duals)
        vars(problem).update(steps=self.steps, _orders_of_cuts=self._orders_of_cuts)
        return problem

    @cached_property
    def _groups(self) -> list[tuple[int, ...]]:
        group_of = self.decisions.groups(self.oracle.order_count)
        return [tuple(np.flatnonzero(group_of == group).tolist()) for group in group_of]

    @cached_property
    def steps(self) -> Steps:
        return build_steps(self.cuts, self.oracle.order_count)

    @cached_property
    def _orders_of_cuts(self) -> Ints:
        return pack([cut.orders for cut in self.cuts], self.oracle.order_count)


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
    orders_of_cuts: Ints,
    cut_duals: Floats,
    cutoff: float,
    reduced: Floats,
) -> None:
    words, paying = batches.shape[1], 0
    for step in range(len(steps.cut)):
        steps.paying[paying] = steps.cut[step]
        paying += cut_duals[steps.cut[step]] > 0
    for index in range(len(batches)):
        value = reduced[index]
        for word in range(words):
            bits = batches[index, word]
            while bits:
                value -= duals[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        # Most batches are out even if every cut that they touch pays and none charges.
        at_best = value
        for entry in range(paying):
            cut, shared = steps.paying[entry], 0
            for word in range(words):
                shared |= batches[index, word] & orders_of_cuts[cut, word]
            at_best -= cut_duals[cut] * (shared != 0)
        if at_best >= cutoff:
            reduced[index] = at_best
            continue
        for word in range(words):
            bits = batches[index, word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                for share in range(steps.first[order], steps.first[order + 1]):
                    step = steps.shares[share, 0]
                    value -= cut_duals[steps.cut[step]] * completes(steps, share)
                    steps.load[step] += steps.shares[share, 1]
        clear_loads(steps)
        reduced[index] = value
