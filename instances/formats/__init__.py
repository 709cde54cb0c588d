"""Instance files: one reader per format, chosen by content, and one writer."""

import datetime
import gc
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypedDict

from instances.arguments import as_flag, require_instance
from instances.cart_limits import LINES, MEASURES, as_limit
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
    vangils,
)
from instances.formats.companions import Companion
from instances.model import Instance
from instances.paperwork import Paperwork
from instances.size_limits import FILE_BYTES
from instances.tables import delimited, layout_file
from instances.tables.columns import ColumnNames, Columns
from instances.tables.dates import as_date
from instances.tables.due_dates import as_shift_start
from instances.tables.options import FOR_ANY_FORMAT, KEYS, Options, as_options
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
    "with_options",
    "write",
]

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_TABLE = "a table of orders (CSV, TSV or xlsx)"
_FOR_TABLES = (
    *("columns", "date", "split_orders"),
    *(name for name in KEYS if name not in FOR_ANY_FORMAT),
)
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
    bin_pattern: str
    bins: Path
    where: Sequence[str]
    keep_bins: bool
    oldest_first: str
    shortage: str
    skip_unknown: bool
    group_by: Sequence[str]
    max_lines: int
    limit: Sequence[str]
    carry: Sequence[str]
    unit: str
    speed: float
    setup_time: float
    item_time: float


FORMATS: tuple[Format, ...] = (
    oxenstierna,
    native,
    mainz,
    henn,
    albareda,
    foodmart,
    happychic,  # these two before briant, whose labels they share
    vangils,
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
    bin_pattern: str | None = None,
    bins: FilePath | None = None,
    where: str | Sequence[str] | Mapping[str, str | Sequence[str]] | None = None,
    keep_bins: bool | None = None,
    oldest_first: str | None = None,
    shortage: str | None = None,
    skip_unknown: bool | None = None,
    group_by: str | Sequence[str] | None = None,
    max_lines: int | None = None,
    limit: str | Sequence[str] | Mapping[str, float] | None = None,
    carry: str | Sequence[str] | None = None,
    unit: str | None = None,
    speed: float | None = None,
    setup_time: float | None = None,
    item_time: float | None = None,
) -> Instance:
    """Read an instance file of any known format.

    `capacity` and the `max_` keywords set or override the file's limits on a cart. `layout` and
    `locations` are the further files of a format that has them, if they are not found by their
    names. `blocks` cuts the aisles of a Mainz file into so many blocks.

    For a table of orders, `columns` names the heading for a role, as in `{"sku": "Artikel"}`,
    `date` keeps one day's rows, and `split_orders` cuts up the orders that no cart holds. Due
    dates given as clock times count from `shift_start`.

    The places may come from the bins' codes by a `bin_pattern`, or from a table of `bins`. `where`
    keeps rows, as in "Status=open,released". With `keep_bins`, a line is picked from the bin that
    it names. Stock leaves in rising order of the column `oldest_first`. On a `shortage`, "hold"
    leaves out whole orders and "partial" picks what there is. `skip_unknown` leaves out lines
    without a location. Orders that differ in the column `group_by` never share a cart, and `limit`
    bounds a column's sum on a cart, as in `{"totes": 4}`. `carry` copies columns to the pick lists.

    `unit`, `speed`, `setup_time` and `item_time` let the report tell lengths and hours.
    """
    split_orders = as_flag("split_orders", split_orders)
    keywords = dict(locals())
    return _read(keywords.pop("path"), keywords).instance


def read_unlimited(path: FilePath, reading: Reading) -> Instance:
    """As `read`, for a single tour: no order is too big, whatever the file or `reading` say."""
    return _read(path, reading, is_one_tour=True).instance


def survey_tables(path: FilePath, reading: Reading) -> Understanding:
    """As `read`, with what was made of each table and the warnings that were given."""
    with recorded_warnings() as warnings:
        return _read(path, reading)._replace(warnings=tuple(warnings))


def with_options(instance: Instance, options: Options, *, is_one_tour: bool = False) -> Instance:
    """With those options that need no table."""
    if (paperwork := options.noted_on(Paperwork())) != Paperwork():
        instance = replace(instance, paperwork=paperwork)
    if is_one_tour:
        if instance.max_loads or any(order.group for order in instance.orders):
            orders = tuple(replace(order, group="") for order in instance.orders)
            return replace(instance, orders=orders, max_loads=())
        return instance
    loads = {limit.column: limit.most for limit in options.limit}
    for name in loads.keys() - {LINES}:
        if not any(name in dict(order.loads) for order in instance.orders):
            raise InputError(f"no order has a load of {shown(name)}. Drop that --limit.")
    if options.max_lines:
        loads[LINES] = options.max_lines
    if not loads:
        return instance
    return replace(instance, max_loads=tuple((dict(instance.max_loads) | loads).items()))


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
    tables = reading.get("locations"), reading.get("bins")
    return [path, layout, *tables, *beside, *layout_file.files_named_in(layout)]


def write(instance: Instance, path: FilePath) -> None:
    """Save an instance in the native JSON format."""
    require_instance(instance)
    data = native.dump(instance).encode()
    with in_file(path):
        FILE_BYTES.check(len(data))  # it could not be read again
    write_bytes(path, data)


def _read(path: FilePath, given: Mapping[str, Any], *, is_one_tour: bool = False) -> Understanding:
    """`given` has the keywords of `read`."""
    # A limit that is None is lifted, and one that is absent is the file's.
    limits: dict[str, float | None] = dict.fromkeys(MEASURES if is_one_tour else ())
    for name in MEASURES:
        if name not in limits and given.get(name) is not None:
            limits[name] = as_limit(name, given[name])
    layout, locations, blocks = map(given.get, ("layout", "locations", "blocks"))
    date, shift_start, options = given.get("date"), given.get("shift_start"), as_options(given)
    cut = {} if blocks is None else {"blocks": as_count(blocks, "blocks", 1)}
    mapping, day = Columns(given.get("columns")), None if date is None else as_date(date)
    start = None if shift_start is None else as_shift_start(shift_start)
    content = read_content(path)
    with in_file(path), _collector_paused_if_alone():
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
                split=bool(given.get("split_orders")),
                shift_start=start,
                options=options,
                is_one_tour=is_one_tour,
            )
            return wave._replace(instance=with_limits(wave.instance, {}))
        warn_unless_western(content, path)
        if unfit := option_names(name for name in _FOR_TABLES if given.get(name)):
            raise InputError(f"{this_is}, not {_TABLE}. Drop {unfit}.")
        parts = _read_companions(found, Path(path), {"layout": layout, "locations": locations})
        capacity = (limits["capacity"] or MAX_WEIGHT) if "capacity" in limits else None
        others = {name: most for name, most in limits.items() if name != "capacity"}
        # Only the native format has those others, and must not check its orders against its own.
        instance = found.parse(
            str(content), capacity, *parts, **(others if found is native else cut)
        )
        instance = with_options(with_limits(instance, others), options, is_one_tour=is_one_tour)
    if start:
        paperwork = replace(instance.paperwork or Paperwork(), shift_start=start.on())
        shift = instance.shift and replace(instance.shift, start=start.on())
        instance = replace(instance, paperwork=paperwork, shift=shift)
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
def _collector_paused_if_alone() -> Iterator[None]:
    """Reading makes millions of objects and no cycles, and the collector would walk them often.

    It belongs to the whole process, so it is left alone where another thread could tell.
    """
    if pauses := gc.isenabled() and threading.active_count() == 1:
        gc.disable()
    try:
        yield
    finally:
        if pauses:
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
