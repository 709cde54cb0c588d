"""The searches by name, with their kernels loaded."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from bpc.operations.delivery.ils import plan_jointly
from bpc.operations.delivery.plan import Plan
from bpc.operations.delivery.problem import Problem
from bpc.operations.delivery.sequential import plan_sequentially
from bpc.running.incumbent import Incumbent
from bpc.running.warm_up import load_kernels

Search = Callable[[Problem, Incumbent[Plan], int], None]
"""Offers at least one plan. The last argument is the seed."""

_SEARCHES: dict[str, Search] = {"ils": plan_jointly, "sequential": plan_sequentially}


@cache
def loaded_search(method: str) -> Search:
    load_kernels(partial(_deliver_one_late_order, _SEARCHES[method]), "the delivery planner")
    return _SEARCHES[method]


def _deliver_one_late_order(search: Search) -> None:
    problem = Problem(np.ones(1), np.zeros(1), np.zeros(2), np.zeros(2), 1, 1, 0.0, 0.0, 1.0)
    search(problem, Incumbent(None), 0)
