"""The master's linear relaxation on its own, for heuristics that must not disturb SCIP's tree."""

from typing import Any

import numpy as np
from pyscipopt import LP

from bpc.master.restricted import count_multiples, objective_scale
from pricing.arrays import Floats
from pricing.bitsets import pack, singletons, to_flags, unpack
from pricing.cut import count_steps
from pricing.pool import Pool
from pricing.problem import PricingProblem


class LinearMaster:
    """Has the cuts and the least batch count of `like`. Single orders keep it feasible.

    Column 0 is the batch count. It stands in `columns` as an empty batch.
    """

    def __init__(self, like: PricingProblem, columns: Pool) -> None:
        self.oracle, self._like = like.oracle, like
        self.value, self.pivots = 0.0, 0
        self._scale = objective_scale(self.oracle, columns)
        self._multiples = count_multiples(like.cuts, self.oracle)
        self._lp: Any = LP()
        count, infinity = self.oracle.order_count, self._lp.infinity()
        lower = [1.0] * count + [0.0] + [max(cut.lower, -infinity) for cut in like.cuts]
        upper = [1.0] * count + [0.0] + [min(cut.upper, infinity) for cut in like.cuts]
        self._lp.addRows([[] for _ in lower], lower, upper)
        in_cuts = [(count + 1 + cut, 1.0) for cut in np.flatnonzero(self._multiples).tolist()]
        self._lp.addCol([(count, -1.0), *in_cuts], lb=like.decisions.min_batches)
        self.columns = Pool(pack([()], count), np.zeros(1))
        self._known: set[bytes] = set()
        alone = singletons(count)
        self._add(Pool(alone, self.oracle.costs(unpack(alone))).joined(columns))

    def solve(self, pool: Pool) -> PricingProblem | None:
        """Price from the pool until nothing improves. Returns the last duals."""
        count, bounds_changed = self.oracle.order_count, True
        while not self.oracle.deadline.expired:
            self.value = self._lp.solve(dual=bounds_changed) * self._scale
            self.pivots += self._lp.getNIterations()
            if not self._lp.isOptimal():
                break
            duals, bounds_changed = np.array(self._lp.getDual()) * self._scale, False
            cut_duals = duals[count + 1 :]
            batch_dual = duals[count] - cut_duals[self._multiples].sum()
            problem = self._like.with_duals(duals[:count], batch_dual, cut_duals)
            if not self._add(pool.improving(problem)[0]):
                return problem
        return None

    def values(self) -> Floats:
        values = np.array(self._lp.getPrimal())
        values[0] = 0.0
        return values

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        self._lp.chgBound(column, lower, min(upper, self._lp.infinity()))

    def _add(self, pool: Pool) -> int:
        keys = {batch.tobytes(): index for index, batch in enumerate(pool.batches)}
        rows = [index for key, index in keys.items() if key not in self._known]
        if rows:
            new = pool.select(np.array(rows, np.int64))
            self._known.update(keys)
            in_orders = to_flags(new.batches, self.oracle.order_count)
            in_cuts = count_steps(self._like.steps, new.batches) - self._multiples
            self._lp.addCols(
                _sparse(np.hstack([in_orders, np.ones((len(new), 1)), in_cuts])),
                (new.costs / self._scale).tolist(),
            )
            self.columns = self.columns.joined(new)
        return len(rows)


def _sparse(matrix: Floats) -> list[list[tuple[int, float]]]:
    """Each row's entries that are not zero, with their places."""
    rows, places = np.nonzero(matrix)
    entries = list(zip(places.tolist(), matrix[rows, places].tolist(), strict=True))
    ends = np.cumsum(np.count_nonzero(matrix, axis=1)).tolist()
    return [entries[start:end] for start, end in zip([0, *ends], ends, strict=False)]
