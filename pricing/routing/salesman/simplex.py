"""The dual simplex method for a tour's program, with steepest edges and an explicit inverse.

Its rounding errors can cost time, but no proof: bounds are worked out anew from the duals.
"""

import numpy as np

from pricing.kernels.arrays import Floats, Ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import approximate, inlined, routine
from pricing.routing.salesman.program import (
    DEGREES,
    END,
    HANDLE,
    NONBASIC,
    ROOM,
    ROWS,
    STOPS,
    WORDS,
    WORK,
    Program,
    charge,
    note_cuts,
    share,
)

FEASIBLE, AT_LIMIT, BLOCKED, TIRED = range(4)
TINY = 1e-7  # of a value, or of an entry of the tableau

_PATIENCE = 10  # pivots for each row


@routine
def refresh(program: Program, tolerance: float) -> float:
    """After any change to bounds, legs or cuts. Returns the value of the basis."""
    sizes, left = program.sizes, program.column
    note_cuts(program, program.duals)
    for row in range(sizes[ROWS]):
        left[row] = program.wanted[row]
    for variable in range(sizes[END]):
        if program.row_of[variable] != NONBASIC:
            continue
        tail, head = program.tail[variable], program.head[variable]
        is_leg = variable >= sizes[ROOM]
        paid = charge(program, program.duals, tail, head) if is_leg else program.duals[variable]
        reduced = program.reduced[variable] = program.cost[variable] - paid
        is_up = reduced < (tolerance if program.value[variable] > 0 else -tolerance)
        value = program.upper[variable] if is_up else program.lower[variable]
        program.value[variable] = value
        if value and not is_leg:
            left[variable] -= value
        elif value:
            left[tail] -= 1
            left[program.head_row[head]] -= 1
            for cut in range(sizes[ROWS] - sizes[DEGREES]):
                left[sizes[DEGREES] + cut] -= share(program, cut, tail, head)
    for row in range(sizes[ROWS]):
        program.value[program.basic[row]] = _dot(program.inverse[row][: sizes[ROWS]], left)
    sizes[WORK] += sizes[ROWS] ** 2 // 8 + 2 * sizes[END]
    return _dot(program.cost[sizes[ROOM] : sizes[END]], program.value[sizes[ROOM] :])


@routine
def pivot_on(program: Program, objective: float, limit: float) -> int:
    """Until the objective passes the limit, at the latest. If BLOCKED, `entry` has the dual ray."""
    value, basic = program.value, program.basic
    for _ in range(_PATIENCE * program.sizes[ROWS]):
        leaving, excess, steepest = -1, 0.0, 0.0
        for row in range(program.sizes[ROWS]):
            variable = basic[row]
            over = value[variable] - program.upper[variable]
            over = over if over > 0 else min(0.0, value[variable] - program.lower[variable])
            if abs(over) > TINY and over * over > steepest * program.norms[row]:
                leaving, excess, steepest = row, over, over * over / program.norms[row]
        if leaving < 0:
            return FEASIBLE
        entering = _entering(program, leaving, np.sign(excess))
        if entering < 0:
            for row in range(program.sizes[ROWS]):
                program.entry[row] = np.sign(excess) * program.inverse[leaving, row]
            return BLOCKED
        objective += _exchange(program, leaving, entering, excess)
        if objective > limit:
            return AT_LIMIT
    return TIRED


@inlined
def _entering(program: Program, leaving: int, sign: float) -> int:
    sizes = program.sizes
    multipliers = program.inverse[leaving][: sizes[ROWS]]
    note_cuts(program, multipliers)
    for row in range(sizes[ROWS]):
        program.entry[row] = multipliers[row]
    for variable in range(sizes[ROOM], sizes[END]):
        entry = charge(program, multipliers, program.tail[variable], program.head[variable])
        program.entry[variable] = entry
    entering, least, largest = -1, np.inf, 1.0
    for variable in range(sizes[DEGREES], sizes[END]):
        if abs(program.entry[variable]) > TINY and program.row_of[variable] == NONBASIC:
            direction = -1.0 if program.value[variable] > 0 else 1.0
            slope = sign * direction * program.entry[variable]
            if slope > 0 and program.lower[variable] < program.upper[variable]:
                slack = max(0.0, direction * program.reduced[variable])
                if slack * largest < least * slope or (slack == 0 and slope > largest):
                    entering, least, largest = variable, slack, slope
    sizes[WORK] += sizes[END] + sizes[ROWS]
    return entering


