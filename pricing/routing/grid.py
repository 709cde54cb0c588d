"""Parallel aisles in integers, as the kernels see it."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from instances.demand import ordered_locations
from instances.floors.forms import require_plain
from instances.model import Instance, Layout, Point, to_ticks
from instances.values import TICKS_PER_UNIT
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.routing.distances import Distances, build_distances
from pricing.routing.sites import PRINT_WORDS
from pricing.routing.stops import COLUMNS, FROM_DEPOT, TO_END, Stops
from pricing.routing.subaisles import Subaisles
from pricing.routing.ways import Ways


class Grid(Subaisles):
    """Subaisles and the spots in them where something may be picked.

    Lengths count in `unit`s, the greatest common divisor of all distances. Cross aisles, or rows,
    count from the depot's side, so the depot is always at the front. A depot that faces no aisle
    gets one of its own, which cannot be entered.

    A subaisle is the part of an aisle within one block. They are numbered aisle by aisle, from the
    front. A spot on a middle cross aisle belongs to the subaisle before it.
    """

    layout: Layout

    def __init__(self, layout: Layout, points: Iterable[Point]) -> None:
        self.layout, self.blocks = layout, layout.blocks
        self.is_open = bool(layout.depot_distances or layout.end_depots)
        """Whether a tour may leave the aisles elsewhere than it entered them."""
        self.step = 1 if self.is_open else 2  # a round trip walks each way equally far
        depot_x, front = layout.depot_junction
        self.x = sorted({*layout.aisles, *(x for x, _ in layout.depot_ways)})
        self.y = layout.cross_aisles[:: 1 if front == layout.front else -1]
        self.depot_aisle = -1 if layout.depot_distances else self.x.index(depot_x)
        """Negative if the depot has its own way to each aisle."""
        self.depot_aisle_is_real = len(self.x) == len(layout.aisles)
        self.subaisles = len(self.x) * self.blocks

        listed = list(set(points))
        xs, ys = _ticks(listed).reshape(-1, 2).T
        across, heights = _ticks(self.x), np.abs(_ticks(self.y) - to_ticks(front))
        aisles, spot_heights = np.searchsorted(across, xs), np.abs(ys - to_ticks(front))
        across -= across[0]
        ways = _ticks([*layout.depot_ways.values()])
        self.unit_ticks = math.gcd(*np.concatenate([across, heights, spot_heights, ways]).tolist())
        self.across: Ints = across // self.unit_ticks
        """By aisle: the distance from the first."""
        self.height: Ints = heights // self.unit_ticks
        """By row: the distance from the front."""
        self.width = np.append(np.diff(self.across), 0)
        """Distance from each aisle to the next."""
        self.length = np.tile(np.diff(self.height), len(self.x))
        self.way_in = ints(len(self.x)) + INFINITE
        """By aisle: the length of the depot's way to its front end, if there is one."""
        with_way = slice(None) if layout.depot_distances else self.depot_aisle
        self.way_in[with_way] = ways.squeeze() // self.unit_ticks
        walkways = self.length.sum() + len(self.y) * self.width.sum()
        self.longest_tour = 2 * int(walkways + ways.max() // self.unit_ticks)  # all of them twice
        spot_heights //= self.unit_ticks
        blocks = np.maximum(np.searchsorted(self.height, spot_heights) - 1, 0)
        self._number_along(
            listed, aisles * self.blocks + blocks, spot_heights - self.height[blocks]
        )

    @property
    def way_out(self) -> Ints:
        """By aisle and row: what it takes to end a tour there, if that is possible."""
        ways = ints(len(self.x), len(self.y)) + INFINITE
        ways[:, 0] = self.way_in
        aisle_at = {x: aisle for aisle, x in enumerate(self.x)}
        for x, y in self.layout.end_depots:
            ways[aisle_at[x], self.y.index(y)] = 0
        return ways

    def shortest_ways(self, ways: Ints) -> Ints:
        """By aisle and row: the least of `ways` at any junction, plus the walk there."""
        for axis, place in enumerate((self.across[:, np.newaxis], self.height)):
            upwards = np.minimum.accumulate(ways - place, axis) + place
            downwards = np.flip(np.minimum.accumulate(np.flip(ways + place, axis), axis), axis)
            ways = np.minimum(upwards, downwards - place)
        return np.ascontiguousarray(ways)

    @cached_property
    def stops(self) -> Stops:
        spots, number = np.array([*self.point_of], np.int64), ints(self.size)
        number[spots] = 2 + np.arange(len(spots))
        aisle, block = np.divmod(spots // (64 * self.words), self.blocks)
        low, high, depth = self.height[block], self.height[block + 1], self.depth[spots]
        way_in, way_out = map(self.shortest_ways, (self.way_in[:, np.newaxis], self.way_out))
        to_end = np.minimum(
            depth + way_out[aisle, block], high - low - depth + way_out[aisle, block + 1]
        )
        from_depot = way_in[aisle, 0] + low + depth
        columns = aisle, block, self.across[aisle], low + depth, low, high, from_depot, to_end
        return Stops(np.vstack([ints(2, COLUMNS), np.column_stack(columns)]), number)

    def ways(self) -> Ways:
        described, number = self.stops.described, self.stops.number
        return Ways(ints(0, 0), described, number, ints(len(described)), self.step, False)

    def bands(self) -> dict[Point, float]:
        return {point: point[0] for point in self.spot_at}

    def distances(self) -> Distances:
        doors = self.stops.described[:, [FROM_DEPOT, TO_END]]
        longest = max(doors.max(), self.across[-1] + self.height[-1])
        return build_distances(self.stops.described, int(longest))

    def from_depot(self) -> dict[Point, int]:
        return dict(zip(self.points, self.stops.described[:, FROM_DEPOT].tolist(), strict=True))

    def footprints(self) -> Ints:
        """A pick needs the way from the nearer end of its subaisle, and the way across."""
        spots, bits = np.array([*self.point_of], np.int64), np.arange(64 * PRINT_WORDS)
        subaisles, depths = spots // (64 * self.words), self.depth[spots]
        lengths, starts = self.length[subaisles], (self.length.cumsum() - self.length)[subaisles]
        along = starts + np.where(2 * depths <= lengths, [0 * depths, depths], [depths, lengths])
        # An aisle is passed once, whereas the way across is walked there and back.
        home = np.full(len(spots), self.across[np.argmin(self.way_in)])
        across = np.sort([self.across[subaisles // self.blocks], home], axis=0)
        scale = len(bits) / (self.length.sum() + 2 * self.across[-1])
        flags, prints = np.zeros((len(spots), len(bits)), np.bool_), ints(self.size, PRINT_WORDS)
        for low, high in (along * scale, (self.length.sum() + 2 * across) * scale):
            flags |= (np.floor(low)[:, np.newaxis] <= bits) & (bits < high[:, np.newaxis])
        prints[spots] = np.packbits(flags, axis=1).view(np.int64)
        return prints

    def passed(
        self, stops: Sequence[Point], path: Sequence[Point], points: Iterable[Point]
    ) -> set[Point]:
        stretches: dict[float, list[list[float]]] = {}
        for (x, start), (_, end) in pairwise(path):
            stretches.setdefault(x, []).append(sorted((start, end)))
        return {(x, y) for x, y in points if any(a < y < b for a, b in stretches.get(x, ()))}


def grid_for(instance: Instance) -> Grid:
    layout = require_plain(instance.layout, "this", "Use solve or route.")
    return Grid(layout, (at.place for at in ordered_locations(instance)))


def _ticks(coordinates: Iterable[float] | Iterable[Point]) -> Ints:
    """`to_ticks` for many validated coordinates."""
    return np.rint(np.array(coordinates, np.float64) * TICKS_PER_UNIT).astype(np.int64)
