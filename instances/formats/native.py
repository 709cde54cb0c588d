"""The native JSON format, which holds everything that the model does."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from instances.boxes import Boxes
from instances.cart_limits import MEASURES
from instances.errors import InputError, shown
from instances.floors.forms import Floor, is_plain
from instances.formats.json_members import inside, list_at, members, with_lines
from instances.formats.json_text import Repeating, load
from instances.formats.native_floors import floor_from, floor_members
from instances.model import Instance, Layout, Location, Order, has_stock_rules
from instances.shift import Shift
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS

DESCRIPTION = "a JSON instance"
VERSION = 2
"""The newest. A file is written in the oldest format that can hold it."""
_BOX_KEYS = ("max_weight", "max_volume", "most")
_SHIFT_KEYS = ("setup_time", "item_time", "speed", "start")


def recognises(text: str) -> bool:
    # An object below a comment counts too, so that the error is about the comment.
    return re.search(r"\A\s*\[|^[ \t]*\{", text, re.MULTILINE) is not None


def parse(text: str, capacity: float | None, **limits: float | None) -> Instance:
    """`limits` replace the file's other limits, and one that is None lifts it."""
    document = load(text)
    with with_lines(text):
        return _instance(document, capacity, limits)


def dump(instance: Instance) -> str:
    """The file's text, with one line for each location and each order."""
    parts = {
        "format": _inline(_version_for(instance)),
        "name": _inline(instance.name),
        "capacity": _inline(instance.capacity),
        **{name: _inline(most) for name, most in instance.limits.items() if name in MEASURES},
        **({"max_loads": _inline(dict(instance.max_loads))} if instance.max_loads else {}),
        **({"shift": _inline(instance.shift.to_dict())} if instance.shift else {}),
        "layout": _layout_text(instance.layout),
        "locations": _rows([_location_row(location) for location in instance.locations]),
        "orders": _rows([_order_row(order) for order in instance.orders]),
    }
    if instance.boxes:
        parts["boxes"] = _boxes_text(instance.boxes)
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in parts.items()) + "\n}\n"


def _version_for(instance: Instance) -> int:
    has_sequence = any(location.sequence is not None for location in instance.locations)
    has_rules = any(order.group or order.loads for order in instance.orders) or instance.max_loads
    is_newer = has_sequence or has_rules or has_stock_rules(instance) or instance.boxes
    return 1 if is_plain(instance.layout) and not (is_newer or instance.shift) else 2


def _layout_text(floor: Floor) -> str:
    parts = floor_members(floor)
    if isinstance(floor, Layout):
        return _inline(parts)
    texts = (
        f'    "{key}": {_rows(part, "    ") if part and isinstance(part, list) else _inline(part)}'
        for key, part in parts.items()
    )
    return "{\n" + ",\n".join(texts) + "\n  }"


def _boxes_text(boxes: Boxes) -> str:
    parts = {key: getattr(boxes, key) for key in (*_BOX_KEYS, "sizes")}
    texts = (f'    "{key}": {_inline(part)}' for key, part in parts.items() if part)
    return "{\n" + ",\n".join(texts) + "\n  }"


def _location_row(location: Location) -> dict[str, object]:
    implied = () if location.node is None else ("x", "y", "floor")
    parts = asdict(location).items()
    return {key: part for key, part in parts if part not in (None, ()) and key not in implied}


def _order_row(order: Order) -> dict[str, object]:
    row: dict[str, object] = {"id": order.id}
    # The default weight is left out, so that it follows when someone edits the lines.
    if order.weight != order.items:
        row["weight"] = order.weight
    if order.volume:
        row["volume"] = order.volume
    if order.due is not None:
        row["due"] = order.due
    if order.customer is not None:
        row["customer"] = order.customer
    if order.group:
        row["group"] = order.group
    if order.loads:
        row["loads"] = dict(order.loads)
    if order.kept_bins:
        row["kept_bins"] = order.kept_bins
    return row | {"lines": [line._asdict() for line in order.lines]}


