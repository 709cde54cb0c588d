"""The warehouse and its tours as shapes on a sheet, for pages and plots alike."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from bpc.plans.result import Batch
from bpc.report import lines
from bpc.report.lines import Line
from bpc.report.pick_lists import stops_of
from bpc.report.places import floor_in_words, floor_of
from bpc.report.sheet import Sheet
from bpc.report.storeys import Storey, storeys_of
from instances.floors.forms import Floor, is_plain
from instances.layout import Point
from instances.location import Location, point_of

_MOST_NUMBERS = 40
_NUMBER_WIDTH, _NUMBER_HEIGHT = 16, 10
_FINEST_STEP = 3
_MOST_BETWEEN_ARROWS = 70
_LONGEST_SIGN = 20


class Sign(NamedTuple):
    point: Point
    text: str
    side: str
    """Which end of the text is at the point, "left" or "right"."""


class TourShapes(NamedTuple):
    cart: list[Line]
    """One line for each stay on the storey."""
    side_trips: list[Line]
    parked: list[Point]
    arrows: list[Line]
    """Triangles that point the way, each with its tip first."""
    stops: list[Point]
    numbers: list[tuple[Point, int]]
    """Where a stop's number starts, for as many stops as there is room for."""
    signs: list[Sign]
    """Where the tour leaves for another storey."""


class Drawing:
    """One storey of a layout on its sheet."""

    def __init__(self, layout: Floor, storey: Storey, sheet: Sheet) -> None:
        self._layout, self.name, self.sheet = layout, storey.name, sheet
        # Other floors may have walkways as short as a pixel, and very many.
        self._is_plain = is_plain(layout)
        self.walkways: list[Line] = [*map(sheet.place, storey.walkways)]
        if not self._is_plain:
            self.walkways = lines.thinned(lines.joined(map(sorted, self.walkways)))
        self.depot_ways = [*map(sheet.place, storey.depot_ways)]  # they fan out, so they are thin
        one_ways = lines.joined(map(sheet.place, storey.one_ways))
        self.one_ways = lines.chevrons_on(one_ways, min(max(sheet.walkway_width / 3, 2), 3.5))
        racks = lines.thinned([*map(sheet.place, storey.racks)])
        self.racks = [[*rack, rack[0]] for rack in map(lines.clockwise, racks)]
        self.stairs = [*{(x // 4, y // 4): (x, y) for x, y in sheet.place(storey.stairs)}.values()]
        self.depots = sheet.place(filter(None, [storey.depot]))
        self.ends = sheet.place(storey.ends)
        self.end_name = "End depot" if getattr(layout, "end_depots", ()) else "End"

    def tour(self, batch: Batch) -> TourShapes:
        """The part of it that is on this storey."""
        place, lane = self.sheet.place, self.sheet.lane
        path = place(batch.path)
        floors = [floor_of(self._layout, node) for node in batch.nodes] or [None] * len(path)
        alone = {index for trip in batch.side_trips for index in range(trip.start, trip.end)}
        pushed = (index for index in range(len(path)) if index not in alone)
        stays: list[Line] = [
            [path[index] for index in stay]
            for floor, stay in groupby(pushed, floors.__getitem__)
            if floor == self.name
        ]
        if not self._is_plain:
            stays = [lines.smoothed(stay, _FINEST_STEP) for stay in stays]
        cart = [line for stay in stays if (line := lines.keep_right(stay, lane))]
        firsts = [next(picks) for _, picks in stops_of(batch)]
        points = place((pick.x or 0, pick.y or 0) for pick in firsts)
        stops = {
            number: point
            for number, (pick, point) in enumerate(zip(firsts, points, strict=True), start=1)
            if floor_of(self._layout, pick.node) == self.name
        }
        own, apart = [*stops.values()], math.inf if self._is_plain else _MOST_BETWEEN_ARROWS
        return TourShapes(
            cart=cart,
            side_trips=[
                lines.keep_right(path[trip.start : trip.end + 1], lane) for trip in batch.side_trips
            ],
            parked=place(trip.cart for trip in batch.side_trips),
            arrows=[arrow for line in cart for arrow in lines.arrows_on(line, own, apart)],
            stops=own,
            numbers=list(_numbers(stops)),
            signs=list(self._signs(path, floors)),
        )

    def _signs(self, path: Line, floors: Sequence[str | None]) -> Iterator[Sign]:
        exits: dict[Point, dict[str, None]] = {}
        for point, (floor, onward) in zip(path, pairwise(floors), strict=False):
            if floor == self.name != onward:
                exits.setdefault(point, {})[floor_in_words(str(onward))] = None
        for (x, y), goals in exits.items():
            if len(text := ", ".join(goals)) > _LONGEST_SIGN:
                text = text[: _LONGEST_SIGN - 1] + "…"
            shift, side = (9, "left") if 2 * x < self.sheet.width else (-9, "right")
            yield Sign((x + shift, y + 19), f"to {text}", side)


def drawings_of(
    layout: Floor, locations: Iterable[Location] = (), aisle_names: Sequence[str] = ()
) -> list[Drawing]:
    """One for each storey, all on the same scale. None if the layout has no coordinates."""
    if not (storeys := storeys_of(layout)):
        return []
    sheet = Sheet(layout, storeys, map(point_of, locations), aisle_names)
    return [Drawing(layout, storey, sheet) for storey in storeys]


def visited(layout: Floor, drawings: Sequence[Drawing], batch: Batch) -> list[Drawing]:
    floors = {floor_of(layout, node) for node in batch.nodes} or {None}
    return [drawing for drawing in drawings if drawing.name in floors]


def _numbers(stops: dict[int, Point]) -> Iterator[tuple[Point, int]]:
    every = 5 * math.ceil(len(stops) / 5 / _MOST_NUMBERS) if len(stops) > _MOST_NUMBERS else 1
    taken: list[Point] = []
    for number, (x, y) in stops.items():
        if (not taken or number % every == 0) and not any(
            abs(x - other_x) < _NUMBER_WIDTH and abs(y - other_y) < _NUMBER_HEIGHT
            for other_x, other_y in taken
        ):
            taken.append((x, y))
            yield (x + 8, y + 4), number
