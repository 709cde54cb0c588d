"""Branching on the number of carts that are filled to some load.

When the orders just overflow some number of carts, a plan has one nearly empty cart or many that
are not quite full. The LP takes a little of each, and no pair of orders tells the two apart.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bpc.branching.rule import Branching
from bpc.relaxation.batch_limits import can_count_loads
from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle

_LEAST_DOUBT = 0.03
_MOST = 5


class LoadBranching:
    name = "load"
    accepts_rivals = True
    """Strong branching weighs its offers against those of the next rule."""

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        oracle = solution.oracle
        if not can_count_loads(oracle):
            return
        loads, load_of = np.unique(solution.members @ oracle.weights, return_inverse=True)
        heavier = solution.values.sum() - np.cumsum(np.bincount(load_of, solution.values))[:-1]
        doubt = np.abs(heavier - np.round(heavier))
        jumps = np.diff(loads)
        for index in np.argsort(-doubt * jumps, kind="stable")[:_MOST]:
            if doubt[index] > _LEAST_DOUBT:
                row = carts_filled_to(int(loads[index] + loads[index + 1] + 1) // 2, oracle)
                fewer = math.floor(heavier[index])
                yield (
                    Decisions(rows=(replace(row, upper=fewer),)),
                    Decisions(rows=(replace(row, lower=fewer + 1),)),
                )


def carts_filled_to(load: int, oracle: Oracle) -> Cut:
    """A row, as yet without sides, that counts them."""
    return Cut(tuple(range(oracle.order_count)), tuple(oracle.weights.tolist()), (load,))
