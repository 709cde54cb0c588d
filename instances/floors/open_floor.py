"""A floor that may be crossed in any direction, but for its obstacles."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from instances.errors import Field, InputError
from instances.layout import Point, as_point
from instances.size_limits import CORNERS
from instances.values import TICKS_PER_UNIT, as_tuple, freeze, to_ticks

Polygon = tuple[Point, ...]
_Spot = tuple[int, int]

TOUCH = 1 / TICKS_PER_UNIT
"""What is no deeper in an obstacle only touches it. A slanted side holds few whole points."""


@dataclass(frozen=True, init=False, repr=False)
class OpenFloor:
    """Tours run from the point `depot` to the point `end`. They may touch an obstacle."""

    obstacles: tuple[Polygon, ...]
    depot: Point
    end: Point

    def __init__(
        self,
        obstacles: Iterable[Iterable[Iterable[float]]],
        depot: Iterable[float],
        end: Iterable[float] | None = None,
    ) -> None:
        polygons, corners = [], 0
        for index, given in enumerate(as_tuple(obstacles, "obstacles", ("obstacles",), CORNERS)):
            field = ("obstacles", index)
            points = as_tuple(given, f"obstacle {index + 1}", field, CORNERS)
            CORNERS.check(corners := corners + len(points), field=field)
            polygons.append(_polygon(points, f"obstacle {index + 1}", field))
        freeze(self, obstacles=tuple(polygons), depot=as_point(depot, "depot", ("depot",)))
        freeze(self, end=self.depot if end is None else as_point(end, "end", ("end",)))
        doors = self.depot, self.end
        for name, door, inside in zip(("depot", "end"), doors, self.around(doors), strict=True):
            if inside is not None:
                raise InputError(
                    f"the {name} at {door} lies inside obstacle {inside + 1}. Move it out.",
                    field=(name,),
                )

    def around(self, points: Sequence[Point]) -> list[int | None]:
        """For each point, the index of an obstacle that it lies inside."""
        import numpy as np

        spots = np.array(points, np.float64).reshape(-1, 2) @ (1, 1j)
        found = np.full(len(spots), -1)
        for index, polygon in enumerate(self.obstacles):
            corners = np.array(polygon, np.float64) @ (1, 1j)
            is_near = (corners.real.min() < spots.real) & (spots.real < corners.real.max())
            is_near &= (corners.imag.min() < spots.imag) & (spots.imag < corners.imag.max())
            near = np.flatnonzero(is_near)
            is_inside, depth = np.zeros(len(near), np.bool_), np.full(len(near), np.inf)
            for start, end in zip(corners, np.roll(corners, -1), strict=True) if len(near) else ():
                side, away = end - start, spots[near] - start
                along = away * side.conjugate() / abs(side) ** 2
                depth = np.minimum(depth, abs(away - along.real.clip(0, 1) * side))
                spans = (start.imag > spots[near].imag) != (end.imag > spots[near].imag)
                is_inside ^= spans & ((along.imag > 0) == (side.imag > 0))
            found[near[is_inside & (depth > TOUCH)]] = index
        return [None if index < 0 else index for index in found.tolist()]

    def __repr__(self) -> str:
        return f"<OpenFloor: {len(self.obstacles)} obstacles>"


def straight_ticks(start: Point, end: Point) -> int:
    """The length of a straight step. It is rounded up, so that no detour is ever shorter."""
    square = sum((to_ticks(a) - to_ticks(b)) ** 2 for a, b in zip(start, end, strict=True))
    return math.isqrt(square - 1) + 1 if square else 0


def _polygon(given: Sequence[object], name: str, field: Field) -> Polygon:
    points = [as_point(each, f"corner of {name}", field) for each in given]
    following = points[1:] + points[:1]  # the first corner may be repeated at the end
    corners = [(a[0], a[1]) for a, b in zip(points, following, strict=True) if a != b]
    spots = [(to_ticks(x), to_ticks(y)) for x, y in corners]
    if all(_turn(spots[0], spots[1], spot) == 0 for spot in spots[2:]):
        raise InputError(
            f"{name} has no area. Give three corners or more, not in a line.", field=field
        )
    sides = sorted((min(spot[0], spots[at - 1][0]), at) for at, spot in enumerate(spots))
    for rank, (_, one) in enumerate(sides):
        a, b = spots[one - 1], spots[one]
        for later in range(rank + 1, len(sides)):
            left, other = sides[later]
            if left > max(a[0], b[0]):
                break
            if 1 < abs(one - other) < len(spots) - 1 and _meet(
                a, b, spots[other - 1], spots[other]
            ):
                first, second = sorted((one, other))
                raise InputError(
                    f"{name} crosses itself: the side from {corners[first - 1]} to "
                    f"{corners[first]} meets that from {corners[second - 1]} to "
                    f"{corners[second]}. List the corners in their order around it.",
                    field=field,
                )
    return tuple(corners)


def _turn(a: _Spot, b: _Spot, c: _Spot) -> int:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _meet(a: _Spot, b: _Spot, c: _Spot, d: _Spot) -> bool:
    if _turn(a, b, c) == _turn(a, b, d) == 0:
        return max(min(a, b), min(c, d)) <= min(max(a, b), max(c, d))
    return _turn(a, b, c) * _turn(a, b, d) <= 0 and _turn(c, d, a) * _turn(c, d, b) <= 0
