"""Hands out the tours, finds the earliest conflict, and lets one picker wait.

A conflict dates from the later of the two entries. A tour is closed once its picker has begun the
next one. It then waits no more, but is still in the way of visits that are put off.
"""

import math

from bpc.operations.blocking.encounters import Passage, exit_time, first_clash, shortest_wait
from bpc.operations.blocking.tours import (
    AT_ENTRANCE,
    AT_TURN,
    CONFLICTS,
    END,
    FIRST,
    HEADER,
    NONE,
    PER_TOUR,
    PER_VISIT,
    PICKER,
    PREVIOUS,
    SECOND,
    SINCE,
    START,
    STARTED,
    WAITING,
    Tours,
)
from pricing.kernels.arrays import Floats
from pricing.kernels.compilation import inlined, kernel, routine

EXCLUSIVE, PRIORITY, PRIORITY_FOR_NOW, NOBODY = -4, -3, -2, -1
"""Who waits, besides FIRST and SECOND: whoever a rule names, or nobody yet."""


@kernel
def advance(tours: Tours, timetable: Floats, who: int) -> bool:
    """Let `who` wait, and go on to the next conflict, or under a rule to the end.

    PRIORITY_FOR_NOW ends once a further tour has started.

    Returns false if that picker's tour is closed. One kernel does it all, to compile only once.
    """
    is_rule, is_exclusive = who < NOBODY, who == EXCLUSIVE
    if who > NOBODY and _is_closed(tours, timetable, who):
        return False
    waiter = NOBODY if is_rule else who
    last = timetable[STARTED] if who == PRIORITY_FOR_NOW else math.inf
    while True:
        if waiter != NOBODY:
            _wait(tours, timetable, waiter, is_exclusive)
        _start_tours(tours, timetable, is_exclusive)
        if not is_rule or timetable[CONFLICTS] == 0 or timetable[STARTED] > last:
            return True
        waiter = _named_by_rule(tours, timetable, is_exclusive)


@inlined
def _tour_cell(tours: Tours, tour: int) -> int:
    return tours.tour_cells + PER_TOUR * tour


@inlined
def _visit_cell(tours: Tours, visit: int) -> int:
    return tours.visit_cells + PER_VISIT * visit


@inlined
def _passage(tours: Tours, timetable: Floats, visit: int, entry: float) -> Passage:
    return visit, entry, timetable[_visit_cell(tours, visit) + AT_TURN]


@routine
def _is_closed(tours: Tours, timetable: Floats, side: int) -> bool:
    tour = tours.tour[int(timetable[side])]
    return bool(timetable[HEADER + int(timetable[_tour_cell(tours, tour) + PICKER])] != tour)


@routine
def _named_by_rule(tours: Tours, timetable: Floats, is_exclusive: bool) -> int:
    """Who enters later, or has queued for less time; or else who left the depot later."""
    if _is_closed(tours, timetable, FIRST):
        return SECOND
    if _is_closed(tours, timetable, SECOND):
        return FIRST
    first, second = int(timetable[FIRST]), int(timetable[SECOND])
    if is_exclusive:
        lead = timetable[SECOND + 1] - timetable[FIRST + 1]
        if abs(lead) <= tours.noise:
            lead = timetable[_visit_cell(tours, first)] - timetable[_visit_cell(tours, second)]
    else:
        lead = timetable[_tour_cell(tours, tours.tour[second]) + START]
        lead -= timetable[_tour_cell(tours, tours.tour[first]) + START]
    return FIRST if lead < -tours.noise else SECOND


@routine
def _wait(tours: Tours, timetable: Floats, side: int, is_exclusive: bool) -> None:
    other = FIRST + SECOND - side
    visit, entry = int(timetable[side]), timetable[side + 1]
    mine = _passage(tours, timetable, visit, entry)
    theirs = _passage(tours, timetable, int(timetable[other]), timetable[other + 1])
    place, wait = AT_ENTRANCE, exit_time(tours, theirs) - entry
    if not is_exclusive:
        wait = shortest_wait(tours, mine, theirs, False)
        at_turn = shortest_wait(tours, mine, theirs, True)
        if at_turn < wait - tours.noise:
            place, wait = AT_TURN, at_turn
    wait = max(wait, tours.noise)  # rounding must not stall the simulation
    timetable[_visit_cell(tours, visit) + place] += wait
    timetable[_tour_cell(tours, tours.tour[visit]) + END] += wait
    timetable[WAITING] += wait
    timetable[SINCE] = entry


