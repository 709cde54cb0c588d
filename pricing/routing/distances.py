"""The shortest ways between the points that a wave may stop at: all that local search asks."""

import numpy as np

from instances.model import Point
from pricing.kernels.arrays import Ints, Shorts, ints
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.routing.grid import Grid
from pricing.routing.stops import (
    ACROSS,
    AISLE,
    BLOCK,
    COLUMNS,
    FROM_DEPOT,
    HEIGHT,
    HIGH,
    LOW,
    TO_END,
    distance,
)
from pricing.routing.walkers.walker import shortest_ways

START, FINISH = range(2)
"""The first two points. The grid's spots follow, in ascending order."""

LONGEST_WAY = (1 << 14) - 1  # two of them add up within 16 bits
_MOST_TABULATED = 4096  # points; a larger table is slower to read than the formula


class Distances(Record):
    """Rounded up to a unit of `1 << shift` grid units, which keeps the triangle inequality."""

    table: Shorts  # empty where it would be too large
    stops: Ints  # by point; see `stops.py`
    shift: int


def build_distances(grid: Grid) -> Distances:
    stops = np.vstack(
        [ints(2, COLUMNS), describe_spots(grid, np.array([*grid.point_of], np.int64))]
    )
    doors = stops[:, [FROM_DEPOT, TO_END]]
    longest = max(int(doors.max()), int(grid.across[-1] + grid.height[-1]))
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


def describe_spots(grid: Grid, spots: Ints) -> Ints:
    aisle, block = np.divmod(spots // (64 * grid.words), grid.blocks)
    low, high, depth = grid.height[block], grid.height[block + 1], grid.depth[spots]
    way_in, way_out = (shortest_ways(grid, w) for w in (grid.way_in[:, np.newaxis], grid.way_out))
    stops = ints(len(spots), COLUMNS)
    stops[:, AISLE], stops[:, BLOCK], stops[:, ACROSS] = aisle, block, grid.across[aisle]
    stops[:, HEIGHT], stops[:, LOW], stops[:, HIGH] = low + depth, low, high
    stops[:, FROM_DEPOT] = way_in[aisle, 0] + low + depth
    stops[:, TO_END] = np.minimum(
        depth + way_out[aisle, block], high - low - depth + way_out[aisle, block + 1]
    )
    return stops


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


def points_of(grid: Grid) -> list[Point]:
    """By number. The depot stands in for both ends of a tour."""
    return [grid.layout.depot] * 2 + [*grid.point_of.values()]
