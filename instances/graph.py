"""Where a picker may walk: the ground truth for checking and drawing tours."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from instances.errors import InputError
from instances.layout import Layout, Point, rack_ends
from instances.values import as_coordinate, from_ticks, to_ticks

if TYPE_CHECKING:
    import networkx


def walkable_graph(layout: Layout, points: Iterable[Point] = ()) -> networkx.Graph[Point]:
    """The aisles, the cross aisles and the way to the depot, as a graph.

    Nodes are (x, y) tuples: the junctions, the depot, where its way meets the cross aisle, and
    `points`, which may lie anywhere on a walkway. Edges join neighbouring nodes and carry their
    `length`. The depot's own ways to the aisles, if it has any, are one edge each. An edge of a
    one-way aisle also carries its `entry`, the node from which it must be walked.
    """
    import networkx

    given = [
        (as_coordinate(x, "the x of a point"), as_coordinate(y, "the y of a point"))
        for x, y in points
    ]
    junctions = [(x, y) for x in layout.aisles for y in layout.cross_aisles]
    walkways = _walkways(layout)
    nodes = sorted({*junctions, *(end for way in walkways for end in way), *given})
    columns: dict[float, list[Point]] = {}
    rows: dict[float, list[Point]] = {}
    for node in nodes:
        columns.setdefault(node[0], []).append(node)
        rows.setdefault(node[1], []).append(node)

    graph: networkx.Graph[Point] = networkx.Graph()
    graph.add_nodes_from(junctions)
    directions = dict(zip(layout.aisles, layout.one_way, strict=False))
    for start, end in walkways:
        line = columns[start[0]] if start[0] == end[0] else rows[start[1]]
        for a, b in pairwise(node for node in line if start <= node <= end):
            ticks = to_ticks(b[0]) - to_ticks(a[0]) + to_ticks(b[1]) - to_ticks(a[1])
            graph.add_edge(a, b, length=from_ticks(ticks))
            direction = directions.get(a[0], "both") if a[0] == b[0] else "both"
            # Beyond the outer ones of several cross aisles, the way in is the only way out.
            is_inner = layout.front <= a[1] and b[1] <= layout.back
            if direction != "both" and (is_inner or not layout.blocks):
                graph.edges[a, b]["entry"] = a if direction == "up" else b
    for x, length in zip(layout.aisles, layout.depot_distances, strict=False):
        graph.add_edge(layout.depot, (x, layout.depot_junction[1]), length=length)
    for point in given:
        if point not in graph:
            raise InputError(
                f"the point {point} is on no walkway. Move it into an aisle or a cross aisle."
            )
    return graph


def _walkways(layout: Layout) -> list[tuple[Point, Point]]:
    """The straight stretches, each from its lower end to its upper one."""
    low, high = rack_ends(layout)
    walkways = [((x, low), (x, high)) for x in layout.aisles]
    spans = {y: [layout.aisles[0], layout.aisles[-1]] for y in layout.cross_aisles}
    for x, y in filter(None, [None if layout.depot_distances else layout.depot, layout.end]):
        junction = x, min(max(y, layout.front), layout.back)
        spans.get(junction[1], []).append(x)
        walkways.append((min((x, y), junction), max((x, y), junction)))
    return walkways + [((min(xs), y), (max(xs), y)) for y, xs in spans.items()]
