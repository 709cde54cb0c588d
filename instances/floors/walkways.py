"""A floor as a graph: named nodes, and the walkways between them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from instances.errors import Field, InputError, shown
from instances.location import as_name
from instances.size_limits import NODES, WALKWAYS
from instances.values import as_coordinate, as_tuple, freeze


class Node(NamedTuple):
    name: str
    x: float | None = None
    y: float | None = None
    floor: str | None = None


class Walkway(NamedTuple):
    start: str
    end: str
    length: float
    one_way: bool = False


class Rack(NamedTuple):
    """A rectangle that is drawn, and means nothing to a tour."""

    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True, init=False, repr=False)
class Walkways:
    """Tours run from the node `depot` to the node `end`.

    A walkway is (start, end, length, one_way), and a node (name, x, y, floor). Without `nodes`,
    they are those that the walkways name. With coordinates, a length of None is the straight line.
    """

    walkways: tuple[Walkway, ...]
    nodes: tuple[Node, ...]
    depot: str
    end: str
    racks: tuple[Rack, ...]

    def __init__(
        self,
        walkways: Iterable[Iterable[Any]],
        nodes: Iterable[Iterable[Any]],
        depot: object,
        end: object = None,
        racks: Iterable[Iterable[float]] = (),
    ) -> None:
        known = _nodes(as_tuple(nodes, "nodes", ("nodes",), NODES))
        listed = enumerate(as_tuple(walkways, "walkways", ("walkways",), WALKWAYS))
        ways = tuple(_walkway(way, known, ("walkways", index)) for index, way in listed)
        if not ways:
            raise InputError("there are no walkways. List at least one.", field=("walkways",))
        known = known or {name: Node(name) for way in ways for name in way[:2]}
        NODES.check(len(known), field=("walkways",))
        freeze(
            self,
            walkways=ways,
            nodes=tuple(known.values()),
            depot=known_node(depot, known, "the depot", ("depot",)),
            end=known_node(depot if end is None else end, known, "the end", ("end",)),
            racks=tuple(map(_rack, as_tuple(racks, "racks", ("racks",), NODES))),
        )

    @cached_property
    def node_named(self) -> Mapping[str, Node]:
        return {node.name: node for node in self.nodes}

    @cached_property
    def floors(self) -> tuple[str | None, ...]:
        """In the order of their first nodes."""
        return tuple(dict.fromkeys(node.floor for node in self.nodes))

    @property
    def has_coordinates(self) -> bool:
        return self.nodes[0].x is not None

    def __hash__(self) -> int:
        return hash((len(self.nodes), len(self.walkways), self.walkways[-1], self.depot, self.end))

    def __repr__(self) -> str:
        return f"<Walkways: {len(self.nodes)} nodes, {len(self.walkways)} walkways>"


def known_node(value: object, known: Mapping[str, object], what: str, field: Field) -> str:
    name = value if type(value) is str and value in known else as_name(value, what, field)
    if name not in known:
        raise InputError(
            f"{what} is at the unknown node {shown(name)}. Correct the name, or add the node.",
            field=field,
        )
    return name


def as_length(value: object, what: str, field: Field) -> float:
    if (length := as_coordinate(value, what, field)) < 0:
        raise InputError(f"{what} is negative ({length}). Give 0 or more.", field=field)
    return length


def _nodes(rows: tuple[Any, ...]) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for index, row in enumerate(rows):
        field, (name, x, y, floor) = ("nodes", index), Node(*row)
        name = as_name(name, "the name of a node", field)
        of_node = f"of node {shown(name)}"
        if name in nodes:
            raise InputError(f"node {shown(name)} is listed twice. Keep one.", field=field)
        if x is not None or y is not None:
            x = as_coordinate(x, f"the x {of_node}", field)
            y = as_coordinate(y, f"the y {of_node}", field)
        floor = None if floor is None else as_name(floor, f"the floor {of_node}", field)
        nodes[name] = node = Node(name, x, y, floor)
        first = next(iter(nodes.values()))
        for part, word in (1, "x and y"), (3, "floor"):
            if (node[part] is None) != (first[part] is None):
                lacking, other = (node, first) if node[part] is None else (first, node)
                raise InputError(
                    f"node {shown(lacking.name)} has no {word}, but node {shown(other.name)} has. "
                    "Give that for all nodes, or for none.",
                    field=field,
                )
    return nodes


def _walkway(row: Any, nodes: Mapping[str, Node], field: Field) -> Walkway:
    start, end, length, one_way = Walkway(*row)
    what = f"the walkway from {shown(start)} to {shown(end)}"
    start, end = (
        known_node(name, nodes, f"an end of {what}", field)
        if nodes
        else as_name(name, f"an end of {what}", field)
        for name in (start, end)
    )
    if one_way not in (True, False):
        raise InputError(f"one_way of {what} is {shown(one_way)}. Give true or false.", field=field)
    if length is None:
        a, b = nodes.get(start, Node(start)), nodes.get(end, Node(end))
        if a.x is None or a.y is None or b.x is None or b.y is None:
            raise InputError(
                f"{what} has no length. Give it one, or give the nodes x and y.", field=field
            )
        if a.floor != b.floor:
            raise InputError(
                f"{what} joins two floors and has no length. "
                "Give stairs and lifts the distance that takes as long to walk.",
                field=field,
            )
        length = math.hypot(a.x - b.x, a.y - b.y)
    return Walkway(start, end, as_length(length, f"the length of {what}", field), bool(one_way))


def _rack(corners: object) -> Rack:
    sides = as_tuple(corners, "a rack", ("racks",))
    if len(sides) != len(Rack._fields):
        raise InputError(
            f"the rack {shown(corners)} is no rectangle. Give [left, bottom, right, top].",
            field=("racks",),
        )
    return Rack(*(as_coordinate(side, "a side of a rack", ("racks",)) for side in sides))
