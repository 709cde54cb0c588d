"""A node of the search tree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pricing.decisions import Decisions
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
    is_listed: bool = False
    """Whether every batch is known that its plans below the horizon can use."""
    horizon: float = math.inf
    """Plans of this length or more are left to another node."""
    radius: float = math.inf
    """About the reduced cost up to which the batches are few enough to list."""
    cover_size: float = 2000
    """Backtracking is worth trying once the pool is smaller than this."""
    parent_decisions: Decisions | None = None
    parent_columns: int = 0
    """So many columns are already fixed by the parent's decisions."""
    duals: DualBound | None = None
    """From the last pricing round that found nothing."""
    history: list[float] = field(default_factory=list)
    """The LP's bound before each round of cuts."""

    @property
    def lp_bound(self) -> float:
        return self.bound if self.duals is None else self.duals.value

    @property
    def is_early(self) -> bool:
        """Whether this is the root, and cuts have yet to be tried or still lift its bound fast."""
        return self.depth == 0 and (not self.history or self.lp_bound > 1.002 * self.history[-1])

    def children(self, branching: Sequence[Decisions], columns: int = 0) -> list["Node"]:
        """Those that leave any number of batches possible."""
        children = [
            replace(
                self,
                decisions=self.decisions & decisions,
                depth=self.depth + 1,
                parent_decisions=self.decisions,
                parent_columns=columns,
                duals=None,
                history=[],
            )
            for decisions in branching
        ]
        return [c for c in children if c.decisions.min_batches <= c.decisions.max_batches]


def lagrangian_bound(problem: PricingProblem, least_reduced_cost: float) -> float:
    """A lower bound on every plan at the node. It holds for any duals, however inexact."""
    rows = (
        float(problem.duals.sum())
        - problem.stock_value
        + sum(
            dual * (cut.lower if dual > 0 else cut.upper)
            for cut, dual in zip(problem.cuts, problem.cut_duals.tolist(), strict=True)
            if dual
        )
    )
    per_batch = problem.batch_dual + problem.oracle.tour_cost + min(0.0, least_reduced_cost)
    limits = problem.decisions
    return float(rows + per_batch * (limits.min_batches if per_batch > 0 else limits.max_batches))
