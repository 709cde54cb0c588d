"""Instance files: one reader per format, chosen by content, and one writer."""

import datetime
import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypedDict

from instances.arguments import require_instance
from instances.cart_limits import MEASURES, as_limit
from instances.compression import stem_of, suffix_of
from instances.errors import InputError, in_file, shown
from instances.files import FilePath, read_text, warn_unless_western
from instances.formats import (
    albareda,
    briant,
    foodmart,
    happychic,
    henn,
    mainz,
    native,
    oxenstierna,
)
from instances.formats.companions import Companion
from instances.model import Instance
from instances.size_limits import FILE_BYTES
from instances.tables import delimited, layout_file
from instances.tables.columns import ColumnNames, Columns
from instances.tables.dates import as_date
from instances.tables.due_dates import as_shift_start
from instances.tables.sources import Content, read_content
from instances.tables.understanding import Understanding, recorded_warnings
from instances.tables.wave import read_wave
from instances.values import MAX_WEIGHT, as_count
from instances.writing import write_bytes

__all__ = [
    "TABLE_SUFFIXES",
    "Reading",
    "check_unambiguous",
    "is_companion_name",
    "is_for_tables",
    "option_names",
    "read",
    "read_unlimited",
    "source_files",
    "survey_tables",
    "with_limits",
    "write",
]

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_TABLE = "a table of orders (CSV, TSV or xlsx)"
_HEAD = 100_000  # characters that tell the formats apart


class Format(Protocol):
    """What a format's module provides."""

    DESCRIPTION: str

    def recognises(self, text: str) -> bool:
        """Whether the text is meant to be in this format, valid or not."""

    def parse(self, text: str, capacity: float | None, /, *args: Any, **kwargs: Any) -> Instance:
        """The instance, with `capacity` in place of the file's. Errors carry their line.

        What the format's companion files gave follows, in their order.
        """


class Reading(TypedDict, total=False):
    """The keywords of `read` as the command line gathers them."""

    layout: Path
    locations: Path
    blocks: int
    capacity: float
    max_items: int
    max_orders: int
    max_volume: float
    columns: ColumnNames
    date: datetime.date | str
    split_orders: bool
    shift_start: str


FORMATS: tuple[Format, ...] = (
    oxenstierna,
    native,
    mainz,
    henn,
    albareda,
    foodmart,
    happychic,  # before briant, whose labels it shares
    briant,
)
_COMPANIONS_OF: dict[Format, tuple[Companion, ...]] = {
    henn: henn.COMPANIONS,
    albareda: albareda.COMPANIONS,
    foodmart: foodmart.COMPANIONS,
    oxenstierna: oxenstierna.COMPANIONS,
}
_COMPANIONS = [companion for companions in _COMPANIONS_OF.values() for companion in companions]


def read(
    path: FilePath,
    *,
    capacity: float | None = None,
    layout: FilePath | None = None,
    locations: FilePath | None = None,
    blocks: int | None = None,
    max_items: int | None = None,
    max_orders: int | None = None,
    max_volume: float | None = None,
    columns: ColumnNames | None = None,
    date: datetime.date | str | None = None,
    split_orders: bool = False,
    shift_start: datetime.datetime | datetime.time | str | None = None,
) -> Instance:
    """Read an instance file of any known format.

    `capacity` and the `max_` keywords set or override the file's limits on a cart. `layout` and
    `locations` are the further files of a format that has them, if they are not found by their
    names. `blocks` cuts the aisles of a Mainz file into so many blocks.

    For a table of orders, `columns` names the heading for a role, as in `{"sku": "Artikel"}`,
    `date` keeps one day's rows, and `split_orders` cuts up the orders that no cart holds. Due
    dates given as clock times count from `shift_start`.
    """
    given = dict(zip(MEASURES, (capacity, max_items, max_orders, max_volume), strict=True))
    limits = {name: as_limit(name, most) for name, most in given.items() if most is not None}
    others = layout, locations, blocks, columns, date, split_orders, shift_start
    return _read(path, limits, *others).instance


def read_unlimited(path: FilePath, reading: Reading) -> Instance:
    """As `read`, for a single tour: no order is too big, whatever the file or `reading` say."""
    others: dict[str, Any] = {key: value for key, value in reading.items() if key not in MEASURES}
    return _read(path, dict.fromkeys(MEASURES), **others).instance


def survey_tables(path: FilePath, reading: Reading) -> Understanding:
    """As `read`, with what was made of each table and the warnings that were given."""
    others: dict[str, Any] = dict(reading)
    limits = {name: as_limit(name, others.pop(name)) for name in MEASURES if name in others}
    with recorded_warnings() as warnings:
        return _read(path, limits, **others)._replace(warnings=tuple(warnings))


def with_limits(instance: Instance, limits: Mapping[str, Any]) -> Instance:
    """The instance with these limits in place of its own."""
    if any(getattr(instance, name) != most for name, most in limits.items()):
        instance = replace(instance, **limits)
    if instance.max_volume and not any(order.volume for order in instance.orders):
        raise InputError(
            "the volume is limited, but no order has one. Give volumes, or drop the limit."
        )
    return instance


def option_names(keywords: Iterable[str]) -> str:
    """The command line's spelling of these keywords of `read`."""
    names = ("column" if keyword == "columns" else keyword for keyword in keywords)
    return ", ".join(f"--{name.replace('_', '-')}" for name in names)


def is_companion_name(name: str) -> bool:
    """Whether a file of this name goes with an orders file and is no instance itself."""
    return any(companion.is_name(name) for companion in _COMPANIONS)


