"""The protocol of a branching rule."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from bpc.relaxation.solution import FractionalSolution
from pricing.decisions import Decisions

Branching = Sequence[Decisions]
"""The children of a node. Every plan is in one of them, and the fractional solution in none."""


class BranchingRule(Protocol):
    def branch(self, solution: FractionalSolution) -> Iterable[Branching]:
        """Ways to branch, the most promising first. With none, the next rule is asked."""
        ...
