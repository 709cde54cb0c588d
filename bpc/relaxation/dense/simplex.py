"""A dual simplex method with a dense inverse, for LPs of a few hundred rows.

Bases of set partitioning have nearly full inverses, so sparse factors save nothing, and a dense
update runs in vector lanes. No bound rests on this: callers prove theirs from the duals.

The LP is `minimise cost x` with `A x = 0`. Its first variables are the rows' activities, with the
column `-1` in their row. Every variable has two finite bounds. So any basis is dual feasible once
each nonbasic variable is at the right one, and new columns need no primal method.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import approximate, inlined, kernel
from pricing.kernels.records import Record

OPTIMAL, AT_LIMIT, UNFINISHED = range(3)

_FEASIBLE, _SMALLEST_PIVOT, _NEGLIGIBLE = 1e-7, 1e-6, 1e-12
_DUAL_FEASIBLE = 1e-10  # costs are scaled to about one


class Simplex(Record):
    # By variable.
    first: Ints  # where its entries begin; one extra
    cost: Floats
    lower: Floats
    upper: Floats
    value: Floats
    # By entry of the matrix.
    row: NDArray[np.uint32]
    entry: Floats
    # By row, or by place in the basis.
    basic: Ints
    inverse: Floats
    norms: Floats  # squared, of the inverse's rows: the steepest edge is chosen by them
    duals: Floats
    # Scratch, by variable and by row.
    scratch: Floats
    candidates: Ints
    column: Floats


_REDUCED, _DIRECTION, _ALONG, _RATIO = range(4)  # rows of `scratch`
_ENTERING, _PIVOT_ROW, _SHIFT = range(3)  # rows of `column`


def build_simplex(lower: Floats, upper: Floats) -> Simplex:
    """An LP with these bounds on its rows, and no columns yet."""
    rows = len(lower)
    return Simplex(
        first=np.arange(rows + 1, dtype=np.int64),
        cost=np.zeros(rows),
        lower=lower,
        upper=upper,
        value=lower.copy(),
        row=np.arange(rows, dtype=np.uint32),
        entry=np.full(rows, -1.0),
        basic=np.arange(rows, dtype=np.int64),
        inverse=np.diag(np.full(rows, -1.0)),
        norms=np.ones(rows),
        duals=np.zeros(rows),
        scratch=np.zeros((4, rows)),
        candidates=ints(rows),
        column=np.zeros((3, rows)),
    )


def with_columns(
    lp: Simplex, matrix: Ints | Floats, cost: Floats, lower: Floats, upper: Floats
) -> Simplex:
    """The LP with a variable more for each row of `matrix`. It takes over the basis of `lp`."""
    places = np.flatnonzero(matrix != 0)
    column, row = np.divmod(places, matrix.shape[1])
    ends = np.searchsorted(column, np.arange(len(matrix)), "right")
    variables = len(lp.cost) + len(matrix)
    return replace(
        lp,
        first=np.concatenate([lp.first, lp.first[-1] + ends]),
        cost=np.concatenate([lp.cost, cost]),
        lower=np.concatenate([lp.lower, lower]),
        upper=np.concatenate([lp.upper, upper]),
        value=np.concatenate([lp.value, lower]),
        row=np.concatenate([lp.row, row.astype(np.uint32)]),
        entry=np.concatenate([lp.entry, matrix.ravel()[places]]),
        scratch=np.zeros((4, variables)),
        candidates=ints(variables),
    )


def copy_of(lp: Simplex) -> Simplex:
    """The same LP with bounds and a basis of its own."""
    return replace(lp, **{name: getattr(lp, name).copy() for name in _CHANGING})


def reset(copy: Simplex, lp: Simplex) -> None:
    for name in _CHANGING:
        np.copyto(getattr(copy, name), getattr(lp, name))


_CHANGING = "lower", "upper", "value", "basic", "inverse", "norms", "duals"


@kernel
def solve(
    lp: Simplex, entering: Ints, leaving: Ints, most_pivots: int, limit: float
) -> tuple[int, int, float]:
    """Pivot until the objective is optimal or reaches `limit`, as an infeasible LP's does.

    First the variables `entering` replace those at the places `leaving`, as far as they are
    independent. Returns the status, the number of pivots and the objective.
    """
    _exchange(lp, entering, leaving)
    objective = _refresh(lp)
    for pivots in range(most_pivots):
        place, excess = _choose_leaving(lp)
        if place < 0 or objective >= limit:
            return (OPTIMAL if objective < limit else AT_LIMIT), pivots, objective
        sign = 1.0 if excess > 0 else -1.0
        count = _list_candidates(lp, place, sign)
        slope, step, flips, variable = abs(excess), 0.0, 0, -1
        # The long step: a candidate that cannot remove the excess only moves to its other bound.
        while variable < 0:
            ratio = _move_least_ratio(lp, flips, count)
            if not objective + slope * (ratio - step) < limit:  # also if it is NaN
                _subtract(lp.duals, -sign * (step + (limit - objective) / slope), lp.inverse[place])
                return AT_LIMIT, pivots, limit
            objective, step = objective + slope * (ratio - step), ratio
            other = lp.candidates[flips]
            slope -= abs(lp.scratch[_ALONG, other]) * (lp.upper[other] - lp.lower[other])
            if slope > _FEASIBLE:
                flips += 1
            else:
                variable = other
        _subtract(lp.duals, -sign * step, lp.inverse[place])
        _subtract(lp.scratch[_REDUCED], sign * step, lp.scratch[_ALONG])
        if flips:
            _flip(lp, flips)
        _enter(lp, variable, place, sign, step)
    return UNFINISHED, most_pivots, objective


@inlined
def _exchange(lp: Simplex, entering: Ints, leaving: Ints) -> None:
    left = len(leaving)
    for variable in entering:
        _express(lp, variable)
        best, largest = -1, _SMALLEST_PIVOT
        for index in range(left):
            if abs(lp.column[_ENTERING, leaving[index]]) > largest:
                best, largest = index, abs(lp.column[_ENTERING, leaving[index]])
        if best >= 0:
            _pivot(lp, variable, leaving[best])
            left -= 1
            leaving[best] = leaving[left]


@inlined
def _refresh(lp: Simplex) -> float:
    """Compute duals and values from the inverse. Returns the objective."""
    reduced, direction, shift = lp.scratch[_REDUCED], lp.scratch[_DIRECTION], lp.column[_SHIFT]
    for place in range(len(lp.basic)):
        lp.duals[place] = shift[place] = 0.0
    for variable in range(len(lp.cost)):
        direction[variable] = 1.0
    for place in range(len(lp.basic)):
        _subtract(lp.duals, -lp.cost[lp.basic[place]], lp.inverse[place])
        direction[lp.basic[place]] = lp.value[lp.basic[place]] = 0.0
    objective = 0.0
    for variable in range(len(lp.cost)):
        if direction[variable] != 0:
            price = reduced[variable] = lp.cost[variable] - _product(lp, variable, lp.duals)
            was_up = lp.value[variable] >= lp.upper[variable]
            up = price < (10 * _DUAL_FEASIBLE if was_up else -10 * _DUAL_FEASIBLE)
            _put_at_bound(lp, variable, up)
            objective += price * lp.value[variable]
            if lp.value[variable] != 0:
                _add_to_shift(lp, variable, lp.value[variable])
    _shift_basics(lp)
    return objective


@inlined
def _choose_leaving(lp: Simplex) -> tuple[int, float]:
    """The place, and by how much its variable exceeds a bound; negative for the lower."""
    chosen, chosen_excess, steepest = -1, 0.0, 0.0
    for place in range(len(lp.basic)):
        variable = lp.basic[place]
        value = lp.value[variable]
        excess = value - min(max(value, lp.lower[variable]), lp.upper[variable])
        if excess * excess > steepest * lp.norms[place] and abs(excess) > _FEASIBLE:
            chosen, chosen_excess, steepest = place, excess, excess * excess / lp.norms[place]
    return chosen, chosen_excess


@inlined
def _list_candidates(lp: Simplex, place: int, sign: float) -> int:
    """The variables that can move the one at `place` towards its bound, with their ratios."""
    reduced, direction, along = lp.scratch[_REDUCED], lp.scratch[_DIRECTION], lp.scratch[_ALONG]
    count = 0
    for variable in range(len(lp.cost)):
        if direction[variable] != 0:
            along[variable] = _product(lp, variable, lp.inverse[place])
            pull = along[variable] * sign * direction[variable]
            # The addend favours large pivots among equal ratios.
            distance = max(0.0, reduced[variable] * direction[variable]) + _DUAL_FEASIBLE
            lp.candidates[count], lp.scratch[_RATIO, count] = variable, distance / pull
            count += pull > _SMALLEST_PIVOT
    return count


@inlined
def _move_least_ratio(lp: Simplex, start: int, end: int) -> float:
    """Swap the candidate with the least ratio to `start`. Returns that ratio."""
    if start == end:
        return np.inf
    ratios, best = lp.scratch[_RATIO], start
    least = ratios[start]
    for index in range(start + 1, end):
        if ratios[index] < least:
            best, least = index, ratios[index]
    variable = lp.candidates[best]
    lp.candidates[best], ratios[best] = lp.candidates[start], ratios[start]
    lp.candidates[start] = variable
    distance = max(0.0, lp.scratch[_REDUCED, variable] * lp.scratch[_DIRECTION, variable])
    return float(distance / abs(lp.scratch[_ALONG, variable]))


@inlined
def _flip(lp: Simplex, flips: int) -> None:
    for variable in lp.candidates[:flips]:
        before = lp.value[variable]
        _put_at_bound(lp, variable, lp.scratch[_DIRECTION, variable] > 0)
        _add_to_shift(lp, variable, lp.value[variable] - before)
    _shift_basics(lp)


@inlined
def _enter(lp: Simplex, variable: int, place: int, sign: float, step: float) -> None:
    leaving = lp.basic[place]
    before = lp.value[leaving]
    _express(lp, variable)
    bound = lp.upper[leaving] if sign > 0 else lp.lower[leaving]
    move = (before - bound) / lp.column[_ENTERING, place]
    for other in range(len(lp.basic)):
        lp.value[lp.basic[other]] -= move * lp.column[_ENTERING, other]
    lp.value[variable] += move
    lp.scratch[_DIRECTION, variable] = 0.0
    lp.scratch[_REDUCED, leaving] = -sign * step
    _put_at_bound(lp, leaving, sign > 0)
    _pivot(lp, variable, place)


@inlined
def _put_at_bound(lp: Simplex, variable: int, up: bool) -> None:
    lp.value[variable] = lp.upper[variable] if up else lp.lower[variable]
    movable = lp.lower[variable] < lp.upper[variable]
    lp.scratch[_DIRECTION, variable] = movable * (-1.0 if up else 1.0)


@inlined
def _product(lp: Simplex, variable: int, by_row: Floats) -> float:
    total = 0.0
    for entry in range(lp.first[variable], lp.first[variable + 1]):
        total += by_row[lp.row[entry]] * lp.entry[entry]
    return total


@inlined
def _express(lp: Simplex, variable: int) -> None:
    """The variable's column in terms of the basis."""
    for place in range(len(lp.basic)):
        lp.column[_ENTERING, place] = _product(lp, variable, lp.inverse[place])


