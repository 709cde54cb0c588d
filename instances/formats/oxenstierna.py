"""Oxenstierna's waves on floors with obstacles: TSPLIB's keywords, written as JSON."""

import re
from collections import Counter
from typing import Any, NamedTuple

from instances.errors import InputError, shown
from instances.floors.open_floor import OpenFloor
from instances.formats.companions import Companion
from instances.formats.json_members import inside, list_at, with_lines
from instances.formats.json_text import Repeating, load
from instances.layout import as_point
from instances.model import Instance, Location, Order
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS
from instances.values import as_count

DESCRIPTION = "a wave of Oxenstierna"
_PARENT = "tsplib_parent.json"
_POINTS, _VISITS = "LOCATION_COORD_SECTION", "VISIT_LOCATION_SECTION"


class Parent(NamedTuple):
    floor: OpenFloor
    points: dict[str, tuple[float, ...]]


def recognises(text: str) -> bool:
    return _has_key(text, f"CAPACITIES|NUM_VISITS|{_VISITS}")


def recognises_parent(text: str) -> bool:
    return _has_key(text, _POINTS)


def parse_parent(text: str) -> Parent:
    document = load(text)
    with with_lines(text):
        given = _section(document, _POINTS)
        LOCATIONS.check(len(given), field=(_POINTS,))
        points = {
            name: as_point(point, f"point {shown(name)}", (_POINTS, name))
            for name, point in given.items()
        }
        obstacles = _section(document, "OBSTACLES")
        polygons = []
        for name in obstacles:
            with inside("OBSTACLES"):
                corners = list_at(obstacles, name)
            with inside("OBSTACLES", name):
                polygons.append([points[_known(each, points, "point")] for each in corners])
        with inside(_POINTS):
            start, end = (points[_known(door, points, "point")] for door in "01")
        try:
            return Parent(OpenFloor(polygons, start, end), points)
        except InputError as error:
            match error.field:
                case ("obstacles", int(index)):
                    error.field = ("OBSTACLES", list(obstacles)[index])
                case (door, *_):
                    error.field = (_POINTS, "1" if door == "end" else "0")
            raise


def parse(text: str, capacity: float | None, parent: Parent) -> Instance:
    """Each point stands for a SKU."""
    document: Any = load(text)
    with with_lines(text):
        visits, listed = _section(document, _VISITS), _section(document, "ORDERS")
        ORDERS.check(len(listed), field=("ORDERS",))
        ORDER_LINES.check(len(visits), field=(_VISITS,))
        most = as_count(document.get("CAPACITIES"), "CAPACITIES", 1, ("CAPACITIES",))
        visit_at: dict[str, str] = {}
        for visit, point in visits.items():
            with inside(_VISITS, visit):
                visit_at.setdefault(_known(point, parent.points, "point"), visit)
        orders = []
        for name in listed:
            with inside("ORDERS"):
                own = list_at(listed, name)
            with inside("ORDERS", name):
                points = (str(visits[_known(visit, visits, "visit")]) for visit in own)
                orders.append(Order(name, Counter(points)))
        spots = {name: parent.points[name] for name in visit_at}
        bins = [Location(name, x, y, name) for name, (x, y) in spots.items()]
        try:
            return Instance(parent.floor, bins, orders, capacity, max_orders=most)
        except InputError as error:
            match error.field:
                case ("locations", int(index), *_):
                    error.field = (_VISITS, visit_at[bins[index].sku])
                case ("orders", int(index), *_):
                    error.field = ("ORDERS", orders[index].id)
            raise


def _has_key(text: str, keys: str) -> bool:
    return text.lstrip().startswith("{") and re.search(rf'"({keys})"\s*:', text) is not None


def _section(document: Any, key: str) -> dict[str, Any]:
    section = document.get(key)
    if not isinstance(section, dict):
        fault = "is missing" if section is None else "is not an object"
        raise InputError(f"{key} {fault}. Copy the file again.", field=(key,))
    if isinstance(section, Repeating):
        raise InputError(
            f"{shown(section.key)} is given twice. Keep one.", field=(key, section.key)
        )
    return section


def _known(number: object, known: dict[str, Any], what: str) -> str:
    if str(number) not in known:
        home = _POINTS + " of the parent file" if what == "point" else _VISITS
        raise InputError(f"the {what} {shown(number)} is unknown. Correct it, or add it to {home}.")
    return str(number)


COMPANIONS = (
    Companion("layout", recognises_parent, parse_parent, re.escape(_PARENT), lambda _: _PARENT),
)
