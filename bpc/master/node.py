"""A node of the search tree."""

import math
from dataclasses import dataclass, field

from pricing.decisions import Decisions
from pricing.pool import Pool
from pricing.problem import PricingProblem


@dataclass(frozen=True)
class DualBound:
    """Every plan at the node costs at least `value` plus its batches' positive reduced costs."""

    problem: PricingProblem
    value: float


@dataclass
class Node:
    decisions: Decisions
    depth: int = 0
    bound: float = -math.inf
    pool: Pool | None = None
    """If known, every batch that a better plan below this node can use."""
    enumeration_gap: float = math.inf
    """Enumeration is worth trying once the gap is below this."""
    cover_size: float = 2000
    """Backtracking is worth trying once the pool is smaller than this."""
    parent_decisions: Decisions | None = None
    parent_columns: int = 0
    """So many columns are already fixed by the parent's decisions."""
    duals: DualBound | None = None
    """From the last pricing round that found nothing."""
    history: list[float] = field(default_factory=list)
    """The bound before each round of cuts."""

    def is_climbing(self) -> bool:
        """Whether cuts have yet to be tried, or still lift the bound fast."""
        return not self.history or self.bound > 1.002 * self.history[-1]

    def child(self, decisions: Decisions, pool: Pool | None, columns: int) -> "Node":
        return Node(
            self.decisions & decisions,
            self.depth + 1,
            self.bound,
            pool,
            self.enumeration_gap,
            self.cover_size,
            self.decisions,
            columns,
        )


def lagrangian_bound(problem: PricingProblem, least_reduced_cost: float) -> float:
    """A lower bound on every plan at the node. It holds for any duals, however inexact."""
    rows = float(problem.duals.sum()) + sum(
        dual * (cut.lower if dual > 0 else cut.upper)
        for cut, dual in zip(problem.cuts, problem.cut_duals.tolist(), strict=True)
    )
    per_batch = problem.batch_dual + min(0.0, least_reduced_cost)
    limits = problem.decisions
    return float(rows + per_batch * (limits.min_batches if per_batch > 0 else limits.max_batches))
