"""Floors from the objects that a program has at hand."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

from instances.errors import InputError
from instances.floors.distance_table import DistanceTable
from instances.floors.open_floor import OpenFloor
from instances.floors.snapping import floor_meant, with_nodes_at
from instances.floors.walkways import Walkways, known_node
from instances.layout import as_point
from instances.location import as_name
from instances.values import as_tuple, freeze


def floor_plan(
    ways: Any = None,
    *,
    depot: Any,
    end: Any = None,
    names: Iterable[Any] | None = None,
    obstacles: Iterable[Iterable[Iterable[float]]] | None = None,
) -> Walkways | DistanceTable | OpenFloor:
    """A layout for `Instance`, from a networkx graph, a square matrix of distances, or polygons.

    A graph's edges have a `length` or a `weight`, and are one-way if it is directed. Its nodes may
    have `x` and `y`, or `pos`, and a `floor`; edges then need no length. A matrix's nodes are its
    `names`, or else its indices. Tours run from `depot` to `end`, each a node or a point.
    """
    if (ways is None) == (obstacles is None):
        raise InputError("a floor plan is a graph, a matrix or obstacles=[...]. Give one of them.")
    is_graph = hasattr(ways, "is_directed")
    if names is not None and (is_graph or obstacles is not None):
        raise InputError("names are for the rows of a matrix. Leave them out.")
    if obstacles is not None:
        return OpenFloor(obstacles, depot, end)
    if is_graph:
        depot, end = (str(door) if door in ways else door for door in (depot, end))
        return walkways_between(_walkways(ways), _nodes(ways), depot, end)
    if hasattr(ways, "columns"):  # a data frame
        ways = ways.loc[ways.columns] if set(ways.index) == set(ways.columns) else ways
        names = ways.columns if names is None else names
    return DistanceTable(
        ways.__array__() if hasattr(ways, "__array__") else ways, names, depot, end
    )


def walkways_between(
    walkways: Iterable[Iterable[Any]],
    nodes: Iterable[Iterable[Any]],
    depot: object,
    end: object = None,
    racks: Iterable[Iterable[float]] = (),
) -> Walkways:
    """As `Walkways`, but the depot and the end may also be (x, y) or (x, y, floor)."""
    doors = {"depot": depot, "end": depot if end is None else end}
    points = {key: door for key, door in doors.items() if not isinstance(door, str | Real)}
    if not points:
        return Walkways(walkways, nodes, depot, end, racks)
    listed = [tuple(way) for way in walkways]
    floor, spots = Walkways(listed, nodes, listed[0][0] if listed else "", None, racks), []
    for key, door in points.items():
        parts = as_tuple(door, f"the {key}", (key,))
        x, y = as_point(parts[:2] if len(parts) == 3 else parts, key, (key,))
        level = as_name(parts[2], f"the floor of the {key}", (key,)) if parts[2:] else None
        try:
            spots.append((x, y, floor_meant(floor, level, f"the {key}")))
        except InputError as error:
            raise InputError(error.message, field=(key,)) from None
    floor, found = with_nodes_at(floor, spots)
    for key, door in (doors | dict(zip(points, found, strict=True))).items():
        # The floor is new, and checking all of it again would take as long as reading it.
        freeze(floor, **{key: known_node(door, floor.node_named, f"the {key}", (key,))})
    return floor


def _walkways(graph: Any) -> list[tuple[Any, ...]]:
    return [
        (a, b, edge.get("length", edge.get("weight")), graph.is_directed())
        for a, b, edge in graph.edges(data=True)
    ]


def _nodes(graph: Any) -> list[tuple[Any, ...]]:
    nodes = []
    for name, node in graph.nodes(data=True):
        what = f"pos of node {name}"
        point = as_point(node["pos"], what, ()) if "pos" in node else (node.get("x"), node.get("y"))
        nodes.append((name, *point, node.get("floor")))
    return nodes
