"""A small dense copy of a node's LP, to estimate what ruling out batches would cost.

Strong branching solves dozens of LPs at each node, and only to compare them. On a few hundred
columns in single precision, a pivot takes a fraction of SCIP's time. No bound rests on this.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pricing.arrays import Flags, Ints
from pricing.bitsets import to_flags
from pricing.compilation import approximate, inlined, kernel
from pricing.cut import count_steps
from pricing.pool import Pool
from pricing.problem import PricingProblem

Singles = NDArray[np.float32]

_FEASIBLE, _SMALLEST_PIVOT = 1e-3, 1e-3


class Sketch:
    """The LP over `columns` with the problem's cuts. Its costs are the reduced costs."""

    def __init__(self, problem: PricingProblem, columns: Pool, gap: float) -> None:
        count, limits = problem.oracle.order_count, problem.decisions
        counts_up = problem.batch_dual >= 0 or limits.max_batches > count
        duals = np.append(problem.batch_dual, problem.cut_duals)
        cuts = zip(problem.cuts, problem.cut_duals, strict=True)
        from_below = [dual > 0 or cut.upper == math.inf for cut, dual in cuts]
        signs = np.where([counts_up, *from_below], 1, -1)
        sides: list[float] = [limits.min_batches if counts_up else limits.max_batches]
        sides += [
            c.lower if s > 0 else c.upper for c, s in zip(problem.cuts, signs[1:], strict=True)
        ]

        # Each row starts with an artificial variable in the basis; each inequality has a slack.
        rows, batches = count + len(signs), len(columns)
        tableau = np.zeros((rows + 1, batches + len(signs) + 1), np.float32)
        tableau[:count, :batches] = to_flags(columns.batches, count).T
        tableau[count, :batches] = 1
        tableau[count + 1 : rows, :batches] = count_steps(problem.steps, columns.batches).T
        tableau[count:rows, batches:-1] = np.diag(-signs)
        tableau[:rows, -1] = [1] * count + sides
        reduced = problem.reduce(columns.batches, columns.costs)
        tableau[rows, :-1] = np.append(np.maximum(reduced, 0), np.abs(duals)) / gap

        variables = batches + len(signs)
        self._banned = np.arange(variables + rows) >= variables
        self._basic = np.arange(variables, variables + rows, dtype=np.int64)
        self._nonbasic = np.arange(variables, dtype=np.int64)
        self._norms = np.square(tableau).sum(axis=1) + 1
        self._pivot_row = np.zeros(variables + 1, np.float32)
        self._tableau = tableau
        self._value = _dual_simplex(
            tableau,
            self._pivot_row,
            self._basic,
            self._nonbasic,
            self._norms,
            self._banned,
            10 * rows,
            math.inf,
        )

    def rise(self, ruled_out: Flags, pivots: int) -> float:
        """The share of the gap, up to 1, that the LP closes without those columns."""
        banned = self._banned.copy()
        banned[: len(ruled_out)] = ruled_out
        tableau, norms = self._tableau.copy(), self._norms.copy()
        basic, nonbasic = self._basic.copy(), self._nonbasic.copy()
        value = _dual_simplex(
            tableau, self._pivot_row, basic, nonbasic, norms, banned, pivots, self._value + 1
        )
        return value - self._value if value - self._value < 1 else 1.0  # also if it is NaN


@kernel
def _dual_simplex(
    tableau: Singles,
    pivot_row: Singles,
    basic: Ints,
    nonbasic: Ints,
    norms: Singles,
    banned: Flags,
    pivots: int,
    enough: float,
) -> float:
    """The last row holds the reduced costs, the last column the basic variables' values."""
    rows, columns = len(basic), len(nonbasic)
    for _ in range(pivots):
        leaving, worst = -1, 0.0
        for row in range(rows):
            value = tableau[row, columns]
            infeasible = value < -_FEASIBLE or (value > _FEASIBLE and banned[basic[row]])
            if infeasible and value * value > worst * norms[row]:
                leaving, worst = row, value * value / norms[row]
        if leaving < 0 or -tableau[rows, columns] >= enough:
            break
        sign = 1.0 if tableau[leaving, columns] > 0 else -1.0
        entering, least = -1, np.inf
        for column in range(columns):
            entry = sign * tableau[leaving, column]
            # The addend favours large pivots among equal ratios.
            cost = max(0.0, tableau[rows, column]) + 1e-5
            if cost < least * entry and entry > _SMALLEST_PIVOT and not banned[nonbasic[column]]:
                entering, least = column, cost / entry
        if entering < 0:
            return np.inf
        _pivot(tableau, pivot_row, norms, leaving, entering)
        basic[leaving], nonbasic[entering] = nonbasic[entering], basic[leaving]
    return float(-tableau[rows, columns])


@inlined
def _pivot(
    tableau: Singles, pivot_row: Singles, norms: Singles, leaving: int, entering: int
) -> None:
    """Working from a copy of the pivot row lets the compiler use vectors."""
    inverse = np.float32(1) / tableau[leaving, entering]
    tableau[leaving, entering] = 1
    for column in range(len(pivot_row)):
        pivot_row[column] = tableau[leaving, column] * inverse
        tableau[leaving, column] = 0
    for index in range(len(tableau)):
        row = tableau[index]
        factor = np.float32(-1) if index == leaving else row[entering]
        if abs(factor) > 1e-4:
            row[entering] = 0
            norms[index] = _subtract(row, factor, pivot_row)


@approximate
def _subtract(row: Singles, factor: np.float32, pivot_row: Singles) -> np.float32:
    """Returns the row's new squared norm, by which the steepest edge is chosen."""
    norm = np.float32(1)
    for column in range(len(row)):
        entry = row[column] - factor * pivot_row[column]
        row[column] = entry
        norm += entry * entry
    return norm
