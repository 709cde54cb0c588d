"""The exact lengths of the shortest ways between the points that a wave may stop at."""

from pricing.kernels.arrays import Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.routing.stops import FROM_DEPOT, TO_END, distance

START, FINISH = range(2)
"""The first two points. The spots follow, in ascending order."""

BARRED = 1 << 56
"""The length of a way that no tour may take. No detour by another point gets around it."""


class Ways(Record):
    table: Ints  # [from, to]; empty on parallel aisles, which have a formula
    stops: Ints  # by point, for that formula; see `stops.py`
    number: Ints  # by spot: its point
    rank: Ints  # by point; just the ways to a lower rank are barred
    step: int  # between two tour lengths
    is_directed: bool  # whether a way between two spots may differ from the way back


@inlined
def leg(ways: Ways, one: int, other: int) -> int:
    """An empty tour, from START to FINISH, has no length."""
    if len(ways.table):
        return int(ways.table[one, other])
    return by_formula(ways.stops, one, other)


@inlined
def by_formula(stops: Ints, one: int, other: int) -> int:
    low, high = min(one, other), max(one, other)
    if low <= FINISH:
        return int(stops[high, FROM_DEPOT if low == START else TO_END])
    return distance(stops[one], stops[other])


def farthest_errand(ways: Ways) -> int:
    """The longest of the tours with a single stop."""
    doors = (
        ways.table[[START, FINISH]] if len(ways.table) else ways.stops[:, [FROM_DEPOT, TO_END]].T
    )
    return int(doors.sum(axis=0).max())
