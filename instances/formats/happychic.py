"""HappyChic's waves (Briant et al. 2020): orders in boxes, on a floor that is all one-way."""

import math
import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from instances.boxes import Boxes, Size
from instances.errors import InputError
from instances.floors.walkways import Node, Walkway, Walkways, as_length
from instances.formats.fields import COPY_AGAIN, Lines, Value, blame, blame_orders, limited_orders
from instances.location import Location
from instances.model import Instance, Order
from instances.size_limits import LOCATIONS, NODES, ORDERS, WALKWAYS
from instances.values import as_coordinate, as_weight

DESCRIPTION = "a HappyChic file ('//NbDimensionsCapacity' of 2)"


class _Product(NamedTuple):
    vertex: Value
    size: Size


class _Vertex(NamedTuple):
    node: Node
    label: str


def recognises(text: str) -> bool:
    # Briant's Foodmart files have the same labels, but boxes with one limit.
    sign = r"^[^\S\n]*//[^\S\n]*NbDimensionsCapacity\s+[2-9]\s"
    return re.search(sign, text, re.I | re.M) is not None


def parse(text: str, capacity: float | None) -> Instance:
    lines = Lines(text)
    lines.labelled("NbLocations")
    product_count = lines.labelled("NbProducts").count(1, LOCATIONS)
    boxes_on_cart = lines.labelled("K: NbBoxesTrolley").count(least=1)
    box = _read_box(lines)
    products = _read_products(lines, product_count)
    orders, most, order_lines = _read_orders(lines, products)
    ordered = {sku: products[sku] for order in orders for sku, _ in order.lines}
    floor, labels = _read_floor(lines, [product.vertex for product in ordered.values()])
    locations = []
    for sku, product in ordered.items():
        vertex = product.vertex.count(least=0)
        locations.append(Location(sku, bin=labels[vertex], node=str(vertex), sequence=vertex))
    sizes = {sku: product.size for sku, product in ordered.items()}
    with blame_orders(order_lines):
        boxes = Boxes(sizes, max_weight=box.weight, max_volume=box.volume, most=most)
        return Instance(floor, locations, orders, capacity, max_orders=boxes_on_cart, boxes=boxes)


def _read_box(lines: Lines) -> Size:
    if (dimensions := lines.labelled("NbDimensionsCapacity")).number() != len(Size._fields):
        raise dimensions.error(". Give 2, for weight and volume.")
    lines.label("B: CapaBox")
    limits = lines.fields("a box's weight", "a box's volume")
    for limit in limits:
        if limit.number() <= 0:
            raise limit.error(". Give a positive number.")
    lines.label("A box can accept mixed")
    if (mixing := lines.fields("whether orders may share a box")[0]).number():
        raise mixing.error(", but shared boxes are not supported. Give 0.")
    return _size(*limits)


def _size(weight: Value, volume: Value) -> Size:
    with blame(weight.line):
        return Size(*(as_weight(float(part.number()), part.key) for part in (weight, volume)))


def _read_products(lines: Lines, count: int) -> dict[str, _Product]:
    lines.label("Products")
    lines.label("Idx")
    products: dict[str, _Product] = {}
    for _ in range(count):
        name, vertex, *size = lines.fields("the product", "its vertex", "its weight", "its volume")
        if name.text in products:
            raise name.error(", as in an earlier line. List each product once.")
        products[name.text] = _Product(vertex, _size(*size))
    return products


def _read_orders(
    lines: Lines, products: Mapping[str, _Product]
) -> tuple[list[Order], dict[str, int], list[int]]:
    """The orders, the most boxes of each, and the line of each."""
    lines.label("Orders")
    count = lines.labelled("NbOrders")
    lines.label("Idx")
    announced = count.count(1, ORDERS)
    rows, orders, most = limited_orders(lines.rows_until("//Graph"), head=3), [], {}
    if len(rows) != announced:
        raise count.error(f", but {len(rows)} follow. Correct it, or give each order one line.")
    for row in rows:
        (name, boxes), groups = row.counted(
            ["the order", "the most boxes"], "the number of products", ["a product", "a quantity"]
        )
        for product, _ in groups:
            if product.text not in products:
                raise product.error(", which is not listed. Correct it, or add it to //Products.")
        wanted = [(product.text, quantity.count(least=1)) for product, quantity in groups]
        weight, volume = (
            math.fsum(units * products[sku].size[part] for sku, units in wanted) for part in (0, 1)
        )
        with blame(row.line):
            orders.append(Order(name.text, wanted, weight, volume))
        most[name.text] = boxes.count(least=1)
    return orders, most, [row.line for row in rows]


