"""The descent and the perturbation of the iterated local search, on a lineup of trips."""

import math

from bpc.operations.delivery.lineup import (
    PICKER,
    Lineup,
    measure,
    score,
    settle,
    take,
    take_if_better,
)
from bpc.operations.delivery.problem import drive
from pricing.kernels.arrays import Floats
from pricing.kernels.compilation import inlined, kernel, routine

DRAWS_PER_KICK = 7

_LONGEST_RUN = 2  # of orders that move together, unless they end their trip
_LONGEST_KICK = 5
_PICKER_REACH = 4  # rows, within which two orders may trade pickers


@kernel
def descend(line: Lineup, kicks: Floats, visits: int) -> float:
    """Perturb once for each row of `kicks`, then improve. Returns the `score`.

    Only orders whose trip has changed are awake. It ends when none is, or after so many `visits`.
    """
    settle(line)
    for kick in range(len(kicks)):
        _kick(line, kicks, kick)
    count, order, asleep = len(line.awake), 0, 0
    while asleep < count and visits and not line.stop_flag[0]:
        asleep += 1
        if line.awake[order]:
            asleep, visits = 0, visits - 1
            line.awake[order] = _improve(line, order)
        order = order + 1 if order + 1 < count else 0
    return score(line)


@routine
def _kick(line: Lineup, draws: Floats, kick: int) -> None:
    """Exchange two runs of orders between two rows, and give one order a random picker."""
    order = int(draws[kick, 0] * len(line.awake))
    row, begin = line.row_of[order], line.place_of[order]
    low, high = _rows_near(line, row)
    other = low + int(draws[kick, 1] * (high - low - 1))
    other += other >= row
    end = min(line.size[row], begin + 1 + int(draws[kick, 2] * _LONGEST_KICK))
    cut = int(draws[kick, 3] * (line.size[other] + 1))
    resume = min(line.size[other], cut + int(draws[kick, 4] * (_LONGEST_KICK + 1)))
    if draws[kick, 5] < 0.5:
        line.choices[PICKER, order] = int(draws[kick, 6] * line.problem.pickers)
    line.awake[order] = 1
    if _draft_exchange(line, row, begin, end, other, cut, resume):
        take(line, row, other)
    else:
        settle(line)


@routine
def _improve(line: Lineup, order: int) -> bool:
    row, begin = line.row_of[order], line.place_of[order]
    if _reorder_trip(line, row, begin):
        return True
    for end in range(begin + 1, line.size[row] + 1):
        if (end - begin <= _LONGEST_RUN or end == line.size[row]) and _move(line, row, begin, end):
            return True
    return _exchange(line, order) or _change_picker(line, order)


