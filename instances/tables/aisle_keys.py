"""Parallel aisles from the keys of a layout file."""

from typing import Any

from instances.errors import InputError, shown
from instances.layout import Layout
from instances.size_limits import AISLES, CROSS_AISLES, SLOTS
from instances.tables.racks import Racks, aisle_key
from instances.tables.toml_keys import members, require, under
from instances.values import as_coordinate, as_count, as_tuple

OF_THE_LAYOUT = ("depot_distances", "end_depots", "one_way", "aisle_ends")
_LIMITS = {"aisles": AISLES, "cross_aisles": CROSS_AISLES, "slots": SLOTS}


def read_racks(keys: dict[str, Any], max_snap: float | None) -> Racks:
    layout = Layout(
        _positions(keys, "aisles"),
        _positions(keys, "cross_aisles"),
        **{key: keys[key] for key in ("depot", "end", *OF_THE_LAYOUT) if key in keys},
    )
    return Racks(
        layout,
        _aisle_names(keys["aisle_names"], layout) if "aisle_names" in keys else (),
        _positions(keys, "slots") if "slots" in keys else (),
        as_count(keys.get("first_slot", 1), "first_slot", 0, ("first_slot",)),
        max_snap,
    )


def _positions(keys: dict[str, Any], name: str) -> tuple[float, ...]:
    """A list of coordinates, or its short form."""
    with under(name):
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
        short = members(value, ("count", "spacing", *optional))
        require(short, ("count", "spacing"), "Add it")
        count = as_count(short["count"], f"the count of {name}", 1)
        _LIMITS[name].check(count)
        spacing = as_coordinate(short["spacing"], f"the spacing of {name}")
        first = as_coordinate(short.get("first", 0), f"the first of {name}")
        sides = as_count(short.get("sides", 1), "sides", 1)
        steps = (index // sides for index in range(count))
        return tuple(as_coordinate(first + step * spacing, f"the last of {name}") for step in steps)


def _aisle_names(value: object, layout: Layout) -> tuple[str, ...]:
    with under("aisle_names"):
        names = tuple(map(str, as_tuple(value, "aisle_names")))
        if not len(names) == len(set(map(aisle_key, names))) == len(layout.aisles):
            raise InputError(
                f"aisle_names needs {len(layout.aisles)} different names. "
                "Give one for each aisle, in the order of aisles."
            )
    return names
