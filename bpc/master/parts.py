"""What a search tree is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from pricing.decisions import Decisions
from pricing.problem import Pricer, PricingProblem


class NodeHeuristic(Protocol):
    def run(self, node: Node, solution: FractionalSolution, known: Callable[[], Start]) -> None:
        """Perhaps offer better plans, at a node whose LP over the `known` batches is solved."""
        ...


@dataclass(frozen=True)
class Parts:
    pricers: Sequence[Pricer]
    cuts: Sequence[CutFamily]
    branching: Sequence[BranchingRule]
    heuristics: Sequence[NodeHeuristic]
    enumeration: bool
    """Whether a node lists its good batches once they are few, and leaves SCIP's tree."""
    strong_branching: bool
    searching: bool
    """Whether heuristics and strong branching may use the search over orders."""
    on_pricing: Callable[[PricingProblem], None] | None = None
    pause: Callable[[], None] = lambda: None
    """Called between two steps of the search. Better plans may be offered meanwhile."""
    thrifty: bool = False
    """Whether pricers are skipped that take more work than they save."""
    before_listing: Callable[[], None] = lambda: None
    """Called before the first list of batches, which a better plan would shorten."""
    around: Callable[[FractionalSolution], Sequence[Decisions] | None] = lambda solution: None
    """For whole batches that are no plan: children of their listed node that rule them out."""
