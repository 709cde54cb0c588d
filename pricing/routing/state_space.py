"""The state space of Ratliff & Rosenthal (1983): a layered graph whose paths are tours.

A tour is built from left to right. In each aisle it takes one action, then it crosses to the
next aisle. A state says how the part built so far meets the two ends of the current aisle.

A trip into an aisle may have length zero. Passing an aisle's end without entering is such a
trip, and so is the unused half of a `GAP`. That leaves `SKIP` for aisles beyond the tour's ends.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from pricing.arrays import Ints, ints
from pricing.records import Record
from pricing.routing.grid import Grid

# Actions in an aisle. GAP enters from both ends and leaves out the longest stretch without picks.
SKIP, PASS, DOUBLE, FRONT, BACK, GAP = range(6)
ACTIONS = 6

# States, with their names in the literature: parity at the back and the front, then components.
EMPTY = 0  # 000c: the tour starts further right
ODD = 1  # UU1c
AT_FRONT = 2  # 0E1c
AT_BACK = 3  # E01c
JOINED = 4  # EE1c
SPLIT = 5  # EE2c
CLOSED = 6  # 001c: the tour ended further left
STATES = 7

Crossing = tuple[int, int]
"""How often the back and the front cross aisle are walked between two aisles."""

_ACTIONS_FROM: Mapping[int, Mapping[int, int]] = {
    EMPTY: {SKIP: EMPTY, FRONT: AT_FRONT, BACK: AT_BACK, PASS: ODD, GAP: SPLIT, DOUBLE: JOINED},
    ODD: {GAP: ODD, PASS: JOINED},
    AT_FRONT: {FRONT: AT_FRONT, PASS: ODD, GAP: SPLIT, DOUBLE: JOINED},
    AT_BACK: {BACK: AT_BACK, PASS: ODD, GAP: SPLIT, DOUBLE: JOINED},
    JOINED: {GAP: JOINED, PASS: ODD},
    SPLIT: {GAP: SPLIT, PASS: ODD, DOUBLE: JOINED},
    CLOSED: {SKIP: CLOSED},
}
_CROSSINGS_FROM: Mapping[int, Mapping[Crossing, int]] = {
    EMPTY: {(0, 0): EMPTY},
    ODD: {(1, 1): ODD},
    AT_FRONT: {(0, 2): AT_FRONT, (0, 0): CLOSED},
    AT_BACK: {(2, 0): AT_BACK, (0, 0): CLOSED},
    JOINED: {(2, 2): JOINED, (0, 2): AT_FRONT, (2, 0): AT_BACK, (0, 0): CLOSED},
    SPLIT: {(2, 2): SPLIT},
    CLOSED: {(0, 0): CLOSED},
}

# Columns of `StateSpace.arcs`.
TAIL, HEAD, ACTION, CROSSING_LENGTH, BACK_WALKS, FRONT_WALKS = range(6)


class StateSpace(Record):
    """The tables that the kernels read. An arc is one action and the crossing after it."""

    arcs: Ints  # sorted by aisle, then head
    first_arc: Ints  # [aisle, head]: where the arcs into that state begin; one extra column
    width: Ints
    depth: Ints  # by spot
    aisle_of: Ints  # by word of a bit set of spots
    words: int  # per aisle
    aisle_length: int
    depot_aisle: int
    depot_aisle_is_real: bool
    depot_trip: int  # from the cross aisle to the depot and back
    unrolled: bool  # whether `unrolled.py` may stand in for the tables


def build_state_space(grid: Grid) -> StateSpace:
    arcs: list[tuple[int, ...]] = []
    first_arc = ints(len(grid.x), STATES + 1)
    for aisle in range(len(grid.x)):
        layer = sorted(_arcs_of(grid, aisle), key=lambda arc: arc[HEAD])
        heads = [arc[HEAD] for arc in layer]
        first_arc[aisle] = len(arcs) + np.searchsorted(heads, np.arange(STATES + 1))
        arcs += layer
    return StateSpace(
        arcs=np.array(arcs, np.int64),
        first_arc=first_arc,
        width=grid.width,
        depth=grid.depth,
        aisle_of=np.repeat(np.arange(len(grid.x), dtype=np.int64), grid.words),
        words=grid.words,
        aisle_length=grid.aisle_length,
        depot_aisle=grid.depot_aisle,
        depot_aisle_is_real=grid.depot_aisle_is_real,
        depot_trip=2 * grid.depot_offset,
        unrolled=True,
    )


def _arcs_of(grid: Grid, aisle: int) -> Iterator[tuple[int, ...]]:
    width = int(grid.width[aisle])
    for tail, actions in _ACTIONS_FROM.items():
        for action, state in actions.items():
            if aisle == grid.depot_aisle:
                misses_depot = action in (SKIP, BACK)
                if misses_depot or (action in (PASS, DOUBLE) and not grid.depot_aisle_is_real):
                    continue
            for (back, front), head in _CROSSINGS_FROM[state].items():
                if aisle < len(grid.x) - 1 or head == CLOSED:
                    yield tail, head, action, (back + front) * width, back, front
