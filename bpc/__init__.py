"""Exact joint order batching and picker routing.

    instance = bpc.read("orders.txt")
    result = bpc.solve(instance, time_limit=60)

The names in `__all__` are the public API; everything else is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

import bpc.starting as _starting  # noqa: F401  # isort: skip  (first: the rest takes a while)
import bpc.shadowing as _shadowing  # noqa: F401  (must run before our other packages are imported)
from bpc import plot
from bpc.checker.check import CheckError, check
from bpc.comparison.compare import compare
from bpc.comparison.result import Comparison
from bpc.operations.blocking.front import blocking
from bpc.operations.delivery.deliver import deliver
from bpc.operations.recipes import generate
from bpc.operations.tardiness.schedule import schedule
from bpc.plans.plan_file import read_plan
from bpc.plans.result import Batch, BestBatch, Pick, Progress, Result
from bpc.report.folder import write_report
from bpc.solve import solve
from bpc.tours.best_batch import best_batch
from bpc.tours.route import route
from bpc.tours.route_model import RouteModel, route_model
from bpc.tours.state_space import StateSpace, state_space
from instances import Boxes, InputError, Instance, Layout, Location, Order, example, read, write
from instances.floors.from_python import floor_plan
from instances.parking import Parking
from instances.shift import Fleet, Shift
from pricing.errors import PluginError

if _TYPE_CHECKING:
    from bpc.plugins.testbench.enumeration_check import check_pricer
    from bpc.plugins.testbench.replay import read_recording, replay
    from bpc.plugins.testbench.report import PricerReport
    from bpc.relaxation.solution import FractionalSolution
    from pricing.cut import Cut
    from pricing.decisions import Decisions
    from pricing.features import Features
    from pricing.problem import PricingProblem, PricingResult
    from pricing.tour_length import tour_length
else:
    # These need numba, which takes a second to load, so they wait until they are asked for.
    _LAZY = {
        "Cut": "pricing.cut",
        "Decisions": "pricing.decisions",
        "Features": "pricing.features",
        "FractionalSolution": "bpc.relaxation.solution",
        "PricerReport": "bpc.plugins.testbench.report",
        "PricingProblem": "pricing.problem",
        "PricingResult": "pricing.problem",
        "check_pricer": "bpc.plugins.testbench.enumeration_check",
        "read_recording": "bpc.plugins.testbench.replay",
        "replay": "bpc.plugins.testbench.replay",
        "tour_length": "pricing.tour_length",
    }

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'bpc' has no attribute {name!r}")
        return getattr(_import_module(_LAZY[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})


__version__ = "1.1.0"

__all__ = [
    "Batch",
    "BestBatch",
    "Boxes",
    "CheckError",
    "Comparison",
    "Cut",
    "Decisions",
    "Features",
    "Fleet",
    "FractionalSolution",
    "InputError",
    "Instance",
    "Layout",
    "Location",
    "Order",
    "Parking",
    "Pick",
    "PluginError",
    "PricerReport",
    "PricingProblem",
    "PricingResult",
    "Progress",
    "Result",
    "RouteModel",
    "Shift",
    "StateSpace",
    "best_batch",
    "blocking",
    "check",
    "check_pricer",
    "compare",
    "deliver",
    "example",
    "floor_plan",
    "generate",
    "plot",
    "read",
    "read_plan",
    "read_recording",
    "replay",
    "route",
    "route_model",
    "schedule",
    "solve",
    "state_space",
    "tour_length",
    "write",
    "write_report",
]
