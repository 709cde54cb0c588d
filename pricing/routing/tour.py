"""A tour as the picker walks it, from a polyline or from the stretches that it covers."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from instances.model import Point, to_ticks
from pricing.routing.grid import Grid

_Node = TypeVar("_Node")


@dataclass(frozen=True)
class Tour:
    units: int
    """The length, in units of the grid."""
    path: tuple[Point, ...]
    """The polyline from the depot to where the tour ends. It may be left to `tracing.py`."""
    stops: tuple[Point, ...]
    """The points to pick from, in walking order."""
    nodes: tuple[str, ...] = ()


def tour_over(grid: Grid, stretches: Iterable[tuple[Point, Point]], stops: Iterable[Point]) -> Tour:
    """The tour that walks each of the straight stretches once, in either direction.

    They must hang together at their ends. List one twice to have it walked there and back.
    """
    return tour_along(grid, euler_trail(grid.layout.depot, stretches), stops)


def euler_trail(start: _Node, stretches: Iterable[tuple[_Node, _Node]]) -> list[_Node]:
    """Of the stretches at a point, those listed first are tried first (Hierholzer 1873)."""
    listed = list(stretches)
    ways: dict[_Node, list[tuple[_Node, int]]] = defaultdict(list)
    for index in range(len(listed) - 1, -1, -1):
        one, other = listed[index]
        ways[one].append((other, index))
        ways[other].append((one, index))
    walked, waiting, trail = [False] * len(listed), [start], []
    while waiting:
        if onward := ways[waiting[-1]]:
            point, index = onward.pop()
            if not walked[index]:
                walked[index] = True
                waiting.append(point)
        else:
            trail.append(waiting.pop())
    if len(trail) != len(listed) + 1:
        raise ArithmeticError("the stretches of a tour do not hang together")
    return trail[::-1]


def tour_along(grid: Grid, path: Sequence[Point], stops: Iterable[Point]) -> Tour:
    """The tour that follows a polyline and makes each stop when it first comes by.

    The polyline has a point wherever it turns, stops on a cross aisle or leaves the depot's way.
    """
    layout = grid.layout
    depot_ways = layout.depot_ways if layout.depot_distances else {}
    waiting: dict[float, list[float]] = defaultdict(list)
    for x, y in sorted(set(stops)):
        waiting[x].append(y)
    ticks, made = 0, []
    for start, end in pairwise([path[0], *path]):
        (x, y), (to_x, to_y) = start, end
        if start != end and depot_ways and layout.depot in (start, end):
            ticks += to_ticks(depot_ways[end if start == layout.depot else start])
            y = to_y
        else:
            ticks += abs(to_ticks(to_x) - to_ticks(x)) + abs(to_ticks(to_y) - to_ticks(y))
        if ys := waiting.get(to_x):
            low, high = bisect_left(ys, min(y, to_y)), bisect_right(ys, max(y, to_y))
            made += [(to_x, at) for at in ys[low:high][:: 1 if y < to_y else -1]]
            del ys[low:high]
    if any(waiting.values()):
        raise ArithmeticError("a tour misses one of its stops")
    return Tour(ticks // grid.unit_ticks, corners(path), tuple(made))


def corners(points: Iterable[Point]) -> tuple[Point, ...]:
    """The polyline without the points where it goes straight on."""
    kept: list[Point] = []
    heading = None
    for point in points:
        if not kept:
            kept.append(point)
        elif point != kept[-1]:
            (x, y), (to_x, to_y) = kept[-1], point
            before, heading = heading, ((to_x > x) - (to_x < x), (to_y > y) - (to_y < y))
            if heading == before:
                kept.pop()
            kept.append(point)
    return tuple(kept)
