"""Which points of an open floor see each other. Coordinates count in ticks."""

from collections.abc import Sequence

import numpy as np

from instances.floors.open_floor import TOUCH, Polygon
from instances.layout import Point
from instances.values import TICKS_PER_UNIT
from pricing.kernels.arrays import Flags, Floats, Indices, Ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record

_TOUCH = 1.01 * TOUCH * TICKS_PER_UNIT  # a little more, so that no accepted point is shut in


class _Obstacles(Record):
    first: Ints  # by obstacle
    corners: Floats  # each obstacle ends with its first again
    boxes: Floats  # [obstacle]: left, bottom, right and top


def lines_of_sight(
    polygons: Sequence[Polygon], points: Sequence[Point]
) -> tuple[Indices, Indices, Ints]:
    """Their tails in rising order, their heads, and their lengths, which are rounded up."""
    rings = [_ticks([*polygon, polygon[0]]) for polygon in polygons]
    obstacles = _Obstacles(
        np.cumsum([0, *map(len, rings)], dtype=np.int64),
        np.vstack([_ticks([]), *rings]),
        np.array([(*ring.min(axis=0), *ring.max(axis=0)) for ring in rings]).reshape(-1, 4),
    )
    spots, sees = _ticks(points), np.zeros((len(points), len(points)), np.bool_)
    count = _look_around(obstacles, spots, sees)
    lines = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count, np.int64)
    _list_lines(spots, sees, *lines)
    return lines


def _ticks(points: Sequence[Point]) -> Floats:
    return np.rint(np.array(points, np.float64).reshape(-1, 2) * TICKS_PER_UNIT)


@kernel
def _look_around(obstacles: _Obstacles, points: Floats, sees: Flags) -> int:
    count, boxes, last, lines = len(obstacles.boxes), obstacles.boxes, 0, 0
    for one in range(len(points)):
        for other in range(one):
            x, y, to_x, to_y = points[one, 0], points[one, 1], points[other, 0], points[other, 1]
            is_free = True
            for _ in range(count):  # first the one that was last in the way
                is_near = (min(x, to_x) < boxes[last, 2]) & (max(x, to_x) > boxes[last, 0])
                is_near &= (min(y, to_y) < boxes[last, 3]) & (max(y, to_y) > boxes[last, 1])
                if is_near:
                    ring = obstacles.corners[obstacles.first[last] : obstacles.first[last + 1]]
                    if _enters(ring, x, y, to_x - x, to_y - y):
                        is_free = False
                        break
                last = last + 1 if last + 1 < count else 0
            sees[one, other] = sees[other, one] = is_free
            lines += 2 * is_free
    return lines


@kernel
def _list_lines(points: Floats, sees: Flags, tails: Indices, heads: Indices, ticks: Ints) -> None:
    line = 0
    for one in range(len(points)):
        for other in range(len(points)):
            if sees[one, other]:
                across, along = points[one, 0] - points[other, 0], points[one, 1] - points[other, 1]
                length = int(np.sqrt(across * across + along * along)) - 1
                # The squares may overflow, but their small difference is right all the same.
                square = np.uint64(abs(across)) ** np.uint64(2)
                square += np.uint64(abs(along)) ** np.uint64(2)
                while np.int64(np.uint64(length) * np.uint64(length) - square) < 0:
                    length += 1
                tails[line], heads[line], ticks[line] = one, other, length
                line += 1


@routine
def _enters(ring: Floats, x: float, y: float, across: float, along: float) -> bool:
    """Whether the step of that extent from (x, y) gets inside."""
    length = np.sqrt(across * across + along * along)
    across, along, leftmost, rightmost, before = across / length, along / length, 0.0, 0.0, 0.0
    for corner in range(len(ring)):
        aside = across * (ring[corner, 1] - y) - along * (ring[corner, 0] - x)
        leftmost, rightmost = max(leftmost, aside), min(rightmost, aside)
        if corner and _lie_apart(before, aside):
            start = _beside(ring, corner, x, y)
            if _lie_apart(start, _beside(ring, corner, x + length * across, y + length * along)):
                return True
        before = aside
    if not _lie_apart(leftmost, rightmost):
        return False
    # It crosses no side, so between the corners that it touches it is inside or outside throughout.
    done = 0.0
    while done < length:
        following = length
        for corner in range(1, len(ring)):
            ahead = across * (ring[corner, 0] - x) + along * (ring[corner, 1] - y)
            aside = across * (ring[corner, 1] - y) - along * (ring[corner, 0] - x)
            if abs(aside) <= _TOUCH and done < ahead < following:
                following = ahead
        middle, done = (done + following) / 2, following
        if _is_inside(ring, x + middle * across, y + middle * along):
            return True
    return False


@inlined
def _lie_apart(one: float, other: float) -> bool:
    return min(one, other) < -_TOUCH and max(one, other) > _TOUCH


@inlined
def _beside(ring: Floats, corner: int, x: float, y: float) -> float:
    """How far the point lies to the left of the side that ends at this corner."""
    across, along = ring[corner, 0] - ring[corner - 1, 0], ring[corner, 1] - ring[corner - 1, 1]
    area = across * (y - ring[corner, 1]) - along * (x - ring[corner, 0])
    return float(area / np.sqrt(across * across + along * along))


@inlined
def _is_inside(ring: Floats, x: float, y: float) -> bool:
    is_inside = False
    for corner in range(1, len(ring)):
        from_x, from_y = x - ring[corner - 1, 0], y - ring[corner - 1, 1]
        across, along = ring[corner, 0] - ring[corner - 1, 0], ring[corner, 1] - ring[corner - 1, 1]
        share = min(max((from_x * across + from_y * along) / (across**2 + along**2), 0.0), 1.0)
        if (from_x - share * across) ** 2 + (from_y - share * along) ** 2 <= _TOUCH**2:
            return False
        if (from_y < 0) != (from_y < along):
            is_inside ^= (across * from_y > along * from_x) == (along > 0)
    return is_inside