def _read_floor(lines: Lines, picked: list[Value]) -> tuple[Walkways, dict[int, str]]:
    """The floor, and the label of each vertex. `picked` are the ordered products' vertices."""
    lines.labelled("NbVerticesIntersections")
    start, end = lines.labelled("DepartingDepot"), lines.labelled("ArrivalDepot")
    lines.label("Arcs")
    lines.label("Start")
    arcs: list[list[Value]] = []
    for row in lines.rows_until("//LocStart"):
        arcs.append(row.fields("the arc's start", "the arc's end", "the length"))
        WALKWAYS.check(len(arcs), row.line)
    lines.skip_past("//Locationcoordinates")  # the shortest paths follow from the arcs
    vertices = _read_vertices(lines)

    def name_of(vertex: Value) -> str:
        if (number := vertex.count(least=0)) not in vertices:
            raise vertex.error(
                f", which is not among the vertices at the end. Correct it. {COPY_AGAIN} "
                "if it is cut off."
            )
        return vertices[number].node.name

    walkways = []
    for tail, head, length in arcs:
        with blame(length.line):
            way = as_length(float(length.distance()), length.key, ())
        walkways.append(Walkway(name_of(tail), name_of(head), way, one_way=True))
    rising = sorted(picked, key=lambda vertex: vertex.count(least=0))
    stops = {name_of(vertex): vertex for vertex in (start, *rising, end)}
    _check_rising(walkways, [length.line for *_, length in arcs], stops)
    with blame(start.line):
        nodes = (vertex.node for vertex in vertices.values())
        floor = Walkways(walkways, nodes, name_of(start), name_of(end))
    return floor, {number: vertex.label for number, vertex in vertices.items()}


def _read_vertices(lines: Lines) -> dict[int, _Vertex]:
    lines.label("Loc")
    vertices: dict[int, _Vertex] = {}
    while lines.left:
        expected = 'a line with the vertex, its x, its y and its "name"'
        keys = "the vertex", "its x", "its y", "its name"
        vertex, *point, label = lines.match(r'(\S+) (\S+) (\S+) "(.*)"', expected, *keys)
        if (number := vertex.count(least=0)) in vertices:
            raise vertex.error(", as in an earlier line. Give each vertex its own number.")
        with blame(vertex.line):
            x, y = (as_coordinate(float(part.number()), part.key) for part in point)
        vertices[number] = _Vertex(Node(str(number), x, y), label.text)
        NODES.check(len(vertices), vertex.line)
    return vertices


def _check_rising(walkways: list[Walkway], arc_lines: list[int], stops: dict[str, Value]) -> None:
    """The format's tours visit `stops` in rising number. So must any walk along the arcs."""
    onward: dict[str, list[str]] = {name: [] for name in stops}
    for way in walkways:
        onward.setdefault(way.start, []).append(way.end)
    try:
        backwards = list(TopologicalSorter(onward).static_order())
    except CycleError as error:
        circle = set(pairwise(reversed(error.args[1])))
        line = max(at for at, way in zip(arc_lines, walkways, strict=True) if way[:2] in circle)
        raise InputError(
            "this arc closes a circle, but a tour must never come back. Correct or remove it.",
            line=line,
        ) from None
    place = {name: index for index, name in enumerate(stops)}
    soonest: dict[str, int] = {}  # by vertex: the first of the stops that lie ahead of it
    for name in backwards:
        ahead = (place.get(head, soonest[head]) for head in onward.get(name, ()))
        soonest[name] = min(ahead, default=len(stops))
    for name, following in pairwise(stops):
        if soonest[name] != place[following]:
            raise stops[following].error(
                f", but the arcs do not lead there next after vertex {name}. "
                "Correct them, so that a tour can visit the vertices in rising number."
            )
