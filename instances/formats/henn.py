"""The original format of Henn & Wäscher (2012): an orders file and a settings file."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from instances.errors import InputError
from instances.files import lines_of
from instances.formats.companions import Companion
from instances.formats.fields import (
    Lines,
    Value,
    blame,
    blame_orders,
    check_last_number,
    cut_off,
    ends_its_line,
)
from instances.model import Instance, Layout, Location, Order
from instances.size_limits import AISLES, ORDER_LINES, ORDERS
from instances.values import as_capacity

DESCRIPTION = "a Henn file ('Order 0 number of articles ...')"

_ORDER = r"Order (\S+) number of articles (\S+)"
_LINE = r"\S+ Aisle (\S+) Location (\S+)"
_SETTING = re.compile(r"\s*(\w+)\s*:(.*)")


@dataclass(frozen=True)
class Warehouse:
    layout: Layout
    cells: int
    cell_length: Decimal
    margin: Decimal  # from a cross aisle to the racks
    capacity: float
    orders: int


def recognises(text: str) -> bool:
    return re.search(r"^[^\S\n]*Order\s+\S+\s+number\s+of", text, re.I | re.M) is not None


def _recognises_layout(text: str) -> bool:
    return re.search(r"^[^\S\n]*no_(aisles|cells)_*\s*:", text, re.I | re.M) is not None


def _layout_name(name: str) -> str | None:
    number = re.match(r"(\d+)[sl]-", name)
    return f"sett{number[1]}.txt" if number else None


def _parse_layout(text: str) -> Warehouse:
    settings: dict[str, Value] = {}
    for number, line in enumerate(lines_of(text), 1):
        if found := _SETTING.match(line):
            value = Value(found[1].lower(), found[2].strip(), number)
            if settings.setdefault(value.key, value).text != value.text:
                raise value.error(f", unlike in line {settings[value.key].line}. Keep only one.")
    last = text.rstrip().count("\n") + 1

    def setting(key: str) -> Value:
        if key not in settings:
            raise InputError(f"the settings have no {key}. Add the line '{key}: ...'.", line=last)
        if settings[key].line == last and not ends_its_line(text):
            raise cut_off(last)
        return settings[key]

    aisles, cells = setting("no_aisles_").count(1, AISLES), setting("no_cells__").count(least=1)
    spacing = setting("aisle_widt").distance() + 2 * setting("cell_width").distance()
    cell_length, margin = setting("cell_lengt").distance(), setting("dis_ais_wa").distance()
    with blame(setting("no_aisles_").line):
        xs = [float(aisle * spacing) for aisle in range(aisles)]
        layout = Layout(xs, [0, float(cells * cell_length + 2 * margin)], (0, 0))
    with blame(setting("m_no_a_p_b").line):
        capacity = as_capacity(float(setting("m_no_a_p_b").number()))
    orders = setting("no_orders_").count(1, ORDERS)
    return Warehouse(layout, cells, cell_length, margin, capacity, orders)


def parse(text: str, capacity: float | None, warehouse: Warehouse) -> Instance:
    lines, locations = Lines(text), dict[str, Location]()
    orders, order_lines = [], []
    ORDER_LINES.check(lines.left - warehouse.orders)
    for _ in range(warehouse.orders):
        expected = f"one of the layout file's {warehouse.orders} orders ('Order ...')"
        name, size = lines.match(_ORDER, expected, "Order", "number of articles")
        wanted = [_location(lines, warehouse) for _ in range(size.count(1, ORDER_LINES))]
        locations |= {location.sku: location for location in wanted}
        with blame(name.line):
            orders.append(Order(name.text, Counter(location.sku for location in wanted)))
        order_lines.append(name.line)
    lines.end(f"The layout file announces {warehouse.orders} orders; correct its no_orders_")
    check_last_number(text, warehouse.cells - 1)
    with blame_orders(order_lines):
        return Instance(
            warehouse.layout, locations.values(), orders, capacity or warehouse.capacity
        )


def _location(lines: Lines, warehouse: Warehouse) -> Location:
    aisles = warehouse.layout.aisles
    values = lines.match(_LINE, "a line '... Aisle ... Location ...'", "Aisle", "Location")
    side, cell = values[0].index(2 * len(aisles)), values[1].index(warehouse.cells)
    y = warehouse.margin + (cell + Decimal("0.5")) * warehouse.cell_length
    return Location(f"{side}-{cell}", aisles[side // 2], float(y), f"{side}-{cell}")


COMPANIONS = (
    Companion("layout", _recognises_layout, _parse_layout, r"sett\d+\.txt", _layout_name),
)
