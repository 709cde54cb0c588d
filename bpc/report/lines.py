"""Lines on a sheet, and their arrows. All lengths are in pixels."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from instances.layout import Point

Line = Sequence[Point]

_ARROW = 4
_CELL = 7
_AROUND = list(product((-1, 0, 1), repeat=2))
_SHORTEST_WITH_ARROW = 22
_BETWEEN_CHEVRONS = 70
_MOST_POINTS = 40_000  # of one kind of shape; they take about 0.3 MB of a page


def keep_right(path: Line, lane: float) -> Line:
    """The path's corners, moved to the right so that the ways there and back both show."""
    line = []
    before: Point | None = None
    for (x, y), (next_x, next_y) in pairwise(path):
        if not (length := math.hypot(next_x - x, next_y - y)):
            continue
        right = ((y - next_y) / length, (next_x - x) / length)
        if before and math.dist(right, before) < 1e-4:
            continue
        cosine = -1 if before is None else before[0] * right[0] + before[1] * right[1]
        if before and cosine > -0.5:
            mitre = lane / (1 + cosine)
            line.append((x + mitre * (before[0] + right[0]), y + mitre * (before[1] + right[1])))
        else:  # the start, or a turn on the spot
            line += [(x + lane * dx, y + lane * dy) for dx, dy in filter(None, (before, right))]
        before = right
    if before:
        line.append((path[-1][0] + lane * before[0], path[-1][1] + lane * before[1]))
    return line


def smoothed(path: Line, step: float) -> Line:
    """Without the points that follow another by less than `step`. The last one stays."""
    line = [path[0]]
    for point in path[1:-1]:
        if math.dist(point, line[-1]) >= step:
            line.append(point)
    return [*line, path[-1]]


def arrows_on(line: Line, stops: Sequence[Point], most_apart: float) -> Iterator[Line]:
    """A triangle on each long step, and on short ones once there has been none for too long."""
    covered, unmarked = {(x // _CELL, y // _CELL) for x, y in stops}, 0.0
    for (x, y), (next_x, next_y) in pairwise(line):
        dx, dy = next_x - x, next_y - y
        unmarked += (length := math.hypot(dx, dy))
        if length >= _SHORTEST_WITH_ARROW or unmarked > most_apart:
            # Clear of the stops, and off the middle, where the arrows there and back would meet.
            for share in (0.36, 0.2, 0.7, 0.85, 0.3):
                column, row = (x + share * dx) // _CELL, (y + share * dy) // _CELL
                if covered.isdisjoint([(column + i, row + j) for i, j in _AROUND]):
                    break
            unmarked = 0
            yield _triangle(x + share * dx, y + share * dy, dx, dy, _ARROW)


def chevrons_on(ways: Iterable[Line], size: float) -> list[Line]:
    """At least one on each straight way, unless another is too near."""
    chevrons: dict[Point, Line] = {}
    for (x, y), (end_x, end_y) in ways:
        dx, dy = end_x - x, end_y - y
        number = math.ceil(math.hypot(dx, dy) / _BETWEEN_CHEVRONS)
        for share in ((index + 0.5) / number for index in range(number)):
            at_x, at_y = x + share * dx, y + share * dy
            if (cell := (at_x // (2 * _CELL), at_y // (2 * _CELL))) not in chevrons:
                tip, left, right = _triangle(at_x, at_y, dx, dy, size)
                chevrons[cell] = left, tip, right
    return [*chevrons.values()]


def _triangle(x: float, y: float, dx: float, dy: float, size: float) -> Line:
    """Its tip comes first."""
    length = math.hypot(dx, dy)
    dx, dy = dx * size / length, dy * size / length
    return (x + dx, y + dy), (x - dx - dy, y - dy + dx), (x - dx + dy, y - dy - dx)


def joined(steps: Iterable[Line]) -> list[Line]:
    """Steps that follow each other in one direction become one."""
    onward: dict[tuple[Point, float], Point] = {}
    for a, b in steps:
        key = a, round(math.atan2(b[1] - a[1], b[0] - a[0]), 3)
        if key not in onward or math.dist(a, b) > math.dist(a, onward[key]):
            onward[key] = b
    reached = {(b, angle) for (_, angle), b in onward.items()}
    lines: list[Line] = []
    for start, angle in [key for key in onward if key not in reached]:
        end = start
        while (end, angle) in onward:
            end = onward.pop((end, angle))
        lines.append((start, end))
    return lines


def thinned(shapes: list[Line]) -> list[Line]:
    """Too many shapes move to an ever coarser grid, on which more and more of them coincide."""
    cell = 1
    while sum(map(len, shapes)) > _MOST_POINTS:
        moved = (
            tuple((round(x / cell) * cell, round(y / cell) * cell) for x, y in shape)
            for shape in shapes
        )
        shapes, cell = [shape for shape in dict.fromkeys(moved) if len(set(shape)) > 1], 2 * cell
    return shapes


def clockwise(corners: Line) -> Line:
    """Where two outlines of one path overlap, opposite turns would leave a hole."""
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*corners, corners[0]]))
    return corners if area >= 0 else corners[::-1]
