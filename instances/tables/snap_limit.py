"""How far a point may be from its walkway. Farther off, its unit or the floor is likely wrong."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from instances.floors.snapping import OnFloor
from instances.floors.walkways import Node, Walkways
from instances.values import DECIMALS

_SPACINGS = 2
_SHARE_OF_DIAGONAL = 1 / 20  # the cells of a drawing are closer together than its aisles
_SHARE_OF_A_CORRIDOR = 1 / 4  # of its length, for want of a spacing
_HUDDLE_SHARE, _HUDDLE_POINTS = 1 / 50, 5  # metres among centimetres cover a hundredth


class SnapLimit:
    def __init__(self, floor: Walkways, max_snap: float | None) -> None:
        self._floor, self._stated = floor, max_snap

    def fault(self, point: OnFloor, distance: float) -> str | None:
        """What to say of a point at that distance from the nearest walkway, if it is too far."""
        x, y, _ = point
        if not (distance := round(distance, DECIMALS)):
            return None
        most = self._usual if self._stated is None else self._stated
        if distance <= most:
            return None
        return (
            f"({x:.10g}, {y:.10g}) is {distance:.4g} from the nearest walkway, more than "
            f"{most:.4g}. Check the unit, add its walkway, or raise max_snap in the layout file."
        )

    def is_huddle(self, points: Collection[OnFloor]) -> bool:
        """Points in too large a unit all lie in one corner, and maybe near a walkway."""
        if self._stated is not None or len(points) < _HUDDLE_POINTS:
            return False
        whole = _extent(map(_spot, self._floor.nodes))
        return abs(_extent(complex(x, y) for x, y, _ in points)) < _HUDDLE_SHARE * abs(whole)

    @cached_property
    def _usual(self) -> float:
        """A floor's area, over the length of its walkways, is their spacing. The widest counts."""
        nodes, segments = self._floor.node_named, defaultdict(list)
        for ends in {tuple(sorted(way[:2])) for way in self._floor.walkways}:
            a, b = (nodes[name] for name in ends)
            if a.floor == b.floor and a[1:3] != b[1:3]:
                segments[a.floor].append((_spot(a), _spot(b)))
        limits = [0.0]
        for own in segments.values():
            box = _extent(spot for segment in own for spot in segment)
            spacing = box.real * box.imag / math.fsum(abs(a - b) for a, b in own)
            share = _SHARE_OF_DIAGONAL if spacing else _SHARE_OF_A_CORRIDOR
            limits += _SPACINGS * spacing, share * abs(box)
        return max(limits)


def _spot(node: Node) -> complex:
    return complex(node.x or 0, node.y or 0)


def _extent(spots: Iterable[complex]) -> complex:
    xs, ys = zip(*((spot.real, spot.imag) for spot in spots), strict=True)
    return complex(max(xs) - min(xs), max(ys) - min(ys))
