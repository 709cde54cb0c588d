"""What there is to draw of each form of floor, storey by storey, in the warehouse's coordinates."""

from dataclasses import dataclass, field

from bpc.report.lines import Line
from instances.floors.forms import Floor
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.graph import walkable_graph
from instances.layout import Layout, Point


@dataclass
class Storey:
    name: str | None = None
    depot: Point | None = None
    ends: list[Point] = field(default_factory=list)
    walkways: list[Line] = field(default_factory=list)
    depot_ways: list[Line] = field(default_factory=list)
    one_ways: list[Line] = field(default_factory=list)
    """Those of the walkways that have a direction, each from its entry."""
    racks: list[Line] = field(default_factory=list)
    stairs: list[Point] = field(default_factory=list)
    """Where a walkway to or from another storey ends."""


def storeys_of(layout: Floor) -> list[Storey]:
    """None without coordinates."""
    if isinstance(layout, Layout):
        return [_of_aisles(layout)]
    if isinstance(layout, OpenFloor):
        ends = [] if layout.end == layout.depot else [layout.end]
        return [Storey(depot=layout.depot, ends=ends, racks=[*layout.obstacles])]
    return _of_walkways(layout) if isinstance(layout, Walkways) and layout.has_coordinates else []


def _of_aisles(layout: Layout) -> Storey:
    storey = Storey(depot=layout.depot, ends=[layout.end] if layout.end else [*layout.end_depots])
    for a, b, edge in walkable_graph(layout).edges(data=True):
        is_own_way = layout.depot_distances and layout.depot in (a, b)
        (storey.depot_ways if is_own_way else storey.walkways).append((a, b))
        if "entry" in edge:
            storey.one_ways.append((a, b) if edge["entry"] == a else (b, a))
    return storey


def _of_walkways(layout: Walkways) -> list[Storey]:
    storeys = {name: Storey(name) for name in layout.floors}
    places = {name: (storeys[floor], (x or 0, y or 0)) for name, x, y, floor in layout.nodes}
    # A directed graph gives a two-way walkway as two that are one-way.
    onward = {(start, end) for start, end, *_ in layout.walkways}
    onward |= {(end, start) for start, end, _, one_way in layout.walkways if not one_way}
    for start, end, *_ in layout.walkways:
        (storey, a), (other, b) = places[start], places[end]
        if storey is not other:
            storey.stairs.append(a)
            other.stairs.append(b)
        elif a != b:
            storey.walkways.append((a, b))
            if (end, start) not in onward:
                storey.one_ways.append((a, b))
    storey, storey.depot = places[layout.depot]
    if layout.end != layout.depot:
        storey, point = places[layout.end]
        storey.ends.append(point)
    # Racks name no floor, so they stand on the first.
    storeys[layout.floors[0]].racks = [
        ((left, bottom), (right, bottom), (right, top), (left, top))
        for left, bottom, right, top in layout.racks
    ]
    return [*storeys.values()]
