"""What all forms of floor have in common: where tours start and end, and where bins may be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeGuard

from instances.errors import InputError, shown
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.open_floor import OpenFloor
from instances.floors.reach import Reach, reach_over
from instances.floors.snapping import floor_meant, with_nodes_at
from instances.floors.walkways import Walkways, known_node
from instances.graph import walkable_graph
from instances.layout import Layout, is_rectangle, rack_ends
from instances.location import Location, Place, described, point_of, shown_place

Floor = Layout | Walkways | DistanceTable | OpenFloor
Locations = tuple[Location, ...]


def as_floor(layout: object) -> Floor:
    if not isinstance(layout, Floor):
        raise InputError(
            f"the layout is {shown(layout)}. Give a Layout, or what bpc.floor_plan makes of a "
            "graph, a matrix or obstacles.",
            field=("layout",),
        )
    return layout


def is_plain(floor: Floor) -> TypeGuard[Layout]:
    """Whether it is a rectangle of parallel aisles, on which all methods and policies are built."""
    return isinstance(floor, Layout) and is_rectangle(floor)


def require_plain(floor: Floor, what: str, remedy: str) -> Layout:
    if not is_plain(floor):
        raise InputError(
            f"{what} needs a rectangle of two-way parallel aisles, not {features_of(floor)}. "
            + remedy
        )
    return floor


def features_of(floor: Floor) -> str:
    """What sets it apart from a plain one."""
    if not isinstance(floor, Layout):
        forms = {Walkways: "walkways", DistanceTable: "a table of distances"}
        return forms.get(type(floor), "a floor with obstacles")
    if floor.one_way or floor.end:
        return "one-way aisles" if floor.one_way else "tours that end away from the depot"
    return "dead ends" if floor.aisle_ends or not floor.blocks else "a depot among the aisles"


def size_of(floor: Floor) -> str:
    if isinstance(floor, Layout):
        return f"{len(floor.aisles)} aisles"
    if isinstance(floor, OpenFloor):
        return f"{len(floor.obstacles)} obstacles"
    return f"{len(floor.nodes if isinstance(floor, Walkways) else floor.names)} nodes"


def start_of(floor: Floor) -> Place:
    return floor.depot if isinstance(floor.depot, tuple) else (floor.depot,)


def ends_of(floor: Floor) -> tuple[Place, ...]:
    """A tour ends at one of these."""
    if isinstance(floor, Layout):
        return (floor.end,) if floor.end else (floor.depot, *floor.end_depots)
    return (floor.end if isinstance(floor.end, tuple) else (floor.end,),)


def placed(floor: Floor, locations: Locations) -> tuple[Floor, Locations]:
    """The floor and the bins, such that each is at a place that some tour can visit."""
    reach = None
    if isinstance(floor, Walkways):
        floor, locations = _on_walkways(floor, locations)
        reach = _reach_by_name(floor)
    elif isinstance(floor, DistanceTable):
        locations = tuple(_at_its_node(floor, *each) for each in enumerate(locations))
        reach = _reach_by_name(floor) if (floor.ticks == NO_WAY).any() else None
    else:
        _check_points(locations)
        if isinstance(floor, OpenFloor):
            _check_outside(floor, locations)
        else:
            floor = _in_aisles(floor, locations)
            reach = _reach_in_aisles(floor, locations) if floor.one_way else None
    if reach:
        _check_reach(floor, locations, reach)
    return floor, locations


def _check_points(locations: Locations) -> None:
    for index, at in enumerate(locations):
        if at.node is not None or at.floor is not None:
            key = "floor" if at.node is None else "node"
            raise InputError(
                f"{described(at)} names a {key}, but this layout has none. "
                "Give only x and y, or describe the floor by its walkways.",
                field=("locations", index, key),
            )


def _check_outside(floor: OpenFloor, locations: Locations) -> None:
    for index, inside in enumerate(floor.around([*map(point_of, locations)])):
        if inside is not None:
            raise InputError(
                f"{described(locations[index])} at {shown_place(locations[index].place)} lies "
                f"inside obstacle {inside + 1} and cannot be reached. "
                "Give the point where the picker stands.",
                field=("locations", index),
            )


def _in_aisles(layout: Layout, locations: Locations) -> Layout:
    if not layout.blocks and not layout.aisle_ends:
        ys = [layout.front, *(point_of(at)[1] for at in locations)]
        layout = replace(layout, aisle_ends=(min(ys), max(ys)))
    aisles, (front, back) = set(layout.aisles), rack_ends(layout)
    for index, (x, y) in enumerate(map(point_of, locations)):
        if x not in aisles:
            nearest = min(layout.aisles, key=lambda aisle: abs(aisle - x))
            raise InputError(
                f"SKU {shown(locations[index].sku)} lies at x = {x}, where the layout has no "
                f"aisle. Give the x of its aisle; the nearest is {nearest}.",
                field=("locations", index, "x"),
            )
        if not front <= y <= back:
            raise InputError(
                f"SKU {shown(locations[index].sku)} lies at y = {y}, outside the layout. Give a y "
                f"from {front} to {back}, move the cross aisles, or set aisle_ends.",
                field=("locations", index, "y"),
            )
    return layout


def _on_walkways(floor: Walkways, locations: Locations) -> tuple[Walkways, Locations]:
    loose = {}
    for index, at in enumerate(locations):
        if at.node is None:
            try:
                loose[index] = (*point_of(at), floor_meant(floor, at.floor, described(at)))
            except InputError as error:
                raise InputError(error.message, field=("locations", index)) from None
    floor, names = with_nodes_at(floor, [*loose.values()]) if loose else (floor, [])
    snapped, moved = dict(zip(loose, names, strict=True)), []
    for index, at in enumerate(locations):
        name, field = snapped.get(index, at.node), ("locations", index, "node")
        node = floor.node_named[known_node(name, floor.node_named, described(at), field)]
        if (at.node, at.x, at.y, at.floor) != node:
            at = replace(at, node=node.name, x=node.x, y=node.y, floor=node.floor)
        moved.append(at)
    return floor, tuple(moved)


def _at_its_node(table: DistanceTable, index: int, at: Location) -> Location:
    field = ("locations", index, "node")
    if at.node is None:
        raise InputError(
            f"{described(at)} has no node. Name its row in the table of distances.", field=field[:2]
        )
    known_node(at.node, table.index_of, described(at), field)
    return at if at.x is None and at.floor is None else replace(at, x=None, y=None, floor=None)


@lru_cache(maxsize=2)
def _reach_by_name(floor: Walkways | DistanceTable) -> Reach:
    def arcs() -> Iterator[tuple[Place, Place]]:
        if isinstance(floor, Walkways):
            for start, end, _, one_way in floor.walkways:
                yield from [((start,), (end,)), ((end,), (start,))][: 2 - one_way]
        else:
            places = [(name,) for name in floor.names]
            for place, row in zip(places, floor.ticks != NO_WAY, strict=True):
                yield from ((place, places[other]) for other in row.nonzero()[0].tolist())

    return reach_over(arcs(), start_of(floor), ends_of(floor))


def _reach_in_aisles(layout: Layout, locations: Sequence[Location]) -> Reach:
    edges = walkable_graph(layout, {*map(point_of, locations)}).edges
    both_ways = (arc for a, b in edges for arc in ((a, b), (b, a)))
    arcs = (arc for arc in both_ways if edges[arc].get("entry") in (None, arc[0]))
    return reach_over(arcs, start_of(layout), ends_of(layout))


def _check_reach(floor: Floor, locations: Locations, reach: Reach) -> None:
    if (start := start_of(floor)) not in reach.left:
        raise InputError(
            f"no way leads from the depot at {shown_place(start)} to the end at "
            f"{shown_place(ends_of(floor)[0])}. Add a walkway, or check those that are one-way.",
            field=("layout", "end"),
        )
    for index, at in enumerate(locations):
        place = at.place[: len(start)]  # without any sequence number
        if at.stock != 0 and (place not in reach.entered or place not in reach.left):
            fault = "is in a dead end that cannot be left"
            fault = fault if place in reach.entered else "cannot be reached from the depot"
            raise InputError(
                f"{described(at)} at {shown_place(place)} {fault}. "
                "Add a walkway, or check those that are one-way.",
                field=("locations", index),
            )
