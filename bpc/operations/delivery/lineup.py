"""A plan as one line of trips, and what changing two of them does to its tardiness.

Each picker works through the trips in this order, and each trip takes the vehicle that is back
first. No optimum is lost, since lining up any plan's trips by their starts delays none of them.
So a move of an order or a trip takes the picker sequences along.

Trips have the odd rows. The even rows between them are empty, so that a new trip is only another
change of a row. A move is written into the two draft rows, and judged from the first row it
changes.
"""

import numpy as np

from bpc.operations.delivery.problem import Problem, drive, least_gain
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

SEQUENCE, OPENS_TRIP, PICKER = range(3)
"""The rows of `Lineup.choices`. The first two go by place in the line, the last by order."""

_DRIVING_WEIGHT = 1e-5  # of a minute of tardiness: just enough to break ties
_INSTANT = 1e-9  # marks a picker as needed even by an order that takes no time


class Lineup(Record):
    problem: Problem
    choices: Ints
    """The plan. `settle` derives all else from it."""
    rows: Ints
    """How many are in use."""
    draft: int
    """The first of the two draft rows."""
    # By order
    row_of: Ints
    place_of: Ints
    awake: Ints
    # By place: the line, then the drafts
    stops: Ints
    latest_start: Floats
    """Of its trip, for the stop to be on time."""
    # By row
    begin: Ints
    size: Ints
    duration: Floats
    work: Floats
    """For each picker."""
    start: Floats
    late_orders: Ints
    """From this row on."""
    late_before: Floats
    pickers_free: Floats
    """Before this row. The first draft row has the running clocks."""
    vehicles_free: Floats
    """Likewise, in rising order."""
    stop_flag: Ints


def lineup_of(problem: Problem, choices: Ints, stop_flag: Ints) -> Lineup:
    count = len(problem.due)
    rows = 2 * count + 4
    return Lineup(
        problem,
        choices.copy(),
        rows=ints(1),
        draft=rows - 2,
        row_of=ints(count),
        place_of=ints(count),
        awake=ints(count) + 1,
        stops=ints(3 * count),
        latest_start=np.zeros(3 * count),
        begin=np.array([0] * (rows - 2) + [count, 2 * count], np.int64),
        size=ints(rows),
        duration=np.zeros(rows),
        work=np.zeros((rows, problem.pickers)),
        start=np.zeros(rows),
        late_orders=ints(rows),
        late_before=np.zeros(rows),
        pickers_free=np.zeros((rows, problem.pickers)),
        vehicles_free=np.zeros((rows, problem.vehicles)),
        stop_flag=stop_flag,
    )


@inlined
def score(line: Lineup) -> float:
    total = float(line.late_before[line.rows[0]])
    for row in range(line.rows[0]):
        total += _DRIVING_WEIGHT * line.duration[row]
    return total


@routine
def settle(line: Lineup) -> None:
    row = -1
    line.size[0] = 0
    for place in range(len(line.row_of)):
        if line.choices[OPENS_TRIP, place]:
            row += 2
            line.begin[row], line.size[row], line.size[row + 1] = place, 0, 0
        order = line.stops[place] = line.choices[SEQUENCE, place]
        line.row_of[order], line.place_of[order] = row, line.size[row]
        line.size[row] += 1
    rows = line.rows[0] = row + 2
    _copy_clocks(line, line.draft, 0)
    for row in range(rows):
        measure(line, row)
        late = 0.0
        if line.size[row]:
            line.start[row] = _dispatch(line, row)
            late = _lateness(line, row, line.start[row])
        line.late_before[row + 1] = line.late_before[row] + late
        _copy_clocks(line, row + 1, line.draft)
    line.late_orders[rows] = 0
    for row in range(rows - 1, -1, -1):
        line.late_orders[row] = line.late_orders[row + 1]
        for place in range(line.begin[row], line.begin[row] + line.size[row]):
            line.late_orders[row] += line.start[row] > line.latest_start[place]


