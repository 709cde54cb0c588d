"""Which form of floor the keys of a layout file describe, and that floor."""

import math
import os
from pathlib import Path
from typing import Any, TypeGuard

from instances.errors import InputError, shown
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.tables import aisle_keys
from instances.tables.distances import read_distances
from instances.tables.drawing import Drawing
from instances.tables.places import Ground
from instances.tables.snap_limit import SnapLimit
from instances.tables.sources import read_content
from instances.tables.toml_keys import EXAMPLE, require
from instances.tables.walkway_tables import read_walkways
from instances.values import as_coordinate

_FURTHER_KEYS = {
    "aisles": (
        *("cross_aisles", *aisle_keys.OF_THE_LAYOUT),
        *("aisle_names", "slots", "first_slot", "max_snap"),
    ),
    "walkways": ("nodes", "max_snap"),
    "obstacles": (),
    "distances": (),
    "grid": ("cell", "max_snap"),
}
_OF_ANY_FORM = [key for form, keys in _FURTHER_KEYS.items() for key in (form, *keys)]
KEYS = tuple(dict.fromkeys([*_OF_ANY_FORM, "depot", "end"]))
FILE_KEYS = ("walkways", "nodes", "distances", "grid")


def read_ground(
    keys: dict[str, Any], folder: Path, decimal: str | None, code_page: str | None
) -> Ground:
    form, max_snap = _form_of(keys), _max_snap(keys)
    if form == "aisles":
        require(keys, ("aisles", "cross_aisles", "depot"), f"Write {EXAMPLE}, above any [section]")
        racks = aisle_keys.read_racks(keys, max_snap)
        return Ground(racks.layout, racks=racks)
    if form != "grid":
        door = "[0, 0]" if form == "obstacles" else '"Dock"'
        require(keys, ("depot",), f"Say where tours start, as in depot = {door}")
    depot, end = keys.get("depot"), keys.get("end")
    if form == "obstacles":
        return Ground(OpenFloor(keys["obstacles"], keys["depot"], end))
    files = {key: _file(keys, key, folder) for key in FILE_KEYS if key in keys}
    if form == "distances":
        return Ground(read_distances(files[form], depot, end, decimal, code_page))
    drawn = None
    if form == "grid":
        drawn = Drawing(read_content(files[form]), files[form], _cell(keys), code_page)
        floor = drawn.floor(depot, end)
    else:
        floor = read_walkways(files[form], files.get("nodes"), depot, end, decimal, code_page)
    _check_doors(floor, keys, max_snap)
    return Ground(floor, drawing=drawn, max_snap=max_snap)


def is_file_name(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and bool(value) and "\0" not in value


def _form_of(keys: dict[str, Any]) -> str:
    form, *others = [key for key in keys if key in _FURTHER_KEYS] or [""]
    if others:
        raise InputError(
            f"{form} and {others[0]} each describe the whole floor. Keep one.", field=(others[0],)
        )
    for key in keys:
        homes = [home for home, further in _FURTHER_KEYS.items() if key in further]
        if homes and (form or "aisles") not in homes:
            remedy = "Remove it." if form else f'Add {homes[0]} = "{homes[0]}.csv".'
            if (form, key) == ("walkways", "one_way"):
                remedy = "Give the table of walkways a column one_way instead."
            fault = f"not with {form}" if form else "which is missing"
            raise InputError(
                f"{key} goes with {' or '.join(homes)}, {fault}. {remedy}", field=(key,)
            )
    return form or "aisles"


def _max_snap(keys: dict[str, Any]) -> float | None:
    if "max_snap" not in keys:
        return None
    if (most := as_coordinate(keys["max_snap"], "max_snap", ("max_snap",))) < 0:
        raise InputError("max_snap is negative. Give a distance of 0 or more.", field=("max_snap",))
    return most


def _cell(keys: dict[str, Any]) -> float:
    if (cell := as_coordinate(keys.get("cell", 1), "cell", ("cell",))) <= 0:
        raise InputError(f"cell is {cell}. Give the length of a cell's side.", field=("cell",))
    return cell


def _file(keys: dict[str, Any], key: str, folder: Path) -> str:
    if not is_file_name(name := keys[key]):
        raise InputError(
            f'{key} is {shown(name)}. Name the file of that table, as in {key} = "{key}.csv".',
            field=(key,),
        )
    if not os.path.exists(file := os.fspath(folder / name)):
        raise InputError(
            f"there is no file {shown(name)} for the {key}. "
            "Give its path from the folder of this file.",
            field=(key,),
        )
    return file


def _check_doors(floor: Walkways, keys: dict[str, Any], max_snap: float | None) -> None:
    """One that is given as a point has been moved to a walkway."""
    for key, name in ("depot", floor.depot), ("end", floor.end):
        if isinstance(point := keys.get(key), list):
            node = floor.node_named[name]
            distance = math.dist(point[:2], (node.x or 0, node.y or 0))
            if fault := SnapLimit(floor, max_snap).fault(
                (point[0], point[1], node.floor), distance
            ):
                raise InputError(f"the {key} at {fault}", field=(key,))