@routine
def _reorder_trip(line: Lineup, row: int, begin: int) -> bool:
    """Move the stop within its trip, or reverse a run that begins with it."""
    draft, size = line.draft, line.size[row]
    for target in range(size):
        if target == begin:
            continue
        _splice(line, draft, row, 0, 0, row, 0, 0)
        step = 1 if target > begin else -1
        for place in range(begin, target, step):
            _swap_stops(line, draft, place, place + step)
        if measure(line, draft) and take_if_better(line, row, row):
            return True
        if target > begin + 1:
            _splice(line, draft, row, 0, 0, row, 0, 0)
            for inward in range((target - begin + 1) // 2):
                _swap_stops(line, draft, begin + inward, target - inward)
            if measure(line, draft) and take_if_better(line, row, row):
                return True
    return False


@routine
def _move(line: Lineup, row: int, begin: int, end: int) -> bool:
    """Move a run into another trip, or make it a trip of its own."""
    _splice(line, line.draft, row, begin, end, row, 0, 0)
    if not measure(line, line.draft):
        return False
    low, high = _rows_near(line, row)
    for other in range(low, high):
        if other != row:
            place = _best_place(line, other, _stop(line, row, begin), _stop(line, row, end - 1))
            _splice(line, line.draft + 1, other, place, place, row, begin, end)
            if measure(line, line.draft + 1) and take_if_better(line, row, other):
                return True
    return False


@routine
def _best_place(line: Lineup, row: int, head: int, tail: int) -> int:
    """Where a run from `head` to `tail` seems to add least tardiness to the trip."""
    problem, size = line.problem, line.size[row]
    # A detour also holds up some of the orders that the vehicle takes later.
    held_up = 0.5 + 0.5 * line.late_orders[row + 1] / problem.vehicles
    best, least, after = 0, math.inf, len(line.awake)
    for place in range(size, -1, -1):
        before, left = len(line.awake), line.start[row] + problem.loading
        if place:
            before = _stop(line, row, place - 1)
            spare = line.latest_start[line.begin[row] + place - 1] - line.start[row]
            left = problem.due[before] - spare
        else:
            spare = 0.0
        there = drive(problem, before, head) + problem.unloading
        detour = there + drive(problem, tail, after) - drive(problem, before, after)
        added = held_up * detour + max(0.0, left + there - problem.due[head])
        if added < least:
            best, least = place, added
        held_up += spare < detour
        after = before
    return best


@routine
def _exchange(line: Lineup, order: int) -> bool:
    """With each trip nearby: trade the order for the closest stop, or trade the trips' ends."""
    row, place = line.row_of[order], line.place_of[order]
    low, high = _rows_near(line, row)
    for other in range(low | 1, high, 2):
        if other == row:
            continue
        closest, least = 0, math.inf
        for at in range(line.size[other]):
            apart = drive(line.problem, order, _stop(line, other, at))
            if apart < least:
                closest, least = at, apart
        partner = _stop(line, other, closest)
        _trade_pickers(line, order, partner)  # which keeps the pickers' loads even
        if _try_exchange(line, row, place, place + 1, other, closest, closest + 1):
            return True
        _trade_pickers(line, order, partner)
        cut = closest + 1 if place else 0
        if _try_exchange(line, row, place, line.size[row], other, cut, line.size[other]):
            return True
    return False


@routine
def _change_picker(line: Lineup, order: int) -> bool:
    """Hand the order to another picker, or trade it for one of theirs."""
    if line.problem.pickers == 1:
        return False
    row, own = line.row_of[order], line.choices[PICKER, order]
    for picker in range(line.problem.pickers):
        line.choices[PICKER, order] = picker
        if picker != own and _try_pickers(line, row, row):
            return True
    line.choices[PICKER, order] = own
    for other in range(max(1, row - _PICKER_REACH), min(line.rows[0], row + _PICKER_REACH + 1), 2):
        for place in range(line.size[other]):
            partner = _stop(line, other, place)
            if line.choices[PICKER, partner] != own:
                _trade_pickers(line, order, partner)
                if _try_pickers(line, row, other):
                    return True
                _trade_pickers(line, order, partner)
    return False


@routine
def _try_pickers(line: Lineup, row: int, other: int) -> bool:
    return _try_exchange(line, row, 0, 0, other, 0, 0)


@routine
def _try_exchange(
    line: Lineup, row: int, begin: int, end: int, other: int, cut: int, resume: int
) -> bool:
    fits = _draft_exchange(line, row, begin, end, other, cut, resume)
    return fits and take_if_better(line, row, other)


@routine
def _draft_exchange(
    line: Lineup, row: int, begin: int, end: int, other: int, cut: int, resume: int
) -> bool:
    _splice(line, line.draft, row, begin, end, other, cut, resume)
    _splice(line, line.draft + 1, other, cut, resume, row, begin, end)
    return measure(line, line.draft) and measure(line, line.draft + 1)


@routine
def _splice(
    line: Lineup, draft: int, row: int, cut: int, resume: int, donor: int, begin: int, end: int
) -> None:
    """Draft `row` with the donor's stops from `begin` to `end` for those from `cut` to `resume`."""
    at, shift = line.begin[draft], cut + end - begin - resume
    for place in range(cut):
        line.stops[at + place] = _stop(line, row, place)
    for place in range(begin, end):
        line.stops[at + cut + place - begin] = _stop(line, donor, place)
    for place in range(resume, line.size[row]):
        line.stops[at + place + shift] = _stop(line, row, place)
    line.size[draft] = line.size[row] + shift


@inlined
def _rows_near(line: Lineup, row: int) -> tuple[int, int]:
    """Trips further away leave at quite another time."""
    reach = 2 * min(line.problem.vehicles, 12) + 8
    return max(0, row - reach), min(line.rows[0], row + reach + 1)


@inlined
def _stop(line: Lineup, row: int, place: int) -> int:
    return int(line.stops[line.begin[row] + place])


@inlined
def _swap_stops(line: Lineup, row: int, first: int, second: int) -> None:
    stops, at = line.stops, line.begin[row]
    stops[at + first], stops[at + second] = stops[at + second], stops[at + first]


@inlined
def _trade_pickers(line: Lineup, first: int, second: int) -> None:
    choices = line.choices
    choices[PICKER, first], choices[PICKER, second] = (
        choices[PICKER, second],
        choices[PICKER, first],
    )