@routine
def measure(line: Lineup, row: int) -> bool:
    """Derive a row's times from its stops. Returns whether it keeps to the tour limit."""
    problem = line.problem
    for picker in range(problem.pickers):
        line.work[row, picker] = 0.0
    warehouse = here = len(line.row_of)
    taken = problem.loading if line.size[row] else 0.0
    for place in range(line.begin[row], line.begin[row] + line.size[row]):
        order = line.stops[place]
        taken += drive(problem, here, order) + problem.unloading
        line.latest_start[place] = problem.due[order] - taken
        line.work[row, line.choices[PICKER, order]] += max(_INSTANT, problem.picking[order])
        here = order
    line.duration[row] = taken + drive(problem, here, warehouse)
    return bool(line.duration[row] <= problem.tour_limit)


@routine
def take_if_better(line: Lineup, first: int, second: int) -> bool:
    """Put the measured drafts in these rows if that pays. If they are one row, only the first."""
    draft, rows = line.draft, line.rows[0]
    longer = line.duration[draft] - line.duration[first]
    if second != first:
        longer += line.duration[draft + 1] - line.duration[second]
    present, low, high = line.late_before[rows], min(first, second), max(first, second)
    to_beat = present - least_gain(present) - _DRIVING_WEIGHT * longer
    late = line.late_before[low]
    _copy_clocks(line, draft, low)
    for row in range(low, rows):
        trip = draft if row == first else draft + 1 if row == second else row
        if line.size[trip]:
            late += _lateness(line, trip, _dispatch(line, trip))
        if row >= high and (row - high) % 4 == 0:
            # No later order gains more than the clock that is furthest ahead.
            rest = present - line.late_before[row + 1]
            if late + max(0.0, rest - _lead(line, row + 1) * line.late_orders[row + 1]) >= to_beat:
                return False
    if late >= to_beat:
        return False
    take(line, first, second)
    return True


@routine
def take(line: Lineup, first: int, second: int) -> None:
    """Also wakes the orders of the drafts."""
    filled = 0
    for row in range(line.rows[0]):
        trip = line.draft if row == first else line.draft + 1 if row == second else row
        for place in range(line.size[trip]):
            order = line.stops[line.begin[trip] + place]
            line.choices[SEQUENCE, filled], line.choices[OPENS_TRIP, filled] = order, place == 0
            line.awake[order] |= trip != row
            filled += 1
    settle(line)


@inlined
def _dispatch(line: Lineup, row: int) -> float:
    """Advance the running clocks by this trip, and return its start."""
    pickers, vehicles, now = line.pickers_free, line.vehicles_free, line.draft
    start: float = vehicles[now, 0]
    for picker in range(line.problem.pickers):
        work = line.work[row, picker]
        pickers[now, picker] += work
        start = max(start, pickers[now, picker] if work else 0.0)
    back, last = start + line.duration[row], line.problem.vehicles - 1
    # Drops the first and inserts `back`, without a branch to mispredict.
    for rank in range(last):
        vehicles[now, rank] = min(vehicles[now, rank + 1], max(vehicles[now, rank], back))
    vehicles[now, last] = max(vehicles[now, last], back)
    return start


@inlined
def _lateness(line: Lineup, row: int, start: float) -> float:
    late = 0.0
    for place in range(line.begin[row], line.begin[row] + line.size[row]):
        late += max(0.0, start - line.latest_start[place])
    return late


@inlined
def _lead(line: Lineup, row: int) -> float:
    """How far any running clock is ahead of the present plan's before this row."""
    lead, now = 0.0, line.draft
    for picker in range(line.problem.pickers):
        lead = max(lead, line.pickers_free[row, picker] - line.pickers_free[now, picker])
    for rank in range(line.problem.vehicles):
        lead = max(lead, line.vehicles_free[row, rank] - line.vehicles_free[now, rank])
    return lead


@inlined
def _copy_clocks(line: Lineup, target: int, source: int) -> None:
    for picker in range(line.problem.pickers):
        line.pickers_free[target, picker] = line.pickers_free[source, picker]
    for rank in range(line.problem.vehicles):
        line.vehicles_free[target, rank] = line.vehicles_free[source, rank]