def is_for_tables(layout: FilePath | None) -> bool:
    """Whether a layout file of this name goes with tables of orders."""
    return suffix_of(layout) in (".toml", *TABLE_SUFFIXES)


def check_unambiguous(path: Path, reading: Reading) -> None:
    """Refuse orders that could go with several of the files beside them, as `read` would."""
    for paired, companions in _COMPANIONS_OF.items():
        for companion in companions:
            if companion.keyword in reading or len(companion.candidates(path)) < 2:
                continue
            if paired.recognises(read_text(path)[:_HEAD]):
                with in_file(path):
                    companion.find(path)


def source_files(path: Path | None, reading: Reading) -> list[Path | None]:
    """Every file that `read` may open, so that no output replaces one."""
    beside = [file for each in _COMPANIONS for file in each.candidates(path)] if path else []
    layout = reading.get("layout")
    return [path, layout, reading.get("locations"), *beside, *layout_file.files_named_in(layout)]


def write(instance: Instance, path: FilePath) -> None:
    """Save an instance in the native JSON format."""
    require_instance(instance)
    data = native.dump(instance).encode()
    with in_file(path):
        FILE_BYTES.check(len(data))  # it could not be read again
    write_bytes(path, data)


def _read(
    path: FilePath,
    limits: Mapping[str, float | None],
    layout: FilePath | None = None,
    locations: FilePath | None = None,
    blocks: int | None = None,
    columns: ColumnNames | None = None,
    date: datetime.date | str | None = None,
    split_orders: bool = False,
    shift_start: datetime.datetime | datetime.time | str | None = None,
) -> Understanding:
    """A limit that is None is lifted, and one that is absent is the file's."""
    cut = {} if blocks is None else {"blocks": as_count(blocks, "blocks", 1)}
    mapping, day = Columns(columns), None if date is None else as_date(date)
    start = None if shift_start is None else as_shift_start(shift_start)
    content = read_content(path)
    with in_file(path), _collector_paused():
        found = (
            None
            if _is_table(content, Path(path), layout, mapping)
            else _format_of(str(content[:_HEAD]))
        )
        this_is = f"this is {found.DESCRIPTION if found else _TABLE}"
        if cut and found is not mainz:
            raise InputError(
                f"{this_is}, and only Mainz files can be cut into blocks. Drop --blocks."
            )
        if found is None:
            wave = read_wave(
                content,
                path,
                layout=layout,
                locations=locations,
                columns=mapping,
                day=day,
                limits=limits,
                split=split_orders,
                shift_start=start,
            )
            return wave._replace(instance=with_limits(wave.instance, {}))
        warn_unless_western(content, path)
        for_tables: dict[str, object] = {
            "columns": columns,
            "date": date,
            "split_orders": split_orders,
        }
        for_tables["shift_start"] = start
        if unfit := option_names(name for name, value in for_tables.items() if value):
            raise InputError(f"{this_is}, not {_TABLE}. Drop {unfit}.")
        parts = _read_companions(found, Path(path), {"layout": layout, "locations": locations})
        capacity = (limits["capacity"] or MAX_WEIGHT) if "capacity" in limits else None
        others = {name: most for name, most in limits.items() if name != "capacity"}
        # Only the native format has those others, and must not check its orders against its own.
        instance = found.parse(
            str(content), capacity, *parts, **(others if found is native else cut)
        )
        instance = with_limits(instance, others)
    return Understanding(instance if instance.name else replace(instance, name=stem_of(Path(path))))


def _is_table(content: Content, path: Path, layout: FilePath | None, columns: Columns) -> bool:
    if isinstance(content, bytes):
        return True
    named_so = suffix_of(path) in TABLE_SUFFIXES or is_for_tables(layout)
    if any(candidate.recognises(content[:_HEAD]) for candidate in FORMATS):
        # A title such as "Name: Monday" looks like the start of another format.
        return named_so and delimited.recognises(content, columns)
    if layout_file.recognises(content[:_HEAD]):
        return False
    return named_so or bool(columns.names) or delimited.recognises(content, columns)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles, and the collector would walk them often."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read_companions(found: Format, orders: Path, named: dict[str, FilePath | None]) -> list[Any]:
    companions = _COMPANIONS_OF.get(found, ())
    for keyword, file in named.items():
        if file is not None and all(each.keyword != keyword for each in companions):
            raise InputError(f"this file holds its own {keyword}. Name no {keyword} file with it.")
    parts: list[Any] = []
    for companion in companions:
        if (file := named[companion.keyword]) is None:
            file = companion.find(orders)
        text = read_text(file)
        with in_file(file):
            if not companion.recognises(text[:_HEAD]):
                raise InputError(
                    f"this is not the {companion.keyword} file of {found.DESCRIPTION}. "
                    f"Name that file with --{companion.keyword}."
                )
            parts.append(companion.parse(text, *parts))
    return parts


def _format_of(text: str) -> Format:
    for candidate in FORMATS:
        if candidate.recognises(text) and not oxenstierna.recognises_parent(text):
            return candidate
    for companion in _COMPANIONS:
        if companion.recognises(text):
            raise InputError(
                f"this is a {companion.keyword} file. Name the orders file that goes with it."
            )
    if layout_file.recognises(text):
        raise InputError("this is a layout file. Name the orders first, and this with --layout.")
    filled = ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    number, first = next(filled, (1, text))
    known = ", or ".join([*(candidate.DESCRIPTION for candidate in FORMATS), _TABLE])
    raise InputError(
        f"the file starts with {shown(first.strip())}, so it is cut off or in an unknown format. "
        f"Give {known}.",
        line=number,
    )
