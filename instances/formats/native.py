"""The native JSON format, which holds everything that the model does."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from instances.cart_limits import MEASURES
from instances.errors import InputError, shown, suggestion
from instances.formats.json_text import Repeating, line_of, load, path_of
from instances.model import Instance, Layout, Location, Order
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS

DESCRIPTION = "a JSON instance"
VERSION = 1


def recognises(text: str) -> bool:
    # An object below a comment counts too, so that the error is about the comment.
    return re.search(r"\A\s*\[|^[ \t]*\{", text, re.MULTILINE) is not None


def parse(text: str, capacity: float | None, **limits: float | None) -> Instance:
    """`limits` replace the file's other limits, and one that is None lifts it."""
    document = load(text)
    try:
        return _instance(document, capacity, limits)
    except InputError as error:
        # The path helps where the whole file is one line.
        path = f"{path_of(error.field)}: " if len(error.field) > 1 else ""
        line = line_of(text, error.field)
        raise InputError(path + error.message, line=line, field=error.field) from None


def dump(instance: Instance) -> str:
    """The file's text, with one line for each location and each order."""
    locations = [
        {key: value for key, value in asdict(location).items() if value is not None}
        for location in instance.locations
    ]
    members = {
        "format": _inline(VERSION),
        "name": _inline(instance.name),
        "capacity": _inline(instance.capacity),
        **{name: _inline(most) for name, most in instance.limits.items()},
        "layout": _inline({key: part for key, part in asdict(instance.layout).items() if part}),
        "locations": _rows(locations),
        "orders": _rows([_order_row(order) for order in instance.orders]),
    }
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in members.items()) + "\n}\n"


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
    return row | {"lines": [line._asdict() for line in order.lines]}


def _inline(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _rows(rows: Sequence[object]) -> str:
    return "[\n" + ",\n".join(f"    {_inline(row)}" for row in rows) + "\n  ]"


def _instance(document: object, capacity: float | None, given: dict[str, Any]) -> Instance:
    _check_kind(document)
    top = _members(document, ["format", "layout", "locations", "orders"], ["name", *MEASURES])
    with _inside("layout"):
        required, optional = ["aisles", "cross_aisles", "depot"], ["depot_distances", "end_depots"]
        layout = Layout(**_members(top["layout"], required, optional))
    _check_sizes(top)
    locations = []
    for index, value in enumerate(_list(top, "locations")):
        with _inside("locations", index):
            locations.append(Location(**_members(value, ["sku", "x", "y"], ["bin", "stock"])))
    orders = []
    for index, value in enumerate(_list(top, "orders")):
        with _inside("orders", index):
            orders.append(_order(value, default_id=str(index)))
    limits = {name: top.get(name) for name in MEASURES} | given
    if capacity is not None:
        limits["capacity"] = capacity
    try:
        return Instance(layout, locations, orders, name=top.get("name", ""), **limits)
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
    LOCATIONS.check(len(_list(top, "locations")), field=("locations",))
    ORDERS.check(len(orders := _list(top, "orders")), field=("orders",))
    lines = (order.get("lines") for order in orders if isinstance(order, dict))
    ORDER_LINES.check(sum(len(each) for each in lines if isinstance(each, list)), field=("orders",))


def _order(value: object, default_id: str) -> Order:
    order = _members(value, ["lines"], ["id", "weight", "volume", "due", "customer"])
    lines = []
    for index, entry in enumerate(_list(order, "lines")):
        with _inside("lines", index):
            line = _members(entry, ["sku"], ["quantity"])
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
            f"the file has format {shown(version)}, and this version of jobprp reads format "
            f"{VERSION}. Upgrade jobprp.",
            field=("format",),
        )
    if not is_number or version != VERSION:
        raise InputError(
            f'the format {shown(version)} is unknown. Write "format": {VERSION}, as a number.',
            field=("format",),
        )


def _members(value: object, required: list[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    """The members of an object with these keys. An optional one that is null counts as absent."""
    if not isinstance(value, dict):
        example = ", ".join(f'"{key}": ...' for key in required)
        raise InputError(f"{shown(value)} is not an object. Write {{{example}}}.")
    known = [*required, *optional]
    for key in value:
        if key not in known:
            raise InputError(
                f"the key {shown(key)} is unknown. {suggestion(key, known)}", field=(key,)
            )
    if isinstance(value, Repeating):
        key = value.key
        raise InputError(f"the key {shown(key)} is given twice. Keep one.", field=(key,))
    for key in required:
        if value.get(key) is None:
            raise InputError(f"the key {shown(key)} is missing or null. Give it a value.")
    return {
        key: str(member) if key in ("id", "sku", "bin", "name") and type(member) is int else member
        for key, member in value.items()
        if member is not None
    }


def _list(members: dict[str, Any], key: str) -> list[object]:
    value = members[key]
    if not isinstance(value, list):
        raise InputError(f"{key} must be a list, not {shown(value)}. Write [...].", field=(key,))
    return value


@contextmanager
def _inside(*steps: str | int) -> Iterator[None]:
    """Extend the field of errors to start at the enclosing value."""
    try:
        yield
    except InputError as error:
        error.field = (*steps, *error.field)
        raise
