"""The baselines by name. Importing one declares its kernels, so only a run that uses it does."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bpc.running.run import Method

BASELINES = ("single-order", "fcfs", "seed", "savings", "ils")
FIXED_BINS = "fixed-bins"  # the method auto, on another instance
CUT_SHORT = "cut short"
"""The component that completes the plan when a construction or a first descent runs out of time."""


def baseline(name: str, seed: int) -> "Method":
    module = name.replace("-", "_")
    return partial(
        getattr(import_module(f"bpc.heuristics.baselines.{module}"), f"solve_{module}"), seed
    )
