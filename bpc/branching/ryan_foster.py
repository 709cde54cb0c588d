"""Branching on whether two orders share a batch (Ryan & Foster 1981)."""

from collections.abc import Iterator

import numpy as np

from bpc.branching.rule import Branching
from bpc.relaxation.solution import FractionalSolution
from pricing.decisions import Decisions
from pricing.kernels.arrays import Floats

_BY_DUAL = 0.9


class RyanFosterBranching:
    """Prefers dear orders that are together about half the time."""

    name = "ryan-foster"

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        oracle = solution.oracle
        group_of = solution.decisions.groups(oracle.order_count)
        leaders = np.unique(group_of)
        weights = np.bincount(group_of, _importance(solution))[leaders]
        together = np.triu(solution.togetherness[np.ix_(leaders, leaders)], 1)
        doubt = np.minimum(together, 1 - together)
        firsts, seconds = np.nonzero(doubt > min(1e-4, doubt.max() / 2))
        scores = doubt[firsts, seconds] * weights[firsts] * weights[seconds]
        for index in np.argsort(-scores, kind="stable"):
            pair = int(leaders[firsts[index]]), int(leaders[seconds[index]])
            yield Decisions(together=(pair,)), Decisions(apart=(pair,))


def _importance(solution: FractionalSolution) -> Floats:
    """Orders with low duals only fill carts up, and others would take their place."""
    weights = solution.oracle.weights / solution.oracle.weights.mean()
    duals = np.zeros(len(weights)) if solution.duals is None else np.maximum(solution.duals, 0)
    shares: Floats = _BY_DUAL * duals / max(duals.mean(), 1e-9) + (1 - _BY_DUAL) * weights
    return shares + 1e-3
