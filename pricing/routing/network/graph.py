"""A floor's nodes and arcs in whole units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.forms import Floor, ends_of, start_of
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.graph import walkable_graph
from instances.layout import Layout
from instances.location import Place
from instances.values import to_ticks
from pricing.kernels.arrays import Indices, Ints
from pricing.kernels.records import Record
from pricing.routing.network.sight import lines_of_sight

_Listed = tuple[Indices, Indices, Ints]
"""Tails in rising order, heads, and lengths in ticks."""


class Arcs(Record):
    first: Ints  # by node
    head: Indices
    length: Ints
    relays: int  # a way passes only through so many of the first nodes


@dataclass(frozen=True, eq=False)
class Graph:
    places: Sequence[Place]
    """By node."""
    node_at: dict[Place, int]
    arcs: Arcs
    unit_ticks: int
    start: int
    ends: Ints

    @property
    def tails(self) -> Ints:
        return np.repeat(np.arange(len(self.places)), np.diff(self.arcs.first))

    def neighbours(self) -> list[dict[int, int]]:
        """By node: the length of the shortest arc to each other one."""
        near: list[dict[int, int]] = [{} for _ in self.places]
        arcs = self.tails.tolist(), self.arcs.head.tolist(), self.arcs.length.tolist()
        for tail, head, length in zip(*arcs, strict=True):
            if tail != head:
                near[tail][head] = min(length, near[tail].get(head, length))
        return near


def graph_of(floor: Floor, stops: Sequence[Place]) -> Graph:
    """It has a node at each of the stops."""
    if isinstance(floor, OpenFloor):  # a shortest way bends only at corners
        corners = dict.fromkeys(corner for polygon in floor.obstacles for corner in polygon)
        places = [*corners | dict.fromkeys([floor.depot, floor.end, *stops])]
        return _graph(floor, places, lines_of_sight(floor.obstacles, places), len(corners))
    if isinstance(floor, DistanceTable):
        tails, heads = (each.astype(np.int32) for each in np.nonzero(floor.ticks != NO_WAY))
        places = [(name,) for name in floor.names]
        return _graph(floor, places, (tails, heads, floor.ticks[tails, heads]), len(places))
    places, ways = _walkways(floor) if isinstance(floor, Walkways) else _aisles(floor, stops)
    node_at = {place: node for node, place in enumerate(places)}
    rows = np.array(
        [(node_at[a], node_at[b], to_ticks(length), one_way) for a, b, length, one_way in ways],
        np.int64,
    ).reshape(-1, 4)
    rows = np.vstack([rows, rows[rows[:, 3] == 0][:, [1, 0, 2, 3]]])
    tail, head, ticks, _ = rows[np.argsort(rows[:, 0], kind="stable")].T
    return _graph(floor, places, (tail.astype(np.int32), head.astype(np.int32), ticks), len(places))


def _walkways(floor: Walkways) -> tuple[list[Place], list[tuple[Place, Place, float, bool]]]:
    ways = [((a,), (b,), length, one_way) for a, b, length, one_way in floor.walkways]
    return [(node.name,) for node in floor.nodes], [*ways]


def _aisles(
    layout: Layout, stops: Sequence[Place]
) -> tuple[list[Place], list[tuple[Place, Place, float, bool]]]:
    graph = walkable_graph(layout, stops)
    return sorted(graph), [
        (*((b, a) if edge.get("entry") == b else (a, b)), edge["length"], "entry" in edge)
        for a, b, edge in graph.edges(data=True)
    ]


def _graph(floor: Floor, places: Sequence[Place], listed: _Listed, relays: int) -> Graph:
    (tails, heads, ticks), node_at = listed, {place: node for node, place in enumerate(places)}
    unit = int(np.gcd.reduce(ticks)) or 1
    first = np.searchsorted(tails, np.arange(len(places) + 1, dtype=np.int32)).astype(np.int64)
    ends = np.array([node_at[end] for end in ends_of(floor)], np.int64)
    arcs = Arcs(first, heads, ticks // unit, relays)
    return Graph(places, node_at, arcs, unit, node_at[start_of(floor)], ends)
