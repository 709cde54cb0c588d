"""A lane is a row of points of which a tour passes all or none, as in a one-way aisle.

The searches see only its first point. That spares them countless tours of equal length.
"""

from typing import NamedTuple

import numpy as np

from pricing.kernels.arrays import Ints, ints
from pricing.routing.ways import BARRED, FINISH, START, Ways


class Lanes(NamedTuple):
    """By point."""

    first: Ints
    place: Ints
    """In its lane."""


def lanes_of(ways: Ways) -> Lanes:
    first, place = np.arange(len(ways.rank)), ints(len(ways.rank))
    if ways.is_directed:
        following = {
            point: _inseparable(ways.table, point) for point in first[FINISH + 1 :].tolist()
        }
        for start in sorted(following.keys() - following.values()):
            point = start
            while (after := following[point]) is not None and not place[after]:
                first[after], place[after], point = start, place[point] + 1, after
    return Lanes(first, place)


def _inseparable(table: Ints, point: int) -> int | None:
    """The point that every way from this one passes, if every way to that passes this one too."""
    onward = table[point].copy()
    onward[: FINISH + 1] = onward[point] = BARRED
    if (gap := onward[other := int(onward.argmin())]) == BARRED:
        return None
    is_passed = table[point] == np.minimum(gap + table[other], BARRED)
    is_passed[[START, point]] = True  # no way leads to the start
    if not is_passed.all():
        return None
    is_passed = table[:, other] == np.minimum(table[:, point] + gap, BARRED)
    is_passed[[FINISH, other]] = True
    return other if is_passed.all() else None
