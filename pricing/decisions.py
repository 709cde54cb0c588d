"""What branching has decided at a node of the search tree."""

import sys
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.cut import Cut
from pricing.kernels.arrays import Flags, Ints
from pricing.kernels.bitsets import contains
from pricing.kernels.compilation import kernel

Pair = tuple[int, int]


@dataclass(frozen=True)
class Decisions:
    """Pairs of orders that share a batch or must not, and limits on the number of batches."""

    together: tuple[Pair, ...] = ()
    apart: tuple[Pair, ...] = ()
    min_batches: int = 0
    max_batches: int = sys.maxsize
    rows: tuple[Cut, ...] = ()
    """Inequalities that hold at this node alone. Pricing meets them as cuts."""

    def __and__(self, other: "Decisions") -> "Decisions":
        both = Decisions(
            (*self.together, *other.together),
            (*self.apart, *other.apart),
            max(self.min_batches, other.min_batches),
            min(self.max_batches, other.max_batches),
            (*self.rows, *other.rows),
        )
        rules = (*rules_on_spots(self), *rules_on_spots(other))
        return SpotDecisions(**vars(both), rules=rules) if rules else both

    def allow(self, batches: Ints) -> Flags:
        """Which of these bit sets of orders respect the pairs."""

        allowed = np.ones(len(batches), np.bool_)
        for pairs, shared in (self.together, True), (self.apart, False):
            if pairs:
                _rule_out(batches, np.array(pairs, np.int64), shared, allowed)
        return allowed

    def groups(self, order_count: int) -> Ints:
        """For each order, the first of the orders that must travel with it."""
        group_of = np.arange(order_count, dtype=np.int64)
        for pair in self.together:
            low, high = sorted(group_of[list(pair)])
            group_of[group_of == high] = low
        return group_of


class SpotRule(NamedTuple):
    """The tour of this order passes a spot of the grid, or else takes nothing there."""

    order: int
    spot: int
    passes: bool


@dataclass(frozen=True)
class SpotDecisions(Decisions):
    """With shared stock. Plug-ins neither make nor heed these."""

    rules: tuple[SpotRule, ...] = ()


def rules_on_spots(decisions: Decisions) -> tuple[SpotRule, ...]:
    return decisions.rules if isinstance(decisions, SpotDecisions) else ()


@kernel
def _rule_out(batches: Ints, pairs: Ints, together: bool, allowed: Flags) -> None:
    for pair in range(len(pairs)):
        for index in range(len(batches)):
            first = contains(batches[index], pairs[pair, 0])
            second = contains(batches[index], pairs[pair, 1])
            allowed[index] &= first == second if together else not (first & second)
