"""The tours of a plan as kernels read them, and the layout of a timetable.

A timetable is one row of numbers, so that a node of the search is copied in one piece: a header,
each picker's present tour, four numbers for each tour and two for each visit.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from bpc.operations.blocking.visits import Visit
from instances.model import from_ticks
from pricing.kernels.arrays import Floats, Ints
from pricing.kernels.records import Record

NONE = -1

# The header. No conflict begins before SINCE. The earliest one is between the visits FIRST and
# SECOND, each followed by its time of entry.
STARTED, WAITING, CONFLICTS, SINCE, FIRST, SECOND, HEADER = 0, 1, 2, 3, 4, 6, 8
START, END, PICKER, PREVIOUS, PER_TOUR = range(5)
AT_ENTRANCE, AT_TURN, PER_VISIT = range(3)


class Tours(Record):
    count: int
    pickers: int
    is_staffed: bool
    """Whether each picker has a sequence of tours: `opening`, and then `following`."""
    opening: Ints
    following: Ints
    duration: Floats
    first_visit: Ints

    tour: Ints
    subaisle: Ints
    arrival: Floats
    """At the entrance, from the start of the tour, if nobody waits."""
    first_mark: Ints
    turn: Ints

    time: Floats
    """Of each mark, from the entry."""
    y: Floats

    noise: float
    """Times and distances that differ by no more than this are equal."""
    tour_cells: int
    visit_cells: int

    # Work arrays of the scan for conflicts, which chains the visits to each subaisle.
    entry: Floats
    latest: Ints
    earlier: Ints
    listed: Ints


def pack_tours(
    visits: Sequence[Sequence[Visit]],
    durations: Sequence[float],
    pickers: int,
    sequences: Sequence[Sequence[int]],
    speed: float,
) -> Tours:
    """Without `sequences`, each tour goes to the picker who is free first."""
    flat = [visit for of_tour in visits for visit in of_tour]
    subaisles = {key: index for index, key in enumerate({visit.subaisle for visit in flat})}
    first_mark = [*accumulate((len(visit.marks) for visit in flat), initial=0)]
    following = dict(pair for sequence in sequences for pair in pairwise(sequence))
    pickers = len(sequences) or min(pickers, len(visits))
    return Tours(
        count=len(visits),
        pickers=pickers,
        is_staffed=bool(sequences),
        opening=_ints([sequence[0] for sequence in sequences]),
        following=_ints([following.get(tour, NONE) for tour in range(len(visits))]),
        duration=np.array(durations, float),
        first_visit=_ints([*accumulate(map(len, visits), initial=0)]),
        tour=_ints([tour for tour, of_tour in enumerate(visits) for _ in of_tour]),
        subaisle=_ints([subaisles[visit.subaisle] for visit in flat]),
        arrival=np.array([visit.marks[0].time for visit in flat], float),
        first_mark=_ints(first_mark),
        turn=_ints(
            [
                NONE if visit.turn is None else first + visit.turn
                for visit, first in zip(flat, first_mark, strict=False)
            ]
        ),
        time=np.array([mark.time - at.marks[0].time for at in flat for mark in at.marks], float),
        y=np.array([from_ticks(mark.spot[1]) for at in flat for mark in at.marks], float),
        # Far above rounding errors, and far below what the checker lets pass.
        noise=min(1e-8 * speed, 1e-3) + 1e-14 * sum(durations),
        tour_cells=HEADER + pickers,
        visit_cells=HEADER + pickers + PER_TOUR * len(visits),
        entry=np.zeros(len(flat)),
        latest=_ints([NONE] * len(subaisles)),
        earlier=_ints([NONE] * len(flat)),
        listed=_ints([NONE] * len(flat)),
    )


def empty_timetable(tours: Tours) -> Floats:
    timetable = np.zeros(tours.visit_cells + PER_VISIT * len(tours.tour))
    timetable[HEADER : tours.tour_cells] = NONE
    return timetable


def _ints(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64)
