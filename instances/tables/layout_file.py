"""The TOML file that describes a warehouse: its walkways, its carts and how its tables read."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from instances.cart_limits import MEASURES, as_limit
from instances.errors import InputError, shown, suggestion
from instances.files import FilePath, read_text
from instances.layout import Layout
from instances.size_limits import AISLES, CROSS_AISLES, LAYOUT_BYTES, SLOTS
from instances.tables.columns import Columns
from instances.tables.dates import DATE_ORDERS
from instances.tables.due_dates import ShiftStart, as_shift_start
from instances.tables.encoding import as_code_page
from instances.tables.racks import Racks, aisle_key
from instances.values import as_coordinate, as_count, as_tuple

EXAMPLE = "aisles = [0, 3, 6], cross_aisles = [0, 20] and depot = [0, 0], each on its own line"
_REQUIRED = ("aisles", "cross_aisles", "depot")
_OPTIONAL = (
    *("depot_distances", "end_depots", "aisle_names", "slots", "first_slot", "max_snap"),
    *MEASURES,
    *("columns", "decimal", "date_order", "encoding", "shift_start"),
)
_LIMITS = {"aisles": AISLES, "cross_aisles": CROSS_AISLES, "slots": SLOTS}


@dataclass(frozen=True)
class LayoutFile:
    racks: Racks
    limits: Mapping[str, float | None]
    columns: Columns
    decimal: str | None
    date_order: str | None
    encoding: str | None
    shift_start: ShiftStart | None


def recognises(text: str) -> bool:
    return re.search(r"^[^\S\n]*cross_aisles\s*=", text, re.IGNORECASE | re.MULTILINE) is not None


def read_layout_file(path: FilePath) -> LayoutFile:
    text = read_text(path, LAYOUT_BYTES)
    try:
        document = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        raise InputError(
            f"the layout is not valid TOML ({cause}). Write {EXAMPLE}, "
            "with decimal points and straight quotation marks.",
            path,
            int(line[1]) if line else text.rstrip().count("\n") + 1,
        ) from None
    try:
        return _layout_file(_members(document, _REQUIRED, _OPTIONAL))
    except InputError as error:
        raise InputError(error.message, path, _line_of(text, error), error.field) from None


def _layout_file(keys: dict[str, Any]) -> LayoutFile:
    layout = Layout(
        _positions(keys, "aisles"),
        _positions(keys, "cross_aisles"),
        keys["depot"],
        keys.get("depot_distances", ()),
        keys.get("end_depots", ()),
    )
    with _under("max_snap"):
        max_snap = as_coordinate(keys["max_snap"], "max_snap") if "max_snap" in keys else None
        if max_snap is not None and max_snap < 0:
            raise InputError("max_snap is negative. Give a distance of 0 or more.")
    racks = Racks(
        layout,
        _aisle_names(keys["aisle_names"], layout) if "aisle_names" in keys else (),
        _positions(keys, "slots") if "slots" in keys else (),
        as_count(keys.get("first_slot", 1), "first_slot", 0, ("first_slot",)),
        max_snap,
    )
    limits = {name: as_limit(name, keys.get(name)) for name in MEASURES}
    with _under("columns"):
        columns = Columns(keys.get("columns"))
    decimal, date_order = (
        _choice(keys, "decimal", (".", ",")),
        _choice(keys, "date_order", DATE_ORDERS),
    )
    encoding = as_code_page(keys["encoding"]) if "encoding" in keys else None
    start = as_shift_start(keys["shift_start"]) if "shift_start" in keys else None
    return LayoutFile(racks, limits, columns, decimal, date_order, encoding, start)


def _members(
    table: dict[str, Any], required: Sequence[str], optional: Sequence[str]
) -> dict[str, Any]:
    members, known = {}, [*required, *optional]
    for given, value in table.items():
        key = given.lower().replace("-", "_")
        if key not in known:
            message = f"the key {shown(given)} is unknown. {suggestion(key, known)}"
            raise InputError(message, field=(given,))
        if key in members:
            raise InputError(f"the key {shown(key)} is given twice. Keep one.", field=(given,))
        members[key] = value
    for key in required:
        if key not in members:
            remedy = f"Write {EXAMPLE}, above any [section]" if key in _REQUIRED else "Add it"
            raise InputError(f"the key {shown(key)} is missing. {remedy}.")
    return members


def _positions(keys: dict[str, Any], name: str) -> tuple[float, ...]:
    """A list of coordinates, or its short form."""
    with _under(name):
        value = keys[name]
        if isinstance(value, list):
            _LIMITS[name].check(len(value))
            return tuple(as_coordinate(each, f"an entry of {name}") for each in value)
        if not isinstance(value, dict):
            raise InputError(
                f"{name} is {shown(value)}. List the coordinates, as in [0, 3, 6], "
                "or write { count = 3, spacing = 3, first = 0 }."
            )
        optional = ("first", "sides") if name == "slots" else ("first",)
        short = _members(value, ("count", "spacing"), optional)
        count = as_count(short["count"], f"the count of {name}", 1)
        _LIMITS[name].check(count)
        spacing = as_coordinate(short["spacing"], f"the spacing of {name}")
        first = as_coordinate(short.get("first", 0), f"the first of {name}")
        sides = as_count(short.get("sides", 1), "sides", 1)
        steps = (index // sides for index in range(count))
        return tuple(as_coordinate(first + step * spacing, f"the last of {name}") for step in steps)


def _aisle_names(value: object, layout: Layout) -> tuple[str, ...]:
    with _under("aisle_names"):
        names = tuple(map(str, as_tuple(value, "aisle_names")))
        if not len(names) == len(set(map(aisle_key, names))) == len(layout.aisles):
            raise InputError(
                f"aisle_names needs {len(layout.aisles)} different names. "
                "Give one for each aisle, in the order of aisles."
            )
    return names


def _choice(keys: dict[str, Any], name: str, choices: Sequence[str]) -> str | None:
    if name not in keys:
        return None
    if (choice := str(keys[name]).lower()) not in choices:
        options = " or ".join(f'"{each}"' for each in choices)
        raise InputError(f"{name} is {shown(keys[name])}. Write {options}.", field=(name,))
    return choice


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.field = (key, *error.field)
        raise


def _line_of(text: str, error: InputError) -> int:
    """Follows the error's keys through the text, since tomllib keeps no positions."""
    position = 0
    for key in error.field:
        if isinstance(key, str):
            name = re.escape(key).replace("_", "[-_]")
            pattern = re.compile(rf"^[^#\n]*?(?<![\w-])({name})[\"']?\s*[=\].]", re.I | re.M)
            if found := pattern.search(text, position):
                position = found.start()
    return text.count("\n", 0, position) + 1
