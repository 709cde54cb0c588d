"""Two pickers in one subaisle: whether they come too close, and how long one must wait.

Time is continuous. Between two marks a picker stands or walks at full speed, which is a leg.
A passage is a visit with its time of entry and its wait at the turn.
"""

import math

from bpc.operations.blocking.tours import NONE, Tours
from pricing.kernels.compilation import inlined, routine

CLEARANCE = 1.0

Passage = tuple[int, float, float]
Leg = tuple[float, float, float, float]  # from and until when, from and to which y


@inlined
def exit_time(tours: Tours, passage: Passage) -> float:
    visit, entry, hold = passage
    return float(entry + hold + tours.time[tours.first_mark[visit + 1] - 1])


@inlined
def _leg(tours: Tours, passage: Passage, mark: int) -> Leg:
    visit, entry, hold = passage
    start = entry + tours.time[mark] + (hold if mark > tours.turn[visit] else 0.0)
    end = entry + tours.time[mark + 1] + (hold if mark >= tours.turn[visit] else 0.0)
    return start, end, tours.y[mark], tours.y[mark + 1]


@inlined
def _heading(leg: Leg) -> float:
    return 1.0 if leg[3] > leg[2] else -1.0 if leg[3] < leg[2] else 0.0


@inlined
def _position(leg: Leg, time: float) -> float:
    return leg[2] + _heading(leg) * (time - leg[0])


@routine
def first_clash(tours: Tours, mine: Passage, theirs: Passage) -> tuple[int, int]:
    """The marks that begin the first two legs that come too close, or NONE."""
    my_mark, their_mark = tours.first_mark[mine[0]], tours.first_mark[theirs[0]]
    my_last, their_last = tours.first_mark[mine[0] + 1] - 1, tours.first_mark[theirs[0] + 1] - 1
    near = CLEARANCE - tours.noise
    while my_mark < my_last and their_mark < their_last:
        my_leg, their_leg = _leg(tours, mine, my_mark), _leg(tours, theirs, their_mark)
        start, end = max(my_leg[0], their_leg[0]), min(my_leg[1], their_leg[1])
        if end - start > tours.noise:
            before = _position(my_leg, start) - _position(their_leg, start)
            after = _position(my_leg, end) - _position(their_leg, end)
            if min(before, after) < near and max(before, after) > -near:
                return my_mark, their_mark
        if my_leg[1] < their_leg[1]:
            my_mark += 1
        else:
            their_mark += 1
    return NONE, NONE


@routine
def shortest_wait(tours: Tours, mine: Passage, theirs: Passage, at_turn: bool) -> float:
    """That lets me avoid them, at my entrance or my turn. Infinite if there is none."""
    visit, entry, hold = mine
    if at_turn and tours.turn[visit] == NONE:
        return math.inf
    wait = 0.0
    while True:
        delayed = (visit, entry, hold + wait) if at_turn else (visit, entry + wait, hold)
        my_mark, their_mark = first_clash(tours, delayed, theirs)
        if my_mark == NONE:
            return wait
        if at_turn and my_mark <= tours.turn[visit]:
            return math.inf
        delay = _clearing_delay(_leg(tours, delayed, my_mark), _leg(tours, theirs, their_mark))
        wait += max(delay, tours.noise)


@routine
def _clearing_delay(mine: Leg, theirs: Leg) -> float:
    """The most by which they are later than I at two points within the clearance.

    That is a linear program in the two times, so it has an optimum where one leg ends or begins.
    """
    return max(
        _times_near(theirs, mine[2])[1] - mine[0],
        _times_near(theirs, mine[3])[1] - mine[1],
        theirs[0] - _times_near(mine, theirs[2])[0],
        theirs[1] - _times_near(mine, theirs[3])[0],
    )


@routine
def _times_near(leg: Leg, y: float) -> tuple[float, float]:
    """From when to when the leg is within the clearance of `y`."""
    reach = CLEARANCE + 1e-9
    if y < min(leg[2], leg[3]) - reach or y > max(leg[2], leg[3]) + reach:
        return math.inf, -math.inf
    if leg[2] == leg[3]:
        return leg[0], leg[1]
    passing = leg[0] + _heading(leg) * (y - leg[2])
    return max(leg[0], passing - CLEARANCE), min(leg[1], passing + CLEARANCE)
