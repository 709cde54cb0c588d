"""The "layout" of the native JSON format, in each of its forms."""

from dataclasses import asdict
from typing import Any

from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.forms import Floor
from instances.floors.from_python import walkways_between
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.formats.json_members import inside, list_at, members
from instances.layout import Layout
from instances.size_limits import NODES, WALKWAYS
from instances.values import from_ticks

_OF_AISLES = ("depot_distances", "end_depots", "one_way", "aisle_ends", "end")
_OF_NODES = ("node", "x", "y", "floor")


def floor_from(value: object) -> Floor:
    keys = value if isinstance(value, dict) else {}
    if "walkways" in keys:
        return _walkways(members(value, ["walkways", "depot"], ["nodes", "end", "racks"]))
    if "obstacles" in keys:
        return OpenFloor(**members(value, ["obstacles", "depot"], ["end"]))
    if "distances" in keys:
        table = members(value, ["distances", "depot"], ["names", "end"])
        return DistanceTable(names=table.pop("names", None), **table)
    return Layout(**members(value, ["aisles", "cross_aisles", "depot"], _OF_AISLES))


def floor_members(floor: Floor) -> dict[str, Any]:
    """Its lists of rows are Python lists, and all else is short."""
    if isinstance(floor, Layout):
        return {key: part for key, part in asdict(floor).items() if part}
    doors = {"depot": floor.depot} | ({} if floor.end == floor.depot else {"end": floor.end})
    if isinstance(floor, OpenFloor):
        return doors | {"obstacles": list(floor.obstacles)}
    if isinstance(floor, DistanceTable):
        rows = [
            [None if ticks == NO_WAY else from_ticks(ticks) for ticks in row.tolist()]
            for row in floor.ticks
        ]
        return doors | {"names": floor.names, "distances": rows}
    nodes = [
        {key: part for key, part in zip(_OF_NODES, node, strict=True) if part is not None}
        for node in floor.nodes
    ]
    ways = [
        {"from": start, "to": end, "length": length} | ({"one_way": True} if one_way else {})
        for start, end, length, one_way in floor.walkways
    ]
    racks = {"racks": list(floor.racks)} if floor.racks else {}
    return doors | {"nodes": nodes, "walkways": ways} | racks


def _walkways(layout: dict[str, Any]) -> Walkways:
    layout = {"nodes": [], "racks": []} | layout
    NODES.check(len(list_at(layout, "nodes")), field=("nodes",))
    WALKWAYS.check(len(list_at(layout, "walkways")), field=("walkways",))
    nodes, ways = [], []
    for index, value in enumerate(layout["nodes"]):
        with inside("nodes", index):
            node = members(value, ["node"], _OF_NODES[1:])
        nodes.append(tuple(map(node.get, _OF_NODES)))
    for index, value in enumerate(layout["walkways"]):
        with inside("walkways", index):
            way = members(value, ["from", "to"], ["length", "one_way"])
        ways.append((way["from"], way["to"], way.get("length"), way.get("one_way", False)))
    return walkways_between(ways, nodes, layout["depot"], layout.get("end"), layout["racks"])
