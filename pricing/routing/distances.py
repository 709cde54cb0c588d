"""The shortest ways between the points that a wave may stop at: all that local search asks."""

import numpy as np

from pricing.kernels.arrays import Ints, Shorts, ints
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.routing.stops import COLUMNS
from pricing.routing.ways import BARRED, by_formula

LONGEST_WAY = (1 << 14) - 1  # two of them add up within 16 bits
_MOST_TABULATED = 4096  # points; a larger table is slower to read than the formula


class Distances(Record):
    """Rounded up to a unit of `1 << shift` units, which keeps the triangle inequality."""

    table: Shorts  # empty where it would be too large
    stops: Ints  # by point; see `stops.py`
    shift: int
    is_directed: bool = False


def build_distances(stops: Ints, longest: int) -> Distances:
    shift = ((longest - 1) // LONGEST_WAY).bit_length()
    distances = Distances(np.zeros((0, 0), np.int16), stops, shift)
    if len(stops) > _MOST_TABULATED:
        return distances
    return Distances(ways_among(distances, np.arange(len(stops))), stops, shift)


def rounded_table(table: Ints, longest: int, is_directed: bool) -> Distances:
    """A barred way gets so long that inserting a stop never takes one."""
    room = LONGEST_WAY // (4 if table.max() == BARRED else 1)
    shift, rounded = ((longest - 1) // room).bit_length(), np.empty(table.shape, np.int16)
    for row, ways in zip(rounded, table, strict=True):
        row[:] = np.where(ways == BARRED, LONGEST_WAY, -(-ways >> shift))
    return Distances(rounded, ints(len(table), COLUMNS), shift, is_directed)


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
    """An empty tour, from START to FINISH, has no length."""
    if len(distances.table):
        return int(distances.table[one, other])
    return int(-(-by_formula(distances.stops, one, other) >> distances.shift))
