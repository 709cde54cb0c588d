"""Exact joint order batching and picker routing.

    instance = bpc.read("orders.txt")
    result = bpc.solve(instance, time_limit=60)

The names in `__all__` are the public API; everything else is private.
"""

import bpc.shadowing as _shadowing  # noqa: F401  (must run before our other packages are imported)
from bpc.check import CheckError, check
from bpc.plan_file import read_plan
from bpc.profitable import BestBatch, best_batch
from bpc.result import Batch, Pick, Progress, Result
from bpc.route import route
from bpc.solve import solve
from bpc.state_space import StateSpace, state_space
from instances import InputError, Instance, Layout, Location, Order, example, generate, read, write

__version__ = "0.1.0"

__all__ = [
    "Batch",
    "BestBatch",
    "CheckError",
    "InputError",
    "Instance",
    "Layout",
    "Location",
    "Order",
    "Pick",
    "Progress",
    "Result",
    "StateSpace",
    "best_batch",
    "check",
    "example",
    "generate",
    "read",
    "read_plan",
    "route",
    "solve",
    "state_space",
    "write",
]
