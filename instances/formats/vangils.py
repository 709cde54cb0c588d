"""The files of van Gils et al. (2019), as Briant et al. (2023) wrote them: with pickers and times.

Their unit of time is kept, and counts as minutes.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from instances.errors import InputError
from instances.formats.arcs import Arcs
from instances.formats.fields import COPY_AGAIN, Lines, Value, blame, blame_orders, limited_orders
from instances.model import Instance, Layout, Location, Order, Point
from instances.shift import Shift
from instances.size_limits import LOCATIONS, ORDERS
from instances.values import as_capacity, as_coordinate

DESCRIPTION = "a van Gils file ('//CapaPicker')"

_Arc = tuple[int, int, Value]
_Products = Mapping[str, tuple[Value, float]]
"""The vertex and the size of each."""


@dataclass(frozen=True)
class _Vertex:
    point: Point
    aisle: str | None
    is_junction: bool
    line: int


def recognises(text: str) -> bool:
    return re.search(r"^[^\S\n]*//[^\S\n]*(CapaPicker|alpha)\s", text, re.I | re.M) is not None


def parse(text: str, capacity: float | None) -> Instance:
    lines = Lines(text)
    if (alpha := lines.labelled("alpha")).number() != 1:
        raise alpha.error(", but only the working time can be minimised. Give 1.")
    lines.labelled("NbLocations")
    product_count = lines.labelled("NbProducts").count(1, LOCATIONS)
    pickers, cart = lines.labelled("NbPickers"), lines.labelled("CapaPicker")
    shift = _read_shift(lines, pickers)
    if capacity is None:
        with blame(cart.line):
            capacity = as_capacity(float(cart.number()))
    products = _read_products(lines, product_count)
    orders, order_lines = _read_orders(lines, products)
    layout, points = _read_graph(lines)
    locations = []
    for sku, (vertex, _) in products.items():
        if points.get(vertex.count(least=0), layout.depot) == layout.depot:
            raise vertex.error(", which is no vertex in an aisle. Correct it, or add one.")
        with blame(vertex.line):
            locations.append(Location(sku, *points[vertex.count(least=0)], vertex.text))
    with blame_orders(order_lines):
        return Instance(layout, locations, orders, capacity, shift=shift)


def _read_shift(lines: Lines, pickers: Value) -> Shift:
    with blame(pickers.line):
        shift = Shift(pickers.count(least=1))
    if not (pace := lines.labelled("TimeToTravelOneDistanceUnit")).number() > 0:
        raise pace.error(". Give a positive number.")
    times: dict[str, tuple[Value, Any]] = {
        "speed": (pace, 1 / float(pace.number())),
        "setup_time": (setup := lines.labelled("SetupTime"), float(setup.number())),
        "item_time": (pick := lines.labelled("PickTime"), float(pick.number())),
    }
    for name, (value, amount) in times.items():
        with blame(value.line):
            shift = replace(shift, **{name: amount})
    return shift


def _read_products(lines: Lines, count: int) -> _Products:
    lines.label("Products")
    lines.label("Idx")
    products: dict[str, tuple[Value, float]] = {}
    for _ in range(count):
        product, vertex, size = lines.fields("the product", "its location", "its size")
        if product.text in products:
            raise product.error(", as in an earlier line. Give each product one location.")
        products[product.text] = vertex, size.count(least=0)
    return products


def _read_orders(lines: Lines, products: _Products) -> tuple[list[Order], list[int]]:
    """The orders, and the line of each."""
    lines.label("Orders")
    count = lines.labelled("NbOrders")
    lines.label("Idx")
    rows, orders = limited_orders(lines.rows_until("//Graph"), head=4), []
    if len(rows) != count.count(1, ORDERS):
        raise count.error(f", but {len(rows)} follow. Correct it, or give each order one line.")
    for row in rows:
        (name, due, penalty), groups = row.counted(
            ["the order", "its due date", "its penalty"],
            "the number of products",
            ["a product", "a quantity"],
        )
        if penalty.number():
            raise penalty.error(", but every order's tardiness counts the same. Give 0.")
        for product, _ in groups:
            if product.text not in products:
                raise product.error(", which is not listed. Correct it, or add it to //Products.")
        wanted = [(product.text, quantity.count(least=1)) for product, quantity in groups]
        weight = sum(products[sku][1] * units for sku, units in wanted)
        with blame(row.line):
            orders.append(Order(name.text, wanted, weight, due=float(due.number())))
    return orders, [row.line for row in rows]


def _read_graph(lines: Lines) -> tuple[Layout, dict[int, Point]]:
    lines.labelled("NbVerticesIntersections")
    depots = [lines.labelled(label).count(least=0) for label in ("DepartingDepot", "ArrivalDepot")]
    lines.label("Arcs")
    lines.label("Start")
    arcs, listed = Arcs(first_line := lines.number), list[_Arc]()
    for row in lines.rows_until("//LocStart"):
        start, end, length = row.fields("the arc's start", "the arc's end", "the length")
        listed.append((start.count(least=0), end.count(least=0), length))
    lines.skip_past("//Location")  # the shortest paths follow from the arcs
    lines.label("Loc")
    vertices = _read_vertices(lines)
    for vertex in *depots, *(end for arc in listed for end in arc[:2]):
        if vertex not in vertices:
            message = f"the file ends without vertex {vertex}. {COPY_AGAIN}, or add it."
            raise InputError(message, line=lines.number)
    with blame(first_line):
        layout, points = _place(vertices, depots, listed)
    # Opposite shelves are two vertices at one point.
    first_at: dict[Point, int] = {}
    same = {vertex: first_at.setdefault(point, vertex) for vertex, point in points.items()}
    for one, other, length in listed:
        if same[one] != same[other] or length.distance():
            arcs.add(same[one], same[other], length)
    arcs.check_layout(layout, {vertex: point for point, vertex in first_at.items()})
    return layout, points


def _read_vertices(lines: Lines) -> dict[int, _Vertex]:
    vertices: dict[int, _Vertex] = {}
    while lines.left:
        expected = 'a line with the vertex, its x, its y and its "name"'
        keys = "the vertex", "its x", "its y", "its name"
        number, x, y, name = lines.match(r'(\S+) (\S+) (\S+) "(.*)"', expected, *keys)
        with blame(number.line):
            across, along = (as_coordinate(float(at.number()), at.key) for at in (x, y))
        aisle = re.search(r"aisle (\d+)", name.text)
        is_junction = name.text.lower().startswith("intersection")
        vertex = _Vertex((across, along), aisle[1] if aisle else None, is_junction, number.line)
        if vertices.setdefault(number.count(least=0), vertex) is not vertex:
            raise number.error(", as in an earlier line. Give each vertex its own number.")
    return vertices


def _place(
    vertices: Mapping[int, _Vertex], depots: list[int], arcs: list[_Arc]
) -> tuple[Layout, dict[int, Point]]:
    """Picks move to their aisle's centre line, and the depot to where its arc puts it."""
    junctions = [vertex for vertex in vertices.values() if vertex.is_junction]
    centre = {vertex.aisle: vertex.point[0] for vertex in junctions}
    legs = [(vertices[end], length) for start, end, length in arcs if start == depots[0]]
    if len(legs) != 1 or not legs[0][0].is_junction:
        raise InputError("the depot needs just one arc, to an intersection. Correct its arcs.")
    x, y = legs[0][0].point
    depot = x, as_coordinate(y - float(legs[0][1].distance()), "the depot's y")
    points = dict.fromkeys(depots, depot)
    for number, vertex in vertices.items():
        if number not in depots and (vertex.aisle is None or vertex.aisle not in centre):
            raise InputError(
                f"vertex {number} lies in no aisle. Name one that has intersections, as 'aisle 0'.",
                line=vertex.line,
            )
        if number not in depots:
            points[number] = (
                vertex.point if vertex.is_junction else (centre[vertex.aisle], vertex.point[1])
            )
    xs, ys = (sorted({vertex.point[axis] for vertex in junctions}) for axis in (0, 1))
    return Layout(xs, ys, depot), points
