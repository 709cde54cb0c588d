"""What a search tree is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.master.node import Node
from pricing.pool import Pool
from pricing.problem import Pricer, PricingProblem


class NodeHeuristic(Protocol):
    def run(self, node: Node, columns: Pool, pivots: int, cutting: bool) -> None:
        """Perhaps offer better plans, at a node whose LP is solved.

        `pivots` measures the work done so far. `cutting` says that more cuts may follow.
        """
        ...


@dataclass(frozen=True)
class Parts:
    pricers: Sequence[Pricer]
    cuts: Sequence[CutFamily]
    branching: Sequence[BranchingRule]
    heuristics: Sequence[NodeHeuristic]
    enumeration: bool
    """Whether a node lists all batches within its gap once they are few, and prices from those."""
    on_pricing: Callable[[PricingProblem], None] | None = None
