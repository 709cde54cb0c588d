"""Branching on the number of batches."""

import math
from collections.abc import Iterator

from bpc.branching.rule import Branching
from bpc.relaxation.solution import FractionalSolution
from pricing.decisions import Decisions


class BatchCountBranching:
    name = "batch-count"

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        count = float(solution.values.sum())
        if abs(count - round(count)) > 1e-3:
            yield Decisions(max_batches=math.floor(count)), Decisions(min_batches=math.ceil(count))
