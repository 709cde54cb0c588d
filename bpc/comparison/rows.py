"""The ways of planning that a comparison sets side by side."""

from dataclasses import dataclass

from bpc.plans.result import Result

CURRENT, REROUTED, JOINT = "current", "s-shape-rerouted", "joint"
IN_SEQUENCE = "sequence"
"""The best batches for pickers who follow the bins' sequence numbers."""


@dataclass(frozen=True)
class Row:
    """`saving` is the share of this plan's length that the joint plan saves.

    A method that was `cut_short` would have done better with more time.
    """

    name: str
    result: Result
    saving: float | None
    cut_short: bool = False

    @property
    def cost(self) -> float | None:
        return self.result.cost
