"""The shortest ways between the points that a wave may stop at: all that local search asks."""

import numpy as np

from pricing.kernels.arrays import Ints, Shorts
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.routing.stops import FROM_DEPOT, TO_END, distance

START, FINISH = range(2)
"""The first two points. The spots follow, in ascending order."""

LONGEST_WAY = (1 << 14) - 1  # two of them add up within 16 bits
_MOST_TABULATED = 4096  # points; a larger table is slower to read than the formula


class Distances(Record):
    """Rounded up to a unit of `1 << shift` units, which keeps the triangle inequality."""

    table: Shorts  # empty where it would be too large
    stops: Ints  # by point; see `stops.py`
    shift: int


def build_distances(stops: Ints, longest: int) -> Distances:
    shift = ((longest - 1) // LONGEST_WAY).bit_length()
    distances = Distances(np.zeros((0, 0), np.int16), stops, shift)
    if len(stops) > _MOST_TABULATED:
        return distances
    return Distances(ways_among(distances, np.arange(len(stops))), stops, shift)


def ways_among(distances: Distances, points: Ints, others: Ints | None = None) -> Shorts:
    """A row for each of the points, and a column for each of the others."""
    others = points if others is None else others
    _tabulate(distances, points, others, table := np.empty((len(points), len(others)), np.int16))
    return table


@kernel
def _tabulate(distances: Distances, points: Ints, others: Ints, table: Shorts) -> None:
    for row in range(len(points)):
        for column in range(len(others)):
            table[row, column] = way(distances, points[row], others[column])


@inlined
def way(distances: Distances, one: int, other: int) -> int:
    """The same in both directions. An empty tour, from START to FINISH, has no length."""
    if len(distances.table):
        return int(distances.table[one, other])
    stops, low, high = distances.stops, min(one, other), max(one, other)
    if low <= FINISH:
        units = stops[high, FROM_DEPOT if low == START else TO_END]
    else:
        units = distance(stops[one], stops[other])
    return int(-(-units >> distances.shift))
