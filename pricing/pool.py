"""A list of batches with known costs, and pricing by looking through it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from pricing.kernels.arrays import Flags, Floats, Ints
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.problem import PricingProblem


@dataclass(frozen=True, eq=False)
class Pool:
    batches: Ints
    """One bit set of orders in each row."""
    costs: Floats

    @classmethod
    def of(cls, batches: Sequence[Collection[int]], oracle: Oracle) -> "Pool":
        costs = oracle.costs(batches)  # first, since it checks the indices
        return cls(pack(batches, oracle.order_count), costs)

    def __len__(self) -> int:
        return len(self.costs)

    def select(self, chosen: Flags | Ints) -> "Pool":
        rows = np.flatnonzero(chosen) if chosen.dtype == np.bool_ else chosen
        return Pool(self.batches.take(rows, axis=0), self.costs.take(rows))

    def joined(self, other: "Pool") -> "Pool":
        return Pool(np.vstack([self.batches, other.batches]), np.append(self.costs, other.costs))

    def best(self, problem: PricingProblem, most: int) -> "Pool":
        """The batches of least reduced cost."""
        reduced = problem.reduce(self.batches, self.costs)
        return self.select(np.argsort(reduced, kind="stable")[:most])

    def within(self, problem: PricingProblem, gap: float) -> "Pool":
        """The batches whose reduced cost is below `gap`."""
        return self.select(problem.reduce(self.batches, self.costs) < gap)
