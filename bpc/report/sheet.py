"""The size, the scales and the rulers of the sheet on which all storeys of a floor are drawn.

A sheet is measured in pixels from its top left corner. Its two axes have scales of their own, so
that a long, narrow warehouse stays readable.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from bpc.report.storeys import Storey
from instances.floors.forms import Floor
from instances.layout import Layout, Point

_MARGIN = 24
_RULER = 26  # further room for the coordinates, left and below
_PITCH = 22  # from one aisle to the next, where there is room
_WIDEST, _HIGHEST = 1020, 600
_LONGER_SIDE, _SHORTER_SIDE = 340, 140  # at least


class Sheet:
    """It also holds the `points`, which on an open floor may lie far from any obstacle."""

    def __init__(
        self,
        layout: Floor,
        storeys: Sequence[Storey],
        points: Iterable[Point],
        aisle_names: Sequence[str] = (),
    ) -> None:
        xs, ys = zip(*points, *(at for storey in storeys for at in _points_of(storey)), strict=True)
        left, right, low, high = min(xs), max(xs), min(ys), max(ys)
        across, along = right - left, high - low
        self.keeps_shape = not isinstance(layout, Layout)
        x_values: Sequence[float]
        y_values: Sequence[float]
        if isinstance(layout, Layout):
            pitch = min((b - a for a, b in pairwise(layout.aisles)), default=math.inf)
            width, height = _size_for_aisles(layout, across, along)
            x_values, y_values = layout.aisles, sorted({*layout.cross_aisles, *layout.aisle_ends})
        else:
            pitch = _mean_pitch(storeys, across * along)
            width, height = _true_size(pitch, across, along)
            x_values, y_values = _round_values(left, right, width), _round_values(low, high, height)
        self.width, self.height = width + 2 * _MARGIN + _RULER, height + _MARGIN + _RULER + 10
        self.scale = (width / (across or 1), -height / (along or 1))
        self.origin = (
            _MARGIN + _RULER + (0 if across else width / 2) - left * self.scale[0],
            _MARGIN - 8 + (0 if along else height / 2) - high * self.scale[1],
        )
        pitch *= self.scale[0]
        self.walkway_width = min(max(0.55 * pitch, 1), 13)
        # Without walkways, a wide lane would seem to cut through the obstacles.
        self.lane = min(max(pitch / 7, 1), 3) if any(each.walkways for each in storeys) else 1
        is_named = isinstance(layout, Layout) and len(aisle_names) == len(x_values)
        self.aisle_names = dict(zip(x_values, aisle_names, strict=True)) if is_named else {}
        room, labels = (
            14 if is_named else 34,
            {x: self.aisle_names.get(x, str(x)) for x in x_values},
        )
        self.x_marks = _marks(labels, self.scale[0], self.origin[0], room, per_digit=7)
        labels = {y: str(y) for y in y_values}
        self.y_marks = _marks(labels, self.scale[1], self.origin[1], room=14, per_digit=0)

    def place(self, points: Iterable[Point]) -> list[Point]:
        """Points of the warehouse on the sheet."""
        (across, along), (left, top) = self.scale, self.origin
        return [(left + across * x, top + along * y) for x, y in points]


def _points_of(storey: Storey) -> list[Point]:
    doors = [*filter(None, [storey.depot]), *storey.ends, *storey.stairs]
    return [at for line in (doors, *storey.walkways, *storey.racks) for at in line]


def _size_for_aisles(layout: Layout, across: float, along: float) -> tuple[int, int]:
    width = min(max(_PITCH * len(layout.aisles), 400), _WIDEST)
    true_height = width * along / across if across else math.inf
    return width, round(max(min(true_height, 320), min(50 * layout.blocks, _HIGHEST), 200))


def _mean_pitch(storeys: Sequence[Storey], area: float) -> float:
    """How far apart the lines of the fullest storey would be, if they ran side by side."""
    lengths = []
    for storey in storeys:
        ways = {(min(way), max(way)) for way in storey.walkways}
        sides = (pair for rack in storey.racks for pair in pairwise([*rack, rack[0]]))
        lengths.append(sum(math.dist(*line) for line in ways or sides))
    return area / max(lengths) if area and max(lengths) else math.inf


def _true_size(pitch: float, across: float, along: float) -> tuple[int, int]:
    """In proportion, unless the floor is very narrow."""
    scale = max(_PITCH / pitch, _LONGER_SIDE / (max(across, along) or 1))
    if (excess := max(scale * across / _WIDEST, scale * along / _HIGHEST)) > 1:
        scale /= excess
    return max(round(scale * across), _SHORTER_SIDE), max(round(scale * along), _SHORTER_SIDE)


def _round_values(low: float, high: float, pixels: int) -> Sequence[float]:
    if low == high:
        return [low]
    least = (high - low) * 45 / pixels
    power = 10.0 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [round(multiple * step, 6) for multiple in multiples]


def _marks(
    labels: Mapping[float, str], scale: float, origin: float, room: float, per_digit: float
) -> list[tuple[float, float]]:
    """The values that fit on a ruler, each after its place on the sheet."""
    marks: list[tuple[float, float]] = []
    for value, label in labels.items():
        place = origin + scale * value
        if marks:
            # Labels are centred, so half of each lies between them, and a blank must fit too.
            digits = (len(labels[marks[-1][1]]) + len(label)) / 2 + 1
            if abs(place - marks[-1][0]) < max(room, per_digit * digits):
                continue
        marks.append((place, value))
    return marks
