"""The choices within the exact method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.plugins import catalogue
from bpc.plugins.guarded_heuristic import GuardedHeuristic
from pricing.problem import Pricer, PricingProblem


@dataclass(frozen=True)
class Settings:
    """Any choice here proves the same optimum, only not as fast."""

    pricers: Sequence[Pricer] = field(default_factory=lambda: catalogue.pricing_hierarchy(None))
    cuts: Sequence[CutFamily] = field(default_factory=lambda: catalogue.cut_families(None))
    branching: Sequence[BranchingRule] = field(
        default_factory=lambda: catalogue.branching_rules(None)
    )
    enumeration: bool = True
    heuristics: bool = True
    strong_branching: bool = True
    shortcuts: bool = False
    """Whether bounds may be proven without the master, and so without these parts."""
    seed: int = 0
    on_pricing: Callable[[PricingProblem], None] | None = None
    has_parts: bool = False
    """Whether the user has chosen parts, or records the pricing."""
    own_heuristics: Sequence[GuardedHeuristic] = ()
    most_work: float = math.inf
    """After so much, the proof is given up."""
