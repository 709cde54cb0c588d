"""The junctions and stretches of a warehouse, and the time that it takes to walk them."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from instances.model import Layout, Point, from_ticks, to_ticks
from instances.parking import Parking

Stretch = tuple[Point, Point]


class Floor:
    """A depot that faces no aisle gets a column of junctions of its own, without subaisles.

    Times are whole numbers: a tick takes `pace.denominator` with the cart, `pace.numerator` alone.
    """

    def __init__(self, layout: Layout, parking: Parking) -> None:
        self.layout, self.capacity = layout, parking.capacity
        self.pace = Fraction(to_ticks(parking.pace), to_ticks(1))
        self.aisles, self.rows = set(layout.aisles), layout.cross_aisles
        self._ticks = cache(to_ticks)
        depot, ways = layout.depot, layout.depot_ways
        self._own_ways = {(depot, end): to_ticks(length) for end, length in ways.items()}
        self.starts = {end: () if end == depot else ((depot, end),) for end in ways}
        """The junctions where the cart may enter, each with its way from the depot."""
        self.ends = self.starts | dict.fromkeys(layout.end_depots, ())
        self.columns = sorted({*layout.aisles, *(x for x, _ in self.starts)})

    def joins(self, left: Point, right: Point) -> bool:
        """Whether the cross aisle runs between these neighbours. Only the depot's juts out."""
        aisles = self.layout.aisles
        inside = aisles[0] <= left[0] and right[0] <= aisles[-1]
        return inside or left[1] == self.layout.depot_junction[1]

    def is_open_alone(self, start: Point, end: Point) -> bool:
        """Whether a side trip may go on to this neighbour. It reaches no other cross aisle."""
        return start[1] == end[1] or end[1] not in self.rows

    def ticks(self, stretches: Iterable[Stretch]) -> int:
        return sum(
            self._own_ways.get((a, b))
            or self._own_ways.get((b, a))
            or abs(self._ticks(a[0]) - self._ticks(b[0]))
            + abs(self._ticks(a[1]) - self._ticks(b[1]))
            for a, b in stretches
        )

    def time(self, pushed: Iterable[Stretch] = (), alone: Iterable[Stretch] = ()) -> int:
        """Of pushing the cart once along some stretches, and walking others there and back."""
        pace = self.pace
        return pace.denominator * self.ticks(pushed) + 2 * pace.numerator * self.ticks(alone)

    def to_cost(self, time: int) -> float:
        """The length that the cart is pushed in this time, to the nearest tick."""
        return from_ticks((2 * time + self.pace.denominator) // (2 * self.pace.denominator))
