"""Moves points to the nearest walkway, which gets a node there."""

import math
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from itertools import pairwise
from typing import Any, NamedTuple

from instances.errors import InputError, listing, shown
from instances.floors.walkways import Node, Walkway, Walkways
from instances.values import as_coordinate, freeze, from_ticks, to_ticks

OnFloor = tuple[float, float, str | None]
"""x, y and floor."""

_POINTS_IN_A_TILE = 16


class Foot(NamedTuple):
    """The point of a walkway that is nearest to another."""

    walkway: int
    share: float
    """Of the way from its start."""
    distance: float


def floor_meant(floor: Walkways, name: str | None, what: str) -> str | None:
    """Refuses a point that cannot be moved to a walkway. `what` is the thing that lies there."""
    if not floor.has_coordinates:
        raise InputError(
            f"{what} is given by x and y, but the nodes have none. "
            "Name its node, or give the nodes coordinates."
        )
    if name in floor.floors or (name is None and len(floor.floors) == 1):
        return name or floor.floors[0]
    if floor.floors == (None,):
        raise InputError(
            f"{what} is on floor {shown(name)}, but the nodes have no floors. "
            "Give each node its floor, or leave this one out."
        )
    fault = "has no floor" if name is None else f"is on the unknown floor {shown(name)}"
    raise InputError(f"{what} {fault}. Use one of: {listing(list(map(shown, floor.floors)))}.")


def nearest_walkways(floor: Walkways, points: Sequence[OnFloor]) -> list[Foot]:
    """On the same floor. Of equally near ones, the first that is listed."""
    feet: dict[OnFloor, Foot] = {}
    for level in {point[2] for point in points}:
        own = sorted({point for point in points if point[2] == level})
        feet.update(zip(own, _feet_on(floor, level, [complex(*at[:2]) for at in own]), strict=True))
    return [feet[point] for point in points]


def _feet_on(floor: Walkways, level: str | None, points: Sequence[complex]) -> list[Foot]:
    """The points come by rising x."""
    import numpy as np

    ends = [(floor.node_named[start], floor.node_named[end]) for start, end, *_ in floor.walkways]
    rows = [  # stairs count by their end on this floor
        (index, _spot(a if a.floor == level else b), _spot(b if b.floor == level else a))
        for index, (a, b) in enumerate(ends)
        if level in (a.floor, b.floor)
    ]
    if not rows:
        raise InputError(f"floor {shown(level)} has no walkway. Add its walkways.")
    starts, goals = np.array([row[1:] for row in rows]).T
    spots, runs, feet = np.array(points), goals - starts, {}

    def project(spot: complex, ways: Any) -> tuple[Any, Any]:
        away, run = spot - starts[ways], runs[ways]
        shares = ((away * run.conj()).real / np.maximum(abs(run) ** 2, 1e-30)).clip(0, 1)
        return shares, abs(away - shares * run).round(9)

    # The points of a tile are measured against only those walkways that can be nearest.
    side = math.isqrt(len(points) // _POINTS_IN_A_TILE) + 1
    for strip in np.array_split(np.arange(len(points)), side):
        for tile in np.array_split(strip[np.argsort(spots[strip].imag, kind="stable")], side):
            away = project(centre := spots[tile].mean(), slice(None))[1]
            near = np.flatnonzero(away <= away.min() + 2 * abs(spots[tile] - centre).max() + 1e-6)
            for at in tile.tolist():
                shares, distances = project(spots[at], near)
                index = rows[near[best := distances.argmin()]][0]
                share = shares[best] if ends[index][0].floor == level else 1
                feet[at] = Foot(index, float(share), float(distances[best]))
    return [feet[at] for at in range(len(points))]


def _spot(node: Node) -> complex:
    return complex(node.x or 0, node.y or 0)


def with_nodes_at(floor: Walkways, points: Sequence[OnFloor]) -> tuple[Walkways, list[str]]:
    """The floor with a node at the foot of each point, and those nodes."""
    nodes, names = dict(floor.node_named), []
    cuts: dict[tuple[str, str], dict[tuple[float, float], tuple[float, str]]] = defaultdict(dict)
    for index, share, _ in nearest_walkways(floor, points):
        a, b = (nodes[name] for name in floor.walkways[index][:2])
        foot = _spot(a) + share * (_spot(b) - _spot(a))
        x, y = as_coordinate(foot.real, "x"), as_coordinate(foot.imag, "y")
        if (x, y) in (a[1:3], b[1:3]):
            names.append((b if share > 0.5 else a).name)
            continue
        if a.name > b.name:
            a, b, share = b, a, 1 - share
        if (x, y) not in cuts[a.name, b.name]:
            name = f"({x}, {y})" if a.floor is None else f"({x}, {y}) on {a.floor}"
            while name in nodes:
                name += "'"
            nodes[name], cuts[a.name, b.name][x, y] = Node(name, x, y, a.floor), (share, name)
        names.append(cuts[a.name, b.name][x, y][1])
    if not cuts:
        return floor, names
    ways: list[Walkway] = []
    for way in floor.walkways:  # two one-way walkways between the same nodes are both cut
        inner = [*cuts.get((way.start, way.end), {}).values()]
        inner += ((1 - share, name) for share, name in cuts.get((way.end, way.start), {}).values())
        ways += _pieces(way, sorted(inner)) if inner else (way,)
    wider = copy(floor)  # all of it is valid already
    freeze(wider, walkways=tuple(ways), nodes=tuple(nodes.values()), node_named=nodes)
    return wider, names


def _pieces(way: Walkway, inner: Sequence[tuple[float, str]]) -> list[Walkway]:
    """They add up to its length."""
    ticks = to_ticks(way.length)
    marks = [(0, way.start), *((round(share * ticks), at) for share, at in inner), (ticks, way.end)]
    return [
        Walkway(start, end, from_ticks(far - near), way.one_way)
        for (near, start), (far, end) in pairwise(marks)
    ]
