"""A list of batches with known costs, and pricing by looking through it."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Flags, Floats, Ints
from pricing.bitsets import unpack
from pricing.problem import PricingProblem, PricingResult


@dataclass(frozen=True)
class Pool:
    """As a pricer, it finds the best of its own batches, and its bound holds for them only."""

    name = "pool"

    batches: Ints
    """One bit set of orders in each row."""
    costs: Floats

    def __len__(self) -> int:
        return len(self.costs)

    def select(self, chosen: Flags | Ints) -> "Pool":
        return Pool(self.batches[chosen], self.costs[chosen])

    def joined(self, other: "Pool") -> "Pool":
        return Pool(np.vstack([self.batches, other.batches]), np.append(self.costs, other.costs))

    def best(self, problem: PricingProblem, most: int) -> "Pool":
        """The batches of least reduced cost."""
        reduced = problem.reduce(self.batches, self.costs)
        return self.select(np.argsort(reduced, kind="stable")[:most])

    def within(self, problem: PricingProblem, gap: float) -> "Pool":
        """The batches whose reduced cost is below `gap`."""
        return self.select(problem.reduce(self.batches, self.costs, gap) < gap)

    def price(self, problem: PricingProblem, most: int = 60) -> PricingResult:
        """The pool must hold allowed batches only."""
        reduced = problem.reduce(self.batches, self.costs, 0.0)
        best = np.flatnonzero(reduced < -problem.tolerance)
        if len(best) > most:
            best = best[np.argsort(reduced[best], kind="stable")[:most]]
        return PricingResult(unpack(self.batches[best]), float(reduced.min(initial=0.0)))
