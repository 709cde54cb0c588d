"""The options that a layout file, `read` and the command line all give under the same names."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from instances.errors import InputError, shown
from instances.paperwork import Paperwork
from instances.tables.bin_pattern import BinPattern, as_bin_pattern
from instances.tables.columns import plain
from instances.tables.filters import Filter, as_filters
from instances.values import as_amount, as_count, as_text, as_weight, check_choice

SHORTAGES = ("stop", "hold", "partial")
PACE = ("speed", "setup_time", "item_time")
FOR_ANY_FORMAT = ("max_lines", "limit", "unit", *PACE)


class Limit(NamedTuple):
    column: str
    most: float
    per: str | None = None
    """ "order" or "line", if the user says what a value in the column is for."""


@dataclass(frozen=True)
class Options:
    """None where nothing is said."""

    bin_pattern: BinPattern | None = None
    bins: Path | None = None
    where: tuple[Filter, ...] = ()
    keep_bins: bool | None = None
    oldest_first: str | None = None
    shortage: str | None = None
    skip_unknown: bool | None = None
    group_by: tuple[str, ...] | None = None
    max_lines: int | None = None
    limit: tuple[Limit, ...] = ()
    carry: tuple[str, ...] = ()
    unit: str | None = None
    speed: float | None = None
    setup_time: float | None = None
    item_time: float | None = None

    def over(self, base: Options) -> Options:
        """A filter or a limit replaces only those on its own column."""
        said = {name: value for name, value in vars(self).items() if value is not None}
        for name in ("where", "limit"):
            columns = {plain(each.column) for each in said[name]}
            others = (each for each in getattr(base, name) if plain(each.column) not in columns)
            said[name] = (*others, *said[name])
        said["carry"] = tuple(dict.fromkeys(base.carry + self.carry))
        return replace(base, **said)

    def noted_on(self, paperwork: Paperwork) -> Paperwork:
        said = {name: getattr(self, name) for name in ("unit", *PACE)}
        return replace(paperwork, **{name: said[name] for name in said if said[name] is not None})


def as_options(given: Mapping[str, Any], folder: Path = Path()) -> Options:
    """Other keys are passed over. A file is named from `folder`."""
    values = {}
    for name, convert in _CONVERTERS.items():
        if given.get(name) is not None:
            try:
                values[name] = convert(given[name])
            except InputError as error:
                raise InputError(error.message, field=(name,)) from None
    if "bins" in values:
        values["bins"] = folder / values["bins"]
    return Options(**values)


def _file(value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"bins is {shown(value)}. Give the name of a file in quotes.")
    return Path(value)


def _switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} is {shown(value)}. Give true or false, without quotes.")
    return value


def _shortage(value: object) -> str:
    check_choice("shortage", value, SHORTAGES)
    return str(value)


def _headings(name: str, value: object) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    return tuple(as_text(each, f"the column for {name}").strip() for each in listed)


def _limits(value: object) -> tuple[Limit, ...]:
    """From "totes=4", a list of such, or the limits by column."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        pairs = list(map(_pair, value if isinstance(value, list | tuple) else [value]))
    limits = {}
    for column, given in pairs:
        name = as_text(column, "the column of a limit").strip()
        if not (most := as_weight(given, f"the limit on {shown(name)}")):
            raise InputError(f"the limit on {shown(name)} is 0. Give a positive number.")
        said = re.fullmatch(r"(.+):(order|line)", name)
        limit = Limit(said[1], most, said[2]) if said else Limit(name, most)
        limits[plain(limit.column)] = limit
    return tuple(limits.values())


def _pair(text: object) -> tuple[str, float]:
    column, _, most = str(text).rpartition("=")
    try:
        return column, float(most)
    except ValueError:
        raise InputError(
            f"the limit {shown(text)} is not understood. Write it as totes=4."
        ) from None


_CONVERTERS: Mapping[str, Callable[[Any], Any]] = {
    "bin_pattern": as_bin_pattern,
    "bins": _file,
    "where": as_filters,
    "keep_bins": partial(_switch, "keep_bins"),
    "oldest_first": partial(as_text, what="the column for oldest_first"),
    "shortage": _shortage,
    "skip_unknown": partial(_switch, "skip_unknown"),
    "group_by": partial(_headings, "group_by"),
    "max_lines": partial(as_count, what="max_lines", least=1),
    "limit": _limits,
    "carry": partial(_headings, "carry"),
    "unit": partial(as_text, what="the unit of length"),
    "speed": partial(as_amount, name="speed", positive=True),
    "setup_time": partial(as_amount, name="setup_time"),
    "item_time": partial(as_amount, name="item_time"),
}
KEYS = tuple(_CONVERTERS)
