"""What branching has decided at a node of the search tree."""

import sys
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Flags, Ints

Pair = tuple[int, int]


@dataclass(frozen=True)
class Decisions:
    """Pairs of orders that share a batch or must not, and limits on the number of batches."""

    together: tuple[Pair, ...] = ()
    apart: tuple[Pair, ...] = ()
    min_batches: int = 0
    max_batches: int = sys.maxsize

    def __and__(self, other: "Decisions") -> "Decisions":
        return Decisions(
            (*self.together, *other.together),
            (*self.apart, *other.apart),
            max(self.min_batches, other.min_batches),
            min(self.max_batches, other.max_batches),
        )

    def allow(self, batches: Ints) -> Flags:
        """Which of these bit sets of orders respect the pairs."""

        def hold(order: int) -> Ints:
            return (batches[:, order >> 6] >> (order & 63)) & 1

        broken = np.zeros(len(batches), np.int64)
        for first, second in self.together:
            broken |= hold(first) ^ hold(second)
        for first, second in self.apart:
            broken |= hold(first) & hold(second)
        allowed: Flags = broken == 0
        return allowed

    def groups(self, order_count: int) -> Ints:
        """For each order, the first of the orders that must travel with it."""
        group_of = np.arange(order_count, dtype=np.int64)
        for pair in self.together:
            low, high = sorted(group_of[list(pair)])
            group_of[group_of == high] = low
        return group_of
