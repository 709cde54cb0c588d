"""The warehouse in integers, as the kernels see it."""

import math
from collections.abc import Iterable

import numpy as np

from instances.model import Layout, Point, from_ticks, to_ticks
from instances.values import TICKS_PER_UNIT
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count


class Grid:
    """Subaisles and the spots in them where something may be picked.

    Lengths count in `unit`s, the greatest common divisor of all distances. Cross aisles, or rows,
    count from the depot's side, so the depot is always at the front. A depot that faces no aisle
    gets one of its own, which cannot be entered.

    A subaisle is the part of an aisle within one block. They are numbered aisle by aisle, from the
    front. A spot's depth is its distance from the front end of its subaisle, and a spot on a middle
    cross aisle belongs to the subaisle before it. Each subaisle owns `words` words of a bit set of
    spots, shallow spots first.
    """

    def __init__(self, layout: Layout, points: Iterable[Point]) -> None:
        self.layout, self.blocks = layout, layout.blocks
        self.is_open = bool(layout.depot_distances or layout.end_depots)
        """Whether a tour may leave the aisles elsewhere than it entered them."""
        self.step = 1 if self.is_open else 2
        """Every tour is a multiple of this many units. A round trip walks each way equally far."""
        depot_x, front = layout.depot_junction
        self.x = (
            list(layout.aisles) if layout.depot_distances else sorted({*layout.aisles, depot_x})
        )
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
        ways = _ticks(layout.depot_distances or [layout.depot[1] - front])
        self.unit_ticks = math.gcd(*np.concatenate([across, heights, spot_heights, ways]).tolist())
        self.unit = self.to_length(1)
        self.across: Ints = across // self.unit_ticks
        """By aisle: the distance from the first."""
        self.height: Ints = heights // self.unit_ticks
        """By row: the distance from the front."""
        self.width = np.append(np.diff(self.across), 0)
        """Distance from each aisle to the next."""
        self.length = np.tile(np.diff(self.height), len(self.x))
        """By subaisle."""
        self.way_in = ints(len(self.x)) + INFINITE
        """By aisle: the length of the depot's way to its front end, if there is one."""
        with_way = slice(None) if layout.depot_distances else self.depot_aisle
        self.way_in[with_way] = np.abs(ways).squeeze() // self.unit_ticks
        self._number_spots(listed, aisles, spot_heights // self.unit_ticks)

    def _number_spots(self, points: list[Point], aisles: Ints, heights: Ints) -> None:
        order = np.lexsort((heights, aisles))
        blocks = np.maximum(np.searchsorted(self.height, heights[order]) - 1, 0)
        subaisles = aisles[order] * self.blocks + blocks
        ranks = np.arange(len(points)) - np.searchsorted(subaisles, subaisles)
        self.words = word_count(int(ranks.max(initial=0)) + 1)
        self.size = 64 * self.words * self.subaisles
        spots = 64 * self.words * subaisles + ranks
        self.point_of = dict(
            zip(spots.tolist(), (points[at] for at in order.tolist()), strict=True)
        )
        self.spot_at = {point: spot for spot, point in self.point_of.items()}
        self.depth = np.repeat(self.length, 64 * self.words)
        """By spot. It rises within each subaisle, through the unused numbers too."""
        self.depth[spots] = heights[order] - self.height[blocks]

    @property
    def way_out(self) -> Ints:
        """By aisle and row: what it takes to end a tour there, if that is possible."""
        ways = ints(len(self.x), len(self.y)) + INFINITE
        ways[:, 0] = self.way_in
        aisle_at = {x: aisle for aisle, x in enumerate(self.x)}
        for x, y in self.layout.end_depots:
            ways[aisle_at[x], self.y.index(y)] = 0
        return ways

    @property
    def longest_tour(self) -> int:
        """No tour is longer that walks nothing more than twice."""
        ways = self.way_in[self.way_in < INFINITE]
        return 2 * int(self.length.sum() + len(self.y) * self.width.sum() + ways.max())

    def subaisle_of(self, spot: int) -> int:
        return spot // (64 * self.words)

    def to_units(self, length: float) -> int:
        """The length of a walk between spots, junctions and depots, as a number of units."""
        return to_ticks(length) // self.unit_ticks

    def to_length(self, units: int) -> float:
        """A number of units in the user's own unit of length."""
        return from_ticks(int(units) * self.unit_ticks)


def _ticks(coordinates: Iterable[float] | Iterable[Point]) -> Ints:
    """`to_ticks` for many validated coordinates."""
    return np.rint(np.array(coordinates, np.float64) * TICKS_PER_UNIT).astype(np.int64)
