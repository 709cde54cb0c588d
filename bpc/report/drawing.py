"""The warehouse and its tours as shapes on a sheet, for pages and plots alike.

A sheet is measured in pixels from its top left corner. Its two axes have scales of their own, so
that a long, narrow warehouse stays readable.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from bpc.plans.result import Batch
from bpc.report.pick_lists import stops_of
from instances.graph import walkable_graph
from instances.layout import Layout, Point

Line = Sequence[Point]

_MARGIN = 24
_RULER = 26  # further room for the coordinates, left and below
_ARROW = 4
_CELL = 7
_AROUND = list(product((-1, 0, 1), repeat=2))
_SHORTEST_WITH_ARROW = 22
_MOST_NUMBERS = 40
_NUMBER_WIDTH, _NUMBER_HEIGHT = 16, 10


class TourShapes(NamedTuple):
    cart: Line
    side_trips: list[Line]
    parked: list[Point]
    arrows: list[Line]
    """Triangles that point the way, each with its tip first."""
    stops: list[Point]
    numbers: list[tuple[Point, int]]
    """Where a stop's number starts, for as many stops as there is room for."""


class Drawing:
    """One layout on a sheet of `width` by `height`."""

    def __init__(self, layout: Layout) -> None:
        xs, ys = (*layout.aisles, layout.depot[0]), (*layout.cross_aisles, layout.depot[1])
        across, along = max(xs) - min(xs), max(ys) - min(ys)
        width = min(max(22 * len(layout.aisles), 400), 1020)
        true_height = width * along / across if across else math.inf
        height = round(max(min(true_height, 320), min(50 * layout.blocks, 600), 200))
        self.width, self.height = width + 2 * _MARGIN + _RULER, height + _MARGIN + _RULER + 10
        self.scale = (width / (across or 1), -height / along)
        left = _MARGIN + _RULER + (0 if across else width / 2)
        self.origin = (left - min(xs) * self.scale[0], _MARGIN - 8 - max(ys) * self.scale[1])

        pitch = min((b - a for a, b in pairwise(layout.aisles)), default=math.inf) * self.scale[0]
        self.walkway_width = min(max(0.55 * pitch, 1), 13)
        self._lane = min(max(pitch / 7, 1), 3)
        self.walkways: list[Line] = []
        self.depot_ways: list[Line] = []  # they fan out, so they are drawn thin
        for edge in walkable_graph(layout).edges:
            is_own_way = layout.depot_distances and layout.depot in edge
            (self.depot_ways if is_own_way else self.walkways).append(self.place(edge))
        (self.depot,) = self.place([layout.depot])
        self.end_depots = self.place(layout.end_depots)
        self.x_marks = _marks(layout.aisles, self.scale[0], self.origin[0], room=34, per_digit=7)
        self.y_marks = _marks(
            layout.cross_aisles, self.scale[1], self.origin[1], room=14, per_digit=0
        )

    def place(self, points: Iterable[Point]) -> list[Point]:
        """Points of the warehouse on the sheet."""
        (across, along), (left, top) = self.scale, self.origin
        return [(left + across * x, top + along * y) for x, y in points]

    def tour(self, batch: Batch) -> TourShapes:
        path = self.place(batch.path)
        alone = {index for trip in batch.side_trips for index in range(trip.start, trip.end)}
        cart = self._keep_right([point for index, point in enumerate(path) if index not in alone])
        trips = [self._keep_right(path[trip.start : trip.end + 1]) for trip in batch.side_trips]
        stops = self.place(point for point, _ in stops_of(batch))
        return TourShapes(
            cart=cart,
            side_trips=trips,
            parked=self.place(trip.cart for trip in batch.side_trips),
            arrows=list(_arrows(cart, stops)),
            stops=stops,
            numbers=list(_numbers(stops)),
        )

    def _keep_right(self, path: Line) -> Line:
        """The path's corners, moved to the right so that the ways there and back both show."""
        lane, line = self._lane, []
        before: Point | None = None
        for (x, y), (next_x, next_y) in pairwise(path):
            if not (length := math.hypot(next_x - x, next_y - y)):
                continue
            right = ((y - next_y) / length, (next_x - x) / length)
            if right == before:
                continue
            cosine = -1 if before is None else before[0] * right[0] + before[1] * right[1]
            if before and cosine > -0.5:
                mitre = lane / (1 + cosine)
                line.append(
                    (x + mitre * (before[0] + right[0]), y + mitre * (before[1] + right[1]))
                )
            else:  # the start, or a turn on the spot
                line += [(x + lane * dx, y + lane * dy) for dx, dy in filter(None, (before, right))]
            before = right
        if before:
            line.append((path[-1][0] + lane * before[0], path[-1][1] + lane * before[1]))
        return line


def _marks(
    values: Sequence[float], scale: float, origin: float, room: float, per_digit: float
) -> list[tuple[float, float]]:
    """The values that fit on a ruler, each after its place on the sheet."""
    marks: list[tuple[float, float]] = []
    for value in values:
        place = origin + scale * value
        if marks:
            # Labels are centred, so half of each lies between them, and a blank must fit too.
            digits = (len(str(marks[-1][1])) + len(str(value))) / 2 + 1
            if abs(place - marks[-1][0]) < max(room, per_digit * digits):
                continue
        marks.append((place, value))
    return marks


def _arrows(line: Line, stops: Sequence[Point]) -> Iterator[Line]:
    covered = {(x // _CELL, y // _CELL) for x, y in stops}
    for (x, y), (next_x, next_y) in pairwise(line):
        dx, dy = next_x - x, next_y - y
        if (length := math.hypot(dx, dy)) >= _SHORTEST_WITH_ARROW:
            # Clear of the stops, and off the middle, where the arrows there and back would meet.
            for share in (0.36, 0.2, 0.7, 0.85, 0.3):
                column, row = (x + share * dx) // _CELL, (y + share * dy) // _CELL
                if covered.isdisjoint([(column + i, row + j) for i, j in _AROUND]):
                    break
            x, y = x + share * dx, y + share * dy
            dx, dy = dx * _ARROW / length, dy * _ARROW / length
            yield (x + dx, y + dy), (x - dx - dy, y - dy + dx), (x - dx + dy, y - dy - dx)


def _numbers(stops: Sequence[Point]) -> Iterator[tuple[Point, int]]:
    every = 5 * math.ceil(len(stops) / 5 / _MOST_NUMBERS) if len(stops) > _MOST_NUMBERS else 1
    taken: list[Point] = []
    for number, (x, y) in enumerate(stops, start=1):
        if (number == 1 or number % every == 0) and not any(
            abs(x - other_x) < _NUMBER_WIDTH and abs(y - other_y) < _NUMBER_HEIGHT
            for other_x, other_y in taken
        ):
            taken.append((x, y))
            yield (x + 8, y + 4), number
