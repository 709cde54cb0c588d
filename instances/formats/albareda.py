"""The format of Albareda-Sambola et al. (2009): lines of numbers under labels in Spanish."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from instances.errors import shown
from instances.formats.companions import Companion
from instances.formats.fields import Lines, blame, blame_orders
from instances.model import Instance, Layout, Location, Order
from instances.size_limits import AISLES, ORDER_LINES, ORDERS
from instances.values import as_capacity

DESCRIPTION = "an Albareda file ('Numero de pedidos')"

_LAST_LINE = "9999"


@dataclass(frozen=True)
class Warehouse:
    layout: Layout
    margin: Decimal  # from the front cross aisle to position zero
    capacity: float


def recognises(text: str) -> bool:
    return re.match(r"\s*N.mero\s+de\s+pedidos", text, re.IGNORECASE) is not None


def _recognises_layout(text: str) -> bool:
    return re.match(r"\s*N.mero\s+de\s+pasillos", text, re.IGNORECASE) is not None


def _layout_name(name: str) -> str | None:
    return name.replace("pedido", "layout", 1) if "pedido" in name else None


def _parse_layout(text: str) -> Warehouse:
    lines = Lines(text)
    _label(lines, "Numero de pasillos")
    aisles = lines.fields("the number of aisles", "the number of items")[0]
    _skip(lines, "Colocacion", "Localizacion")
    _label(lines, "largo y ancho")
    length, width = lines.fields("the rack length", "the rack width")
    _skip(lines, "ancho de los pasillos")
    _label(lines, "Capacidad")
    (capacity,) = lines.fields("the capacity")
    _skip(lines, "Tiempo de picking", "Tiempo de giro")
    _label(lines, "pasillo")
    xs = [_aisle(lines, aisle) for aisle in range(aisles.count(1, AISLES))]
    lines.match(_LAST_LINE, f"the closing {_LAST_LINE}")
    lines.end("Remove it")
    with blame(aisles.line):
        layout = Layout(xs, [0, float(length.distance())], (0, 0))
    with blame(capacity.line):
        return Warehouse(layout, width.distance() / 2, as_capacity(float(capacity.number())))


def parse(text: str, capacity: float | None, warehouse: Warehouse) -> Instance:
    lines, locations = Lines(text), dict[str, Location]()
    _label(lines, "Numero de pedidos")
    (count,) = lines.fields("the number of orders")
    _label(lines, "duedate")
    orders, order_lines = [], []
    announced = count.count(1, ORDERS)
    ORDER_LINES.check(lines.left - announced, count.line)
    for index in range(announced):
        due, size = lines.fields("the due date", "the number of lines")
        due.number()
        wanted = [_line(lines, warehouse, locations) for _ in range(size.count(1, ORDER_LINES))]
        with blame(due.line):
            weight = float(sum(weight for _, weight in wanted))
            orders.append(Order(str(index), Counter(sku for sku, _ in wanted), weight))
        order_lines.append(due.line)
    lines.end(f"Correct the number of orders in line {count.line}")
    with blame_orders(order_lines):
        return Instance(
            warehouse.layout, locations.values(), orders, capacity or warehouse.capacity
        )


def _label(lines: Lines, start: str) -> None:
    # The files write no accents, but an editor may have added them.
    lines.match(re.sub("[aeiou]", ".", start) + ".*", f"the label '{start} ...'")


def _skip(lines: Lines, *labels: str) -> None:
    for label in labels:
        _label(lines, label)
        lines.take(f"the value of '{label}'")


def _aisle(lines: Lines, aisle: int) -> float:
    number, distance, _, side = lines.fields(
        "the aisle", "its distance", "its distance again", "its side"
    )
    if number.count(least=0) != aisle:
        raise number.error(f", where aisle {aisle} is due. List the aisles in order, from 0.")
    if side.number() not in (-1, 0, 1) or (side.number() == 0 and distance.distance() > 0):
        raise side.error(". Give -1 for the left, 1 for the right, or 0 at the depot.")
    return float(distance.distance() * side.number())


def _line(
    lines: Lines, warehouse: Warehouse, locations: dict[str, Location]
) -> tuple[str, Decimal]:
    """The SKU and its weight. Its location goes into `locations`."""
    aisle, side, position, weight, item = lines.fields(
        "the aisle", "the side", "the position", "the weight", "the item"
    )
    layout, y = warehouse.layout, position.distance() + warehouse.margin
    side.index(2)
    if y > Decimal(str(layout.back)):
        raise position.error(", beyond the rack. Correct it, or the layout file's rack length.")
    if weight.number() < 0:
        raise weight.error(", which is negative. Give 0 or more.")
    with blame(item.line):
        location = Location(item.text, layout.aisles[aisle.index(len(layout.aisles))], float(y))
    known = locations.setdefault(location.sku, location)
    if known != location:
        raise item.error(
            f", which an earlier line has at {shown((known.x, known.y))}. "
            "Give each item one position, and check that the file is not cut off."
        )
    return location.sku, weight.number()


COMPANIONS = (
    Companion("layout", _recognises_layout, _parse_layout, "wsrp_input_layout_.*", _layout_name),
)