@routine
def _start_tours(tours: Tours, timetable: Floats, is_exclusive: bool) -> None:
    """Until a conflict comes before the next start, or no tour is left."""
    while True:
        picker, tour, free = NONE, NONE, math.inf
        for candidate in range(tours.pickers):
            present, upcoming = int(timetable[HEADER + candidate]), int(timetable[STARTED])
            if tours.is_staffed:
                upcoming = tours.opening[candidate] if present == NONE else tours.following[present]
            end = 0.0 if present == NONE else timetable[_tour_cell(tours, present) + END]
            if NONE < upcoming < tours.count and end < free - tours.noise:
                picker, tour, free = candidate, upcoming, end
        _scan(tours, timetable, free, is_exclusive)
        if timetable[CONFLICTS] > 0 or picker == NONE:
            return
        cell = _tour_cell(tours, tour)
        timetable[cell + START], timetable[cell + END] = free, free + tours.duration[tour]
        timetable[cell + PICKER], timetable[cell + PREVIOUS] = picker, timetable[HEADER + picker]
        timetable[HEADER + picker], timetable[SINCE] = tour, free
        timetable[STARTED] += 1


@routine
def _scan(tours: Tours, timetable: Floats, until: float, is_exclusive: bool) -> None:
    """Count the conflicts before `until`, and note the earliest."""
    listed = _list_visits(tours, timetable, until)
    timetable[CONFLICTS] = 0
    earliest, first, second = math.inf, NONE, NONE
    for index in range(listed):
        visit = tours.listed[index]
        tours.latest[tours.subaisle[visit]] = NONE
        mine = _passage(tours, timetable, visit, tours.entry[visit])
        other = tours.earlier[visit]
        while other != NONE:
            theirs = _passage(tours, timetable, other, tours.entry[other])
            time = max(mine[1], theirs[1])
            overlap = min(exit_time(tours, mine), exit_time(tours, theirs)) - time
            if overlap > tours.noise and (
                is_exclusive or first_clash(tours, mine, theirs)[0] != NONE
            ):
                timetable[CONFLICTS] += 1
                low, high = min(visit, other), max(visit, other)
                is_tied = time <= earliest + tours.noise
                comes_first = low < first or (low == first and high < second)
                if time < earliest - tours.noise or (is_tied and comes_first):
                    earliest, first, second = time, low, high
            other = tours.earlier[other]
    if first != NONE:
        timetable[FIRST], timetable[FIRST + 1] = first, tours.entry[first]
        timetable[SECOND], timetable[SECOND + 1] = second, tours.entry[second]


@routine
def _list_visits(tours: Tours, timetable: Floats, until: float) -> int:
    """Those that may be in a conflict before `until`, chained by subaisle. Returns how many."""
    listed, since = 0, timetable[SINCE]
    for picker in range(tours.pickers):
        tour = int(timetable[HEADER + picker])
        while tour != NONE and timetable[_tour_cell(tours, tour) + END] > since:
            delay = timetable[_tour_cell(tours, tour) + START]
            for visit in range(tours.first_visit[tour], tours.first_visit[tour + 1]):
                delay += timetable[_visit_cell(tours, visit) + AT_ENTRANCE]
                passage = _passage(tours, timetable, visit, delay + tours.arrival[visit])
                if passage[1] >= until - tours.noise:
                    break
                if exit_time(tours, passage) > since:
                    tours.entry[visit], tours.listed[listed] = passage[1], visit
                    tours.earlier[visit] = tours.latest[tours.subaisle[visit]]
                    tours.latest[tours.subaisle[visit]] = visit
                    listed += 1
                delay += passage[2]
            tour = int(timetable[_tour_cell(tours, tour) + PREVIOUS])
    return listed
