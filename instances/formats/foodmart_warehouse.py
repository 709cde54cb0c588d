"""Foodmart's warehouse file: a graph, from whose arcs the layout is measured."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from instances.errors import InputError
from instances.formats.arcs import Arcs
from instances.formats.fields import Lines, Row, blame
from instances.model import Layout, Point
from instances.values import as_coordinate

_DEPOT = 0


@dataclass(frozen=True)
class Warehouse:
    layout: Layout
    points: Mapping[int, Point]  # from where each location is picked


@dataclass(frozen=True)
class _Vertex:
    aisle: int
    row: int  # of positions, or of junctions
    is_junction: bool
    line: int


def recognises(text: str) -> bool:
    return re.search(r"^[^\S\n]*numExtraCrossAisles\s", text, re.I | re.M) is not None


def parse(text: str) -> Warehouse:
    lines, vertices = Lines(text), dict[int, _Vertex]()
    lines.skip_past("position_product_vertices")  # the graph says all that these rows do
    for is_junction, label in (False, "position_artificial_vertices"), (True, "vertices_pick"):
        for row in lines.rows_until(label):
            number, place, aisle = row.fields("the vertex", "its place", "its aisle")
            vertex = _Vertex(aisle.count(least=0), place.count(least=0), is_junction, row.line)
            if vertices.setdefault(number.count(least=1), vertex) is not vertex:
                raise number.error(", as in an earlier line. Give each vertex its own number.")
    junctions = _junctions(vertices, lines.number)
    vertex_of = _vertices_of_locations(lines.rows_until("arcs_distances"), vertices)
    arcs = _read_arcs(lines)
    with blame(arcs.line_of(_DEPOT)):
        layout, points = _measure(vertices, junctions, arcs)
    arcs.check_layout(layout, points)
    return Warehouse(layout, {location: points[at] for location, at in vertex_of.items()})


def _junctions(vertices: Mapping[int, _Vertex], line: int) -> list[list[int]]:
    """The vertices of each cross aisle, from the first aisle to the last."""
    at = {(each.row, each.aisle): number for number, each in vertices.items() if each.is_junction}
    aisles = 1 + max((each.aisle for each in vertices.values()), default=0)
    junctions: list[list[int]] = []
    for row in range(max([2, *(row + 1 for row, _ in at)])):
        junctions.append([])
        for aisle in range(aisles):
            if (row, aisle) not in at:
                raise InputError(
                    f"no artificial vertex above lies where aisle {aisle} meets cross aisle {row}. "
                    "Add one, or correct the vertices' aisles and places.",
                    line=line,
                )
            junctions[-1].append(at[row, aisle])
    return junctions


def _vertices_of_locations(rows: Iterable[Row], vertices: Mapping[int, _Vertex]) -> dict[int, int]:
    vertex_of: dict[int, int] = {}
    for row in rows:
        if row.words[-1].lower() in ("source", "artificial"):
            continue
        (number,), groups = row.counted(["the vertex"], "the number of locations", ["a location"])
        if (vertex := number.count(least=1)) not in vertices:
            raise number.error(", which has no position. Correct it, or list its position above.")
        for (location,) in groups:
            if vertex_of.setdefault(location.count(least=0), vertex) != vertex:
                raise location.error(", which an earlier vertex picks. Keep it at one of them.")
    return vertex_of


def _read_arcs(lines: Lines) -> Arcs:
    arcs = Arcs(lines.number)
    while lines.left:
        (start,), groups = lines.row("arcs").counted(
            ["the vertex"], "the number of arcs", ["an arc's end", "the length"]
        )
        for end, length in groups:
            arcs.add(start.count(least=0), end.count(least=0), length)
    arcs.check_both_ways()
    return arcs


def _measure(
    vertices: Mapping[int, _Vertex], junctions: list[list[int]], arcs: Arcs
) -> tuple[Layout, dict[int, Point]]:
    """The layout, and every vertex's point, by the front cross aisle and the first aisle."""
    front = junctions[0]
    gaps = (arcs.length(*pair).distance() for pair in pairwise(front))
    xs = [float(x) for x in accumulate(gaps, initial=Decimal(0))]
    ys = _walk_first_aisle(vertices, front[0], arcs)
    points: dict[int, Point] = {}
    for number, vertex in vertices.items():
        if (vertex.is_junction, vertex.row) not in ys:
            raise InputError(
                f"the arcs of aisle 0 lead to no place {vertex.row}, where vertex {number} lies. "
                "Correct the place, or add the arcs; all aisles must be alike.",
                line=vertex.line,
            )
        y = ys[vertex.is_junction, vertex.row]
        points[number] = as_coordinate(xs[vertex.aisle], "an x"), as_coordinate(y, "a y")
    ways = arcs.depot_ways(_DEPOT, front)
    # The file gives the depot no position, so it is put in front of the nearest aisle.
    nearest = min(ways, key=ways.__getitem__)
    depot = points[nearest][0], -ways[nearest]
    cross_aisles = [points[row[0]][1] for row in junctions]
    layout = Layout(xs, cross_aisles, depot, ways.values() if len(ways) > 1 else ())
    return layout, points | {_DEPOT: layout.depot}


def _walk_first_aisle(
    vertices: Mapping[int, _Vertex], start: int, arcs: Arcs
) -> dict[tuple[bool, int], Decimal]:
    """The y of each row of junctions and of positions."""
    ys, reached = {start: Decimal(0)}, [start]
    for vertex in reached:
        for end, length in arcs.leaving(vertex).items():
            if end not in ys and end in vertices and vertices[end].aisle == 0:
                ys[end] = ys[vertex] + length.distance()
                reached.append(end)
    return {(vertices[vertex].is_junction, vertices[vertex].row): y for vertex, y in ys.items()}
