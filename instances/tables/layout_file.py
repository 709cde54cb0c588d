"""The file that describes a warehouse: its floor, its carts and how its tables read.

It is TOML, or just a drawing.
"""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from instances.cart_limits import MEASURES, as_limit
from instances.compression import suffix_of
from instances.errors import Field, InputError, in_file
from instances.files import FilePath, read_text, warn_unless_western
from instances.size_limits import FILE_BYTES, LAYOUT_BYTES
from instances.tables import drawing, floor_keys
from instances.tables.columns import Columns
from instances.tables.dates import DATE_ORDERS
from instances.tables.due_dates import ShiftStart, as_shift_start
from instances.tables.encoding import as_code_page
from instances.tables.options import KEYS, Options, as_options
from instances.tables.places import Ground
from instances.tables.sources import read_content
from instances.tables.toml_keys import choice, key_of, line_of, load, members, under

_KEYS = (
    *floor_keys.KEYS,
    *MEASURES,
    *KEYS,
    *("columns", "decimal", "date_order", "encoding", "shift_start"),
)
_TELLING_KEY = re.compile(
    r"^[^\S\n]*(cross_aisles|walkways|obstacles|distances|grid)\s*=", re.IGNORECASE | re.MULTILINE
)


@dataclass(frozen=True)
class LayoutFile:
    ground: Ground
    limits: Mapping[str, float | None] = field(default_factory=dict)
    columns: Columns = field(default_factory=Columns)
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    shift_start: ShiftStart | None = None
    line_of: Callable[[Field], int] | None = None
    options: Options = field(default_factory=Options)


def recognises(text: str) -> bool:
    return _TELLING_KEY.search(text) is not None


def read_layout_file(path: FilePath) -> LayoutFile:
    suffix = suffix_of(path)
    content = read_content(path, LAYOUT_BYTES if suffix == ".toml" else FILE_BYTES)
    with in_file(path):
        if isinstance(content, bytes) or (
            not recognises(content) and (suffix in (".csv", ".tsv") or drawing.recognises(content))
        ):
            drawn = drawing.Drawing(content, os.fspath(path))
            return LayoutFile(Ground(drawn.floor(), drawing=drawn))
        LAYOUT_BYTES.check(len(content))
        warn_unless_western(content, path)
        document = load(content)
    try:
        return _layout_file(members(document, _KEYS), Path(path).parent, content)
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.message, path, line_of(content, error.field), error.field) from None


def files_named_in(path: FilePath | None) -> list[Path]:
    """The tables that a layout file refers to. Its faults are left for the reading to report."""
    if path is None or not os.path.isfile(path):  # a pipe can be read only once
        return []
    try:
        document = load(read_text(path, LAYOUT_BYTES, warn=False))
    except InputError:
        return []
    file_keys = (*floor_keys.FILE_KEYS, "bins")
    names = (name for key, name in document.items() if key_of(key) in file_keys)
    return [Path(path).parent / name for name in names if floor_keys.is_file_name(name)]


def _layout_file(keys: dict[str, Any], folder: Path, text: str) -> LayoutFile:
    decimal = choice(keys, "decimal", (".", ","))
    encoding = as_code_page(keys["encoding"]) if "encoding" in keys else None
    ground = floor_keys.read_ground(keys, folder, decimal, encoding)
    limits = {name: as_limit(name, keys.get(name)) for name in MEASURES}
    with under("columns"):
        columns = Columns(keys.get("columns"))
    date_order = choice(keys, "date_order", DATE_ORDERS)
    start = as_shift_start(keys["shift_start"]) if "shift_start" in keys else None
    lines = partial(line_of, text)
    said = as_options(keys, folder)
    return LayoutFile(ground, limits, columns, decimal, date_order, encoding, start, lines, said)