@inlined
def _exchange(program: Program, leaving: int, entering: int, excess: float) -> float:
    """Returns the rise of the objective."""
    sizes, column = program.sizes, program.column
    pivot_row = program.inverse[leaving][: sizes[ROWS]]
    pivot, gone = program.entry[entering], program.basic[leaving]
    step, amount = program.reduced[entering] / pivot, excess / pivot
    _add_multiple(program.reduced[: sizes[END]], program.entry, -step)
    _add_multiple(program.duals[: sizes[ROWS]], pivot_row, step)
    _express(program, entering)
    for row in range(sizes[ROWS]):
        if abs(column[row]) > 1e-11 and row != leaving:
            program.value[program.basic[row]] -= amount * column[row]
            changed = program.inverse[row][: sizes[ROWS]]
            program.norms[row] = _add_multiple(changed, pivot_row, -column[row] / pivot)
            sizes[WORK] += 4 + sizes[ROWS] // 10
    for row in range(sizes[ROWS]):
        pivot_row[row] /= pivot
    program.norms[leaving] /= pivot * pivot
    program.value[entering] += amount
    program.value[gone] = program.upper[gone] if excess > 0 else program.lower[gone]
    program.reduced[gone], program.row_of[gone] = -step, NONBASIC
    program.basic[leaving], program.row_of[entering] = entering, leaving
    return float(step * excess)


@inlined
def _express(program: Program, variable: int) -> None:
    """Its column in terms of the basis."""
    sizes, column, inverse = program.sizes, program.column, program.inverse
    rows, room, tail, head = (
        sizes[ROWS],
        sizes[ROOM],
        program.tail[variable],
        program.head[variable],
    )
    if variable < room:
        for row in range(rows):
            column[row] = inverse[row, variable]
        return
    for row in range(rows):
        column[row] = inverse[row, tail] + inverse[row, program.head_row[head]]
    for word in range(sizes[WORDS]):
        cuts = program.cuts_at[tail, word] & program.cuts_at[head, word]
        while cuts:
            cut, cuts = 64 * word + lowest_bit(cuts), cuts & (cuts - 1)
            times = share(program, cut, tail, head)
            for row in range(rows if times else 0):
                column[row] += times * inverse[row, sizes[DEGREES] + cut]


@routine
def add_cut(program: Program, parts: Ints, teeth: int) -> bool:
    """Without teeth it rules out a subtour. If there is no room, it replaces the slackest cut."""
    sizes, row = program.sizes, program.sizes[ROWS]
    if row == sizes[ROOM]:
        row, most = -1, -TINY
        for other in range(sizes[DEGREES], sizes[ROWS]):
            if program.row_of[other] != NONBASIC and program.value[other] > most:
                row, most = other, program.value[other]
        if row < 0:
            return False
    sizes[ROWS] = max(sizes[ROWS], row + 1)
    cut, members, place = row - sizes[DEGREES], 0, program.row_of[row]
    for node in range(sizes[STOPS] + 1):
        words, program.part[node, cut] = program.cuts_at[node], parts[node]
        words[cut >> 6] = words[cut >> 6] & ~(1 << (cut & 63)) | (parts[node] > 0) << (cut & 63)
        members += (parts[node] & HANDLE) + (parts[node] > HANDLE)
    program.wanted[row] = program.upper[row] = members - teeth - teeth // 2 - 1
    program.value[row] = program.duals[row] = 0.0
    new = program.inverse[place][: sizes[ROWS]]
    for other in range(sizes[ROWS]):
        new[other] = other == row
    for other in range(sizes[ROWS]):
        basic = program.basic[other]
        times = share(program, cut, program.tail[basic], program.head[basic])
        if basic >= sizes[ROOM] and times > 0:
            _add_multiple(new, program.inverse[other][: sizes[ROWS]], -1.0 * times)
    program.norms[place] = _dot(new, new)
    sizes[WORK] += members * (4 + sizes[ROWS] // 10) + sizes[ROWS]
    return True


@approximate
def _add_multiple(target: Floats, source: Floats, factor: float) -> float:
    """Returns the target's squared norm."""
    norm = 0.0
    for index in range(len(target)):
        target[index] += factor * source[index]
        norm += target[index] * target[index]
    return norm


@approximate
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total
