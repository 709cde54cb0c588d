"""The checker's own geometry for a floor with obstacles. Points are complex numbers of ticks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from bpc.checker.walker import PointWalker, Spot, shown_spot, spot_of
from instances.floors.open_floor import OpenFloor
from instances.values import MAX_COORDINATE, to_ticks

MARGIN = 2
"""So many ticks from a side, a step only touches the obstacle."""
_SIDES_IN_A_BOX = 4
_Span = tuple[float, float]
"""A part of a step, in shares of it."""


class _Side(NamedTuple):
    tail: complex
    head: complex
    obstacle: int


class _Box(NamedTuple):
    """A rectangle around smaller boxes, or around a few sides and their margins."""

    centre: complex
    half_width: float
    half_height: float
    boxes: list["_Box"]
    sides: list[_Side]


class ObstacleWalker(PointWalker):
    """Cuts from a step the parts that lie in an obstacle's margin. Each piece that is left is
    wholly inside or wholly outside, whatever corners and sides the step has met."""

    def __init__(self, floor: OpenFloor) -> None:
        super().__init__(floor)
        rings = [[complex(*spot_of(corner)) for corner in ring] for ring in floor.obstacles]
        self._right_ends = [max(corner.real for corner in ring) for ring in rings]
        sides = [
            _Side(ring[at - 1], corner, index)
            for index, ring in enumerate(rings)
            for at, corner in enumerate(ring)
        ]
        self._boxes = [_boxed(sides)] if sides else []
        self._entered = lru_cache(maxsize=1 << 16)(self._obstacle_entered)

    def length(self, a: Spot, b: Spot) -> int:
        square = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2
        root = math.isqrt(square)
        return root + (root * root < square)

    def passes(self, start: Spot, spot: Spot, end: Spot) -> bool:
        (ax, ay), (x, y), (bx, by) = start, spot, end
        is_in_line = (bx - ax) * (y - ay) == (by - ay) * (x - ax)
        return is_in_line and min(start, end) <= spot <= max(start, end)

    def _step_fault(self, a: Spot, b: Spot) -> str | None:
        if max(map(abs, (*a, *b))) > to_ticks(MAX_COORDINATE):
            fault = "leaves the floor"
        elif (index := self._entered(complex(*a), complex(*b))) is not None:
            fault = f"enters obstacle {index + 1}"
        else:
            return None
        return f"the path {fault} between {shown_spot(a)} and {shown_spot(b)}"

    def _obstacle_entered(self, a: complex, b: complex) -> int | None:
        """A step that meets no side stays where the step before it has led."""
        margins = defaultdict(list)
        for tail, head, obstacle in self._sides_near(a, b):
            if span := _in_margin(a, b, tail, head):
                margins[obstacle].append(span)
        for index, spans in margins.items():
            if any(self._is_inside(a + share * (b - a), index) for share in _between(spans)):
                return index
        return None

    def _sides_near(self, a: complex, b: complex) -> Iterator[_Side]:
        """Those in the boxes that the step meets."""
        middle, half = (a + b) / 2, (b - a) / 2
        wide, high, waiting = abs(half.real), abs(half.imag), self._boxes.copy()
        while waiting:
            centre, width, height, boxes, sides = waiting.pop()
            away = centre - middle
            if (
                abs(away.real) <= width + wide
                and abs(away.imag) <= height + high
                and abs((away * half.conjugate()).imag) <= width * high + height * wide
            ):
                waiting += boxes
                yield from sides

    def _is_inside(self, point: complex, obstacle: int) -> bool:
        """Whether a ray to the right crosses an odd number of its sides."""
        is_inside, far = False, complex(self._right_ends[obstacle], point.imag)
        for tail, head, owner in self._sides_near(point, far):
            if owner == obstacle and (tail.imag > point.imag) != (head.imag > point.imag):
                share = (point.imag - tail.imag) / (head.imag - tail.imag)
                is_inside ^= (tail + share * (head - tail)).real > point.real
        return is_inside


def _boxed(sides: list[_Side]) -> _Box:
    corners = [corner for side in sides for corner in (side.tail, side.head)]
    xs, ys = [at.real for at in corners], [at.imag for at in corners]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    half = (high - low) / 2 + 2 * MARGIN * (1 + 1j)
    if len(sides) <= _SIDES_IN_A_BOX:
        return _Box((low + high) / 2, half.real, half.imag, [], sides)
    middles = [side.tail + side.head for side in sides]
    along = max([at.real for at in middles], [at.imag for at in middles], key=_spread)
    ranked = [sides[at] for at in sorted(range(len(sides)), key=along.__getitem__)]
    parts = ranked[: len(sides) // 2], ranked[len(sides) // 2 :]
    return _Box((low + high) / 2, half.real, half.imag, [*map(_boxed, parts)], [])


def _spread(values: list[float]) -> float:
    return max(values) - min(values)


def _in_margin(a: complex, b: complex, tail: complex, head: complex) -> _Span | None:
    """The part of the step from `a` to `b` in the narrow rectangle around a side."""
    width = abs(head - tail)
    start, run = (offset * width / (head - tail) for offset in (a - tail, b - a))
    first, last = 0.0, 1.0
    for origin, pace, far in (start.real, run.real, width), (start.imag, run.imag, 0):
        if pace:
            shares = (-MARGIN - origin) / pace, (far + MARGIN - origin) / pace
            first, last = max(first, min(shares)), min(last, max(shares))
        elif not -MARGIN <= origin <= far + MARGIN:
            return None
    return (first, last) if first <= last else None


def _between(spans: list[_Span]) -> Iterator[float]:
    """The middle of each piece that the spans leave of a step."""
    reached = 0.0
    for first, last in [*sorted(spans), (1, 1)]:
        if first > reached:
            yield (reached + first) / 2
        reached = max(reached, last)
