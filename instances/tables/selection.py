"""The tables of a wave, with the rows that belong to it."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from instances.errors import in_file, listing, shown
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS, SizeLimit
from instances.tables.dates import rows_of_day
from instances.tables.filters import failing_rows, without_fulfilled
from instances.tables.first_lines import cells_by_order, with_ids_carried_down
from instances.tables.layout_file import LayoutFile
from instances.tables.meanings import as_bins, as_locations, as_orders, with_codes_alike
from instances.tables.omissions import Omissions
from instances.tables.options import Options
from instances.tables.quantities import with_packs_apart
from instances.tables.siting import Siting
from instances.tables.sources import Tables
from instances.tables.table import Table, tables_with
from instances.tables.understanding import note_table

_ONE_DAY = "Take one day's wave with --date, or split the file"


class Selection(NamedTuple):
    whole: Tables
    """With all their rows."""
    orders: Table
    locations: Table | None
    siting: Siting


def select(
    found: Tables,
    site: LayoutFile,
    options: Options,
    day: datetime.date | None,
    omissions: Omissions,
) -> Selection:
    whole = _loaded(found, site.ground.roles, by_bin=bool(found.bins or options.bin_pattern))
    orders, locations, bins = whole
    for holds, table in whole._asdict().items():
        if table:
            note_table(table, holds)
    _find_named_columns(whole, options)
    if day is not None:
        orders = _wave_of(orders, day, site.date_order)
    present = [table for table in (orders, locations, bins) if table]
    failing = dict(zip(present, failing_rows(present, options.where), strict=True))
    orders = without_fulfilled(omissions.without(orders, failing[orders]), omissions)
    if locations:
        locations = omissions.without(locations, failing[locations])
        orders, locations = with_packs_apart(orders, locations)
    _check_sizes(orders, locations)
    siting = Siting(site.ground.roles, options.bin_pattern, bins, failing[bins] if bins else {})
    return Selection(whole, orders, locations, siting)


def _loaded(found: Tables, place_roles: Sequence[str], *, by_bin: bool) -> Tables:
    for each in filter(None, found):
        each.load(("bin", *place_roles) if by_bin else place_roles)
        if not each.rows:
            each.faults.raise_any()
            raise each.source.error("no rows follow the header. Export again.", each.header_line)
    orders = with_ids_carried_down(as_orders(found.orders, gives_places=not found.locations))
    locations = found.locations and as_locations(found.locations)
    if locations:
        orders, locations = with_codes_alike(orders, locations)
    return Tables(orders, locations, found.bins and as_bins(found.bins))


def _find_named_columns(tables: Tables, options: Options) -> None:
    present = list(filter(None, tables))
    for option, names in ("--carry", options.carry), ("--group-by", options.group_by or ()):
        for name in names:
            tables_with(name, present, option)
    if options.oldest_first:
        tables_with(options.oldest_first, present[bool(tables.locations) :], "--oldest-first")
    for limit in options.limit:
        if (index := tables.orders.column(limit.column)) is not None:
            tables.orders.note_use(index, "--limit")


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
    if "date" in table.roles and not all(table.texts("date")):
        table = table.with_column("date", cells_by_order(table, table.roles["date"][0]))
    wave = rows_of_day(table, day, date_order)
    chosen, names = set(wave.lines), set(wave.texts("order"))
    rows = zip(table.texts("order"), table.lines, strict=True)
    if partial := {name: None for name, line in rows if name in names and line not in chosen}:
        table.source.warn(
            f"only the lines of {day} are taken from order {listing(list(map(shown, partial)))}, "
            "and those of other days are left out."
        )
    return wave
