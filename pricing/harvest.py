"""What a search for batches brings back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from pricing.finds import DROPPED, END, Finds
from pricing.kernels.arrays import Floats
from pricing.pool import Pool
from pricing.problem import PricingProblem


@dataclass(frozen=True)
class Harvest:
    pool: Pool
    reduced: Floats
    finished: bool
    """The search ran to its end, so no batch outside the pool is better than one in it."""
    complete: bool
    """The pool also had room for every batch below the threshold."""
    evaluations: int
    effort: int = 0
    """See `Oracle.work`."""

    @property
    def work(self) -> int:
        """See `Tally.work`."""
        return max(self.evaluations // 20, self.effort // 10_000)


def harvest_of(
    problem: PricingProblem, finds: Finds, finished: bool, evaluations: int, effort: int = 0
) -> Harvest:
    end, unit = finds.counts[END], problem.oracle.unit
    # A tour cut short by the deadline may have pruned wrongly.
    finished = finished and not problem.deadline.expired
    return Harvest(
        Pool(finds.batches[:end].copy(), finds.length[:end].astype(np.float64) * unit),
        finds.reduced[:end] * unit,
        finished,
        complete=finished and not finds.counts[DROPPED],
        evaluations=evaluations,
        effort=effort,
    )


def joined(parts: Sequence[Harvest]) -> Harvest:
    return Harvest(
        reduce(Pool.joined, (part.pool for part in parts)),
        np.concatenate([part.reduced for part in parts]),
        finished=all(part.finished for part in parts),
        complete=all(part.complete for part in parts),
        evaluations=sum(part.evaluations for part in parts),
        effort=max(part.effort for part in parts),
    )
