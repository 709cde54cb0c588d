"""An instance from a warehouse's own tables and its layout file."""

import datetime
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from instances.compression import stem_of
from instances.errors import InputError, in_file, listing, shown
from instances.files import FilePath
from instances.model import Instance
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS, SizeLimit
from instances.tables.columns import Columns
from instances.tables.dates import rows_of_day
from instances.tables.due_dates import ShiftStart
from instances.tables.faults import Faults
from instances.tables.layout_file import read_layout_file
from instances.tables.locations import placed_rows, read_locations
from instances.tables.numbers import Numbers
from instances.tables.orders import OrderLines
from instances.tables.promises import Promises
from instances.tables.sizes import SkuRows
from instances.tables.sources import Content, find_tables
from instances.tables.table import Table
from instances.tables.toml_keys import EXAMPLE
from instances.tables.understanding import Understanding, table_read

# Leaving out one of these changes the plan, so a column that may be it is pointed out.
_LOOKS_LIKE = {
    "quantity": "qty|quant|menge|anzahl|count|amount|units|pieces",
    "weight": r"weight|gew|wt\b|mass|\bkg\b",
    "stock": "stock|bestand|hand|qty|quant|menge",
}
_ONE_DAY = "Take one day's wave with --date, or split the file"


def read_wave(
    content: Content,
    path: FilePath,
    *,
    layout: FilePath | None,
    locations: FilePath | None,
    columns: Columns,
    day: datetime.date | None,
    limits: Mapping[str, float | None],
    split: bool,
    shift_start: ShiftStart | None,
) -> Understanding:
    """`limits` replace those of the layout file, and one that is None lifts it."""
    if layout is None:
        raise InputError(
            "a table of orders needs the warehouse's layout. "
            f"Name a TOML file with --layout that has {EXAMPLE}.",
            path,
        )
    site, faults = read_layout_file(layout), Faults()
    columns = Columns(site.columns.names | columns.names)
    roles = site.ground.roles
    table, separate = find_tables(content, path, locations, columns, faults, site.encoding, roles)
    for each in filter(None, (table, separate)):
        each.load(roles)
        if not each.rows:
            faults.raise_any()
            raise each.source.error("no rows follow the header. Export again.", each.header_line)
    whole = table
    if day is not None:
        table = _wave_of(table, day, site.date_order)
    _check_sizes(table, separate)
    numbers = Numbers(whole, site.decimal)  # every day's rows help to tell the decimal mark
    ordered = SkuRows(table, table.ids("sku"), numbers.of(table))
    places = placed_rows(separate or table, roles)
    if separate is None and len(places.rows) == len(table.rows):
        stored = ordered
    else:
        if separate is None:  # the orders have reported their bad SKUs
            skus: list[str | None] = list(places.texts("sku"))
        else:
            skus = places.ids("sku")
        stored = SkuRows(places, skus, Numbers(places, site.decimal))
    bins, bin_lines = read_locations(*stored, site.ground)
    promises = Promises(table, site, day, shift_start)
    lines = OrderLines(ordered, stored if separate else None, promises)
    lines.check_placed(stored.skus)
    in_force: dict[str, Any] = {
        name: most for name, most in {**site.limits, **limits}.items() if most is not None
    }
    if "max_volume" in in_force and lines.volumes is None:
        raise table.lacks("volume", ", or drop the limit on volume")
    orders = lines.orders(in_force, bins, split=split)
    _point_out_columns(table, separate, lines, in_force)
    faults.raise_any()
    if not in_force and not limits:
        table.source.warn("no limit is set, so one cart takes all orders. Set one with --capacity.")
    name = stem_of(Path(path)) + (f" {day}" if day else "")
    try:
        instance = Instance(site.ground.floor, bins, orders, name=name, **in_force)
    except InputError as error:
        match error.field:
            case ("locations", int(index), *_):
                raise places.source.error(error.message, bin_lines[index]) from None
            case ("layout", *key):
                line = site.line_of(tuple(key)) if site.line_of else None
                raise InputError(error.message, layout, line) from None
        raise
    read = {"orders": whole, "locations": separate}
    return Understanding(instance, tuple(table_read(k, each) for k, each in read.items() if each))


def _check_sizes(table: Table, separate: Table | None) -> None:
    def check(limit: SizeLimit, part: Table, lines: Sequence[int]) -> None:
        if len(lines) > limit.most:
            with in_file(part.source.file):
                limit.check(len(lines), lines[limit.most])

    check(ORDER_LINES._replace(remedy=_ONE_DAY), table, table.lines)
    line_of_order = dict(zip(table.texts("order"), table.lines, strict=True))
    check(ORDERS._replace(remedy=_ONE_DAY), table, list(line_of_order.values()))
    if separate:
        check(LOCATIONS, separate, separate.lines)


def _wave_of(table: Table, day: datetime.date, date_order: str | None) -> Table:
    wave = rows_of_day(table, day, date_order)
    chosen, names = set(wave.lines), set(wave.texts("order"))
    rows = zip(table.texts("order"), table.lines, strict=True)
    if partial := {name: None for name, line in rows if name in names and line not in chosen}:
        table.source.warn(
            f"only the lines of {day} are taken from order {listing(list(map(shown, partial)))}, "
            "and those of other days are left out."
        )
    return wave


def _point_out_columns(
    table: Table, separate: Table | None, lines: OrderLines, limits: Mapping[str, float]
) -> None:
    if "quantity" not in table.roles:
        _point_out(table, "quantity", "each row counts as one unit", table.unknown_headings())
    if separate and not {"stock", "order"} & separate.roles.keys():
        spare = [separate.heading("quantity")] if "quantity" in separate.roles else []
        _point_out(separate, "stock", "no bin runs out", spare + separate.unknown_headings())
    if "capacity" in limits and lines.weights is not None:
        table.source.warn(
            f"the tables give weights, so the capacity of {limits['capacity']} is a weight. "
            f"{_per_unit(table)}To limit the number of items, use --max-items."
        )
    elif "capacity" in limits:
        for each in filter(None, (table, separate)):
            _point_out(each, "weight", "the capacity counts items", each.unknown_headings())


def _per_unit(table: Table) -> str:
    if "line_weight" in table.roles:
        return ""
    if "weight" not in table.roles:
        return "They are read per unit. "
    heading = table.heading("weight")
    return (
        f"{shown(heading)} is read per unit; if it is for the whole line, say "
        f"--column {shown(f'line_weight={heading}')}. "
    )


def _point_out(table: Table, role: str, effect: str, headings: list[str]) -> None:
    likely = [heading for heading in headings if re.search(_LOOKS_LIKE[role], heading, re.I)]
    if role == "quantity":  # it has too many names, in too many languages, to guess from
        likely = likely or headings
    if likely and not table.columns.ignores(role):
        table.source.warn(
            f"no column is read as the {role}, so {effect}. If it is among "
            f"{listing(list(map(shown, likely)))}, say --column {role}=HEADING.",
            table.header_line,
        )
