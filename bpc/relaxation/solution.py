"""A solution of the master's linear relaxation, as cut families and branching rules see it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Floats
from pricing.kernels.bitsets import pack, to_flags
from pricing.oracle import Oracle


@dataclass(frozen=True, eq=False)
class FractionalSolution:
    """`batches[i]`, a tuple of order indices, is used `values[i]` times. No value is zero."""

    oracle: Oracle
    batches: tuple[tuple[int, ...], ...]
    values: Floats
    decisions: Decisions
    duals: Floats | None = None
    """Of the orders, once pricing has ended."""

    @classmethod
    def of(
        cls, oracle: Oracle, used: Iterable[tuple[tuple[int, ...], float]], decisions: Decisions
    ) -> "FractionalSolution":
        """Columns that differ only in their bins are added up."""
        values: dict[tuple[int, ...], float] = {}
        for batch, value in used:
            values[batch] = values.get(batch, 0.0) + value
        return cls(oracle, tuple(values), np.array([*values.values()]), decisions)

    def own_copy(self) -> "FractionalSolution":
        """For a plug-in, which may write to its arrays."""
        duals = None if self.duals is None else self.duals.copy()
        return replace(self, values=self.values.copy(), duals=duals)

    @property
    def is_integral(self) -> bool:
        return bool(self.values.min() > 0.99)

    @cached_property
    def members(self) -> Flags:
        """A matrix with a row for each batch and a column for each order."""
        return to_flags(pack(self.batches, self.oracle.order_count), self.oracle.order_count)

    @cached_property
    def togetherness(self) -> Floats:
        """For each two orders, the total value of the batches that hold both."""
        count = self.oracle.order_count
        pairs = [first * count + second for b in self.batches for first in b for second in b]
        values = np.repeat(self.values, [len(batch) ** 2 for batch in self.batches])
        return np.bincount(pairs, values, count * count).astype(np.float64).reshape(count, count)
