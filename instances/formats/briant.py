"""The self-contained Foodmart files of Briant et al. (2020): numbers under `//` labels."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from instances.errors import InputError
from instances.formats.arcs import Arcs
from instances.formats.fields import COPY_AGAIN, Lines, Value, blame, blame_orders, limited_orders
from instances.model import Instance, Layout, Location, Order, Point
from instances.size_limits import LOCATIONS, ORDERS
from instances.values import as_capacity, as_coordinate

DESCRIPTION = "a Briant file ('//NbLocations')"


@dataclass(frozen=True)
class _Vertex:
    x: Decimal
    y: Decimal
    is_junction: bool
    line: int


def recognises(text: str) -> bool:
    return re.search(r"^[^\S\n]*//[^\S\n]*NbLocations", text, re.I | re.M) is not None


def parse(text: str, capacity: float | None) -> Instance:
    lines = Lines(text)
    lines.labelled("NbLocations")
    product_count = lines.labelled("NbProducts")
    boxes = lines.labelled("K: NbBoxesTrolley")
    if capacity is None:
        with blame(boxes.line):
            capacity = as_capacity(float(boxes.number()))
    # Each order states its boxes, so their size does not matter.
    lines.skip_past("//Products")
    products = _read_products(lines, product_count.count(1, LOCATIONS))
    orders, order_lines = _read_orders(lines, products)
    layout, points = _read_graph(lines)
    locations = {}
    for sku in (sku for order in orders for sku, _ in order.lines):
        vertex = products[sku].count(least=0)
        if points.get(vertex, layout.depot) == layout.depot:
            raise products[sku].error(", which is no vertex in an aisle. Correct it, or add one.")
        if sku not in locations:
            locations[sku] = Location(sku, *points[vertex], str(vertex))
    with blame_orders(order_lines):
        return Instance(layout, locations.values(), orders, capacity)


def _read_products(lines: Lines, count: int) -> dict[str, Value]:
    """The vertex of each product."""
    lines.label("Idx")
    products: dict[str, Value] = {}
    for _ in range(count):
        expected = "a line with the product, its location and its volume"
        product, vertex = lines.match(r"([^/ ]+) (\S+) .+", expected, "the product", "the location")
        if products.setdefault(product.text, vertex) is not vertex:
            raise product.error(", as in an earlier line. Give each product one location.")
    return products


def _read_orders(lines: Lines, products: Container[str]) -> tuple[list[Order], list[int]]:
    """The orders, and the line of each."""
    lines.label("Orders")
    count = lines.labelled("Nb Orders")
    lines.label("Idx")
    announced = count.count(1, ORDERS)
    rows, orders = limited_orders(lines.rows_until("//Graph"), head=3), []
    if len(rows) != announced:
        raise count.error(f", but {len(rows)} follow. Correct it, or give each order one line.")
    for row in rows:
        (name, boxes), groups = row.counted(
            ["the order", "the number of boxes"],
            "the number of products",
            ["a product", "a quantity"],
        )
        for product, _ in groups:
            if product.text not in products:
                raise product.error(", which is not listed. Correct it, or add it to //Products.")
        wanted = [(product.text, quantity.count(least=1)) for product, quantity in groups]
        with blame(row.line):
            orders.append(Order(name.text, wanted, boxes.count(least=1)))
    return orders, [row.line for row in rows]


def _read_graph(lines: Lines) -> tuple[Layout, dict[int, Point]]:
    lines.labelled("NbVerticesIntersections")
    depot = lines.labelled("DepartingDepot").count(least=0)
    arrival = lines.labelled("ArrivalDepot").count(least=0)
    lines.label("Arcs")
    lines.label("Start")
    arcs = Arcs(lines.number)
    for row in lines.rows_until("//LocStart"):
        first, second, length = row.fields("the arc's start", "the arc's end", "the length")
        ends = (first.count(least=0), second.count(least=0))
        start, end = (depot if vertex == arrival else vertex for vertex in ends)
        arcs.add(start, end, length)
        if depot in (start, end):  # tours leave by one of its two vertices and return by the other
            arcs.add(end, start, length)
    lines.skip_past("//Vertices")  # the shortest paths follow from the arcs
    vertices = _read_vertices(lines, (depot, arrival))
    start_at, end_at = vertices[depot], vertices[arrival]
    if (start_at.x, start_at.y) != (end_at.x, end_at.y):
        raise InputError(
            "tours end at another point than they start. Give both depots the same coordinates.",
            line=end_at.line,
        )
    if arrival != depot:
        del vertices[arrival]
    with blame(start_at.line):
        layout, points = _place(vertices, depot, arcs)
    arcs.check_layout(layout, points)
    return layout, points


def _read_vertices(lines: Lines, depots: tuple[int, int]) -> dict[int, _Vertex]:
    vertices: dict[int, _Vertex] = {}
    while lines.left:
        expected = 'a line with the vertex, its x, its y and its "name"'
        keys = "the vertex", "its x", "its y", "its name"
        number, x, y, name = lines.match(r'(\S+) (\S+) (\S+) "(.*)"', expected, *keys)
        is_junction = name.text.lower().startswith("intersection")
        vertex = _Vertex(x.number(), y.number(), is_junction, number.line)
        if vertices.setdefault(number.count(least=0), vertex) is not vertex:
            raise number.error(", as in an earlier line. Give each vertex its own number.")
    for depot in depots:
        if depot not in vertices:
            raise InputError(
                f"the file ends without the coordinates of the depot, vertex {depot}. "
                f"{COPY_AGAIN}, or add them.",
                line=lines.number,
            )
    return vertices


def _place(
    vertices: Mapping[int, _Vertex], depot: int, arcs: Arcs
) -> tuple[Layout, dict[int, Point]]:
    """The layout and every vertex's point, moved so that the first junction is at (0, 0)."""
    junctions = {number: vertex for number, vertex in vertices.items() if vertex.is_junction}
    if len({vertex.y for vertex in junctions.values()}) < 2:
        raise InputError(
            "the vertices form no two cross aisles. "
            "Start the name of each junction with 'intersection'."
        )
    left = min(vertex.x for vertex in junctions.values())
    front = min(vertex.y for vertex in junctions.values())
    points: dict[int, Point] = {}
    for number, vertex in vertices.items():
        with blame(vertex.line):
            x, y = float(vertex.x - left), float(vertex.y - front)
            points[number] = as_coordinate(x, "its x"), as_coordinate(y, "its y")
    xs, ys = ({points[junction][axis] for junction in junctions} for axis in (0, 1))
    for number, (x, _) in points.items():
        if x not in xs and number != depot:
            raise InputError(
                f"vertex {number} lies in no aisle. Give it the x of an intersection.",
                line=vertices[number].line,
            )
    layout = Layout(sorted(xs), sorted(ys), points[depot])
    near = {points[n][0]: n for n in junctions if points[n][1] == layout.depot_junction[1]}
    for number in junctions:
        if points[number][0] not in near:
            raise InputError(
                f"the aisle of vertex {number} does not reach the depot's cross aisle. "
                "Correct the vertex's x, or add that intersection.",
                line=vertices[number].line,
            )
    ways = arcs.depot_ways(depot, [near[x] for x in layout.aisles])
    if len(ways) == len(near):
        return replace(layout, depot_distances=tuple(ways.values())), points
    if near.get(layout.depot[0]) not in ways:
        raise InputError("the depot's only arc is slanted. Give the depot the x of that aisle.")
    return layout, points
