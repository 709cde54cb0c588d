"""Branching on whether two orders share a batch (Ryan & Foster 1981)."""

from collections.abc import Iterator

import numpy as np

from bpc.branching.rule import Branching
from bpc.solution import FractionalSolution
from pricing.decisions import Decisions


class RyanFosterBranching:
    """Prefers heavy orders that are together about half the time."""

    name = "ryan-foster"

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        oracle = solution.oracle
        group_of = solution.decisions.groups(oracle.order_count)
        leaders = np.unique(group_of)
        weights = np.bincount(group_of, oracle.weights + 1e-3)[leaders]
        together = np.triu(solution.togetherness[np.ix_(leaders, leaders)], 1)
        doubt = np.minimum(together, 1 - together)
        firsts, seconds = np.nonzero(doubt > min(1e-4, doubt.max() / 2))
        scores = doubt[firsts, seconds] * (weights[firsts] + weights[seconds])
        for index in np.argsort(-scores, kind="stable"):
            pair = int(leaders[firsts[index]]), int(leaders[seconds[index]])
            yield Decisions(together=(pair,)), Decisions(apart=(pair,))