def _inline(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _rows(rows: Sequence[object], indent: str = "  ") -> str:
    return "[\n" + ",\n".join(f"{indent}  {_inline(row)}" for row in rows) + f"\n{indent}]"


def _instance(document: object, capacity: float | None, given: dict[str, Any]) -> Instance:
    _check_kind(document)
    optional = ["name", "boxes", "max_loads", "shift", *MEASURES]
    top = members(document, ["format", "layout", "locations", "orders"], optional)
    with inside("layout"):
        layout = floor_from(top["layout"])
    _check_sizes(top)
    locations = []
    for index, value in enumerate(list_at(top, "locations")):
        with inside("locations", index):
            locations.append(_location(value))
    orders = []
    for index, value in enumerate(list_at(top, "orders")):
        with inside("orders", index):
            orders.append(_order(value, default_id=str(index)))
    with inside("boxes"):
        boxes = _boxes(top["boxes"]) if "boxes" in top else None
    limits: dict[str, Any] = {name: top.get(name) for name in MEASURES} | {
        "max_loads": top.get("max_loads", ())
    }
    with inside("shift"):
        if "shift" in top:
            limits["shift"] = Shift(**members(top["shift"], ["pickers"], _SHIFT_KEYS))
    limits |= given
    if capacity is not None:
        limits["capacity"] = capacity
    try:
        return Instance(layout, locations, orders, name=top.get("name", ""), boxes=boxes, **limits)
    except InputError as error:
        match error.field:
            case ("orders", int(index), "lines", int(merged)):
                # The model counts lines after merging repeats; the file does not.
                skus = [str(line["sku"]) for line in top["orders"][index]["lines"]]
                error.field = (
                    "orders",
                    index,
                    "lines",
                    skus.index(orders[index].lines[merged].sku),
                )
        raise


def _check_sizes(top: dict[str, Any]) -> None:
    LOCATIONS.check(len(list_at(top, "locations")), field=("locations",))
    ORDERS.check(len(orders := list_at(top, "orders")), field=("orders",))
    lines = (order.get("lines") for order in orders if isinstance(order, dict))
    ORDER_LINES.check(sum(len(each) for each in lines if isinstance(each, list)), field=("orders",))


def _boxes(value: object) -> Boxes:
    parts = members(value, ["sizes"], _BOX_KEYS)
    for key, part in parts.items():
        if isinstance(part, Repeating):
            field = key, part.key
            raise InputError(f"the key {shown(part.key)} is given twice. Keep one.", field=field)
    return Boxes(**parts)


def _location(value: object) -> Location:
    place = ["node"] if isinstance(value, dict) and value.get("node") is not None else ["x", "y"]
    others = [key for key in ("x", "y", "node", "floor") if key not in place]
    return Location(
        **members(value, ["sku", *place], ["bin", "stock", "sequence", "lots", *others])
    )


def _order(value: object, default_id: str) -> Order:
    optional = ["id", "weight", "volume", "due", "customer", "group", "loads", "kept_bins"]
    order = members(value, ["lines"], optional)
    lines = []
    for index, entry in enumerate(list_at(order, "lines")):
        with inside("lines", index):
            line = members(entry, ["sku"], ["quantity"])
        lines.append((line["sku"], line.get("quantity", 1)))
    return Order(**{"id": default_id, **order, "lines": lines})


def _check_kind(document: object) -> None:
    """Tell other kinds of JSON apart before their keys are reported as unknown."""
    if not isinstance(document, dict):
        raise InputError('this JSON is a list, not an instance. Give an object with "format": 1.')
    if "batches" in document and "layout" not in document:
        raise InputError("this is a plan, not an instance. Give the file that it was made for.")
    if "format" not in document:
        raise InputError('the key "format" is missing. If this is an instance, add "format": 1.')
    version = document["format"]
    is_number = type(version) in (int, float)
    if is_number and version > VERSION:
        raise InputError(
            f"the file has format {shown(version)}, and this version of jobprp reads formats up "
            f"to {VERSION}. Upgrade jobprp.",
            field=("format",),
        )
    if not is_number or version not in range(1, VERSION + 1):
        raise InputError(
            f'the format {shown(version)} is unknown. Write "format": 1 or 2, as a number.',
            field=("format",),
        )
