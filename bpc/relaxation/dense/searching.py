"""Solves an LP whose pool is incomplete, with a few quick searches for what it lacks.

The value proves nothing. It guides dives and strong branching.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.node import DualBound
from pricing.kernels.arrays import Flags, Ints
from pricing.problem import PricingProblem
from pricing.searches import enumerate_batches, sample_batches
from pricing.tally import Tally

_SEARCHES, _SEARCH_WORK = 4, 30
_RADIUS = 0.08  # of a mean tour
_THOROUGH_POOL, _THOROUGH_WORK = 5000, 1e8


@dataclass(frozen=True)
class Scope:
    """The orders that the searches leave out, and a test for the batches that they may add."""

    taken: Flags
    allow: Callable[[Ints], Flags]


def solve_with_searches(
    master: LinearMaster,
    guide: PricingProblem,
    cutoff: float,
    tally: Tally,
    scope: Scope | None = None,
    thorough: bool = False,
) -> DualBound | None:
    """The first search goes by `guide`, the duals of a like LP: those of a starved one mislead."""
    problem, duals = replace(guide, decisions=master.decisions), None
    radius = _RADIUS * cutoff / max(1, master.decisions.min_batches)
    for _ in range(_SEARCHES):
        problem = problem.binding().without(scope.taken) if scope else problem.binding()
        if duals is not None:
            harvest = sample_batches(problem, -1e-3 * radius, width=2, quota=10)
        elif thorough:
            most, evaluations = _THOROUGH_POOL, 20 * _THOROUGH_POOL
            harvest = enumerate_batches(
                problem, 2 * radius, most, evaluations, False, _THOROUGH_WORK
            )
        else:
            harvest = sample_batches(problem, radius, width=2, quota=30)
        tally.work += _SEARCH_WORK + harvest.work
        found = harvest.pool.select(scope.allow(harvest.pool.batches)) if scope else harvest.pool
        if not master.add_batches(found) and duals is not None:
            break
        if (duals := master.solve(cutoff)) is None:
            break
        problem = duals.problem
    return duals
