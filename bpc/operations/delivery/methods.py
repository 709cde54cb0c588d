"""The searches by name, with their kernels loaded."""

from collections.abc import Callable
from functools import cache

import numpy as np

from bpc.operations.delivery.ils import plan_jointly
from bpc.operations.delivery.plan import Plan
from bpc.operations.delivery.problem import Problem
from bpc.operations.delivery.sequential import plan_sequentially
from bpc.running.incumbent import Incumbent
from bpc.running.warm_up import loading_kernels
from pricing.deadline import Deadline

Search = Callable[[Problem, Incumbent[Plan], int], None]
"""Offers at least one plan. The last argument is the seed."""

_SEARCHES: dict[str, Search] = {"ils": plan_jointly, "sequential": plan_sequentially}


@cache
def loaded_search(method: str) -> Search:
    problem = Problem(np.ones(1), np.zeros(1), np.zeros(2), np.zeros(2), 1, 1, 0.0, 0.0, 1.0)
    with loading_kernels():
        _SEARCHES[method](problem, Incumbent(Deadline()), 0)  # one late order
    return _SEARCHES[method]