@inlined
def _add_to_shift(lp: Simplex, variable: int, change: float) -> None:
    for entry in range(lp.first[variable], lp.first[variable + 1]):
        lp.column[_SHIFT, lp.row[entry]] += change * lp.entry[entry]


@approximate
def _shift_basics(lp: Simplex) -> None:
    """Let the basic variables make up for the shift in the rows, and clear it."""
    shift = lp.column[_SHIFT]
    for place in range(len(shift)):
        total = 0.0
        for row in range(len(shift)):
            total += lp.inverse[place, row] * shift[row]
        lp.value[lp.basic[place]] -= total
    for row in range(len(shift)):
        shift[row] = 0.0


@approximate
def _pivot(lp: Simplex, variable: int, place: int) -> None:
    """Working from a copy of the pivot row lets the compiler use vectors."""
    pivot_row, column = lp.column[_PIVOT_ROW], lp.column[_ENTERING]
    scale = 1 / column[place]
    for row in range(len(pivot_row)):
        pivot_row[row] = lp.inverse[place, row] * scale
        lp.inverse[place, row] = 0.0
    column[place], lp.basic[place] = -1.0, variable
    for other in range(len(column)):
        if abs(column[other]) > _NEGLIGIBLE:
            lp.norms[other] = _subtract(lp.inverse[other], column[other], pivot_row)


@approximate
def _subtract(target: Floats, factor: float, source: Floats) -> float:
    """Returns the target's new squared norm."""
    norm = 0.0
    for index in range(len(target)):
        entry = target[index] - factor * source[index]
        target[index] = entry
        norm += entry * entry
    return norm
