"""An instance from a warehouse's own tables and its layout file."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from instances.cart_limits import FURTHER, LINES
from instances.compression import stem_of
from instances.errors import InputError
from instances.files import FilePath
from instances.model import Instance
from instances.paperwork import Fields, Paperwork
from instances.tables.columns import Columns
from instances.tables.due_dates import ShiftStart
from instances.tables.faults import Faults
from instances.tables.fields import fields_by_row, texts_of
from instances.tables.kept_bins import kept_bins, warn_of_bins_not_kept, warn_of_lots_not_kept
from instances.tables.layout_file import LayoutFile, read_layout_file
from instances.tables.lines import Lines, refuse_unplaced, skip_unplaced, without_idle_rows
from instances.tables.loads import counts_lines, read_groups, read_load
from instances.tables.missing import point_out_missing
from instances.tables.numbers import Amount, Numbers
from instances.tables.omissions import Omissions
from instances.tables.options import Options
from instances.tables.orders import Made, OrderMaker
from instances.tables.promises import Promises
from instances.tables.quantities import Units, converted
from instances.tables.selection import select
from instances.tables.shortages import Shortages
from instances.tables.sizes import SkuRows, line_sizes
from instances.tables.sources import Content, Tables, find_tables
from instances.tables.stock import Stock
from instances.tables.toml_keys import EXAMPLE
from instances.tables.understanding import Understanding, table_read
from instances.tables.unread import Unread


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
    options: Options,
    is_one_tour: bool,
) -> Understanding:
    """`limits` replace those of the layout file, and one that is None lifts it.

    For one tour, groups and further limits are lifted too.
    """
    if layout is None:
        raise InputError(
            "a table of orders needs the warehouse's layout. "
            f"Name a TOML file with --layout that has {EXAMPLE}.",
            path,
        )
    site = read_layout_file(layout)
    site = replace(site, shift_start=shift_start or site.shift_start)
    options, columns = options.over(site.options), Columns(site.columns.names | columns.names)
    if is_one_tour:
        options = replace(options, group_by=None, max_lines=None, limit=())
    roles = site.ground.roles
    found = find_tables(content, path, locations, columns, Faults(), site.encoding, roles, options)
    in_force: dict[str, Any] = {
        name: most for name, most in {**site.limits, **limits}.items() if most is not None
    }
    wave = _Wave(found, site, options, day)
    made = wave.orders(in_force, split=split)
    if not (in_force or limits or wave.max_loads):
        found.orders.source.warn(
            "no limit is set, so one cart takes all orders. Set one with --capacity."
        )
    try:
        instance = Instance(
            site.ground.floor,
            wave.stock.locations,
            made.orders,
            name=stem_of(Path(path)) + (f" {day}" if day else ""),
            max_loads=wave.max_loads,
            paperwork=wave.paperwork(made),
            **in_force,
        )
    except InputError as error:
        match error.field:
            case ("locations", int(index), *_):
                source = wave.stock.places.source
                raise source.error(error.message, wave.stock.line_of(index)) from None
            case ("layout", *key):
                line = site.line_of(tuple(key)) if site.line_of else None
                raise InputError(error.message, layout, line) from None
        raise
    whole = wave.tables.whole._asdict().items()
    return Understanding(instance, tuple(table_read(*each) for each in whole if each[1]))


class _Wave:
    """The steps from the tables' rows to orders and bins."""

    def __init__(
        self, found: Tables, site: LayoutFile, options: Options, day: datetime.date | None
    ) -> None:
        self._site, self._options, self._day = site, options, day
        self._omissions = omissions = Omissions()
        self.tables = tables = select(found, site, options, day, omissions)
        numbers = Numbers(tables.whole.orders, site.decimal)  # all days help to tell the mark
        table, self._amounts = without_idle_rows(
            tables.orders, numbers, omissions, skip_unknown=bool(options.skip_unknown)
        )
        self._ordered = SkuRows(table, table.ids("sku"), numbers.of(table))
        self._units = Units(list(filter(None, (table, tables.locations))), site.decimal)
        self._factors = self._units.factors(table, "quantity")
        self._asked = converted(self._amounts, self._factors)
        nowhere = [""] * len(table.rows)
        self._lines = Lines(table, table.ids("order"), self._ordered.skus, [*self._asked], nowhere)
        self._check_any_left()
        wanted = set(filter(None, self._ordered.skus))
        self._may_be_short = options.shortage in ("hold", "partial")
        lenient = self._may_be_short or bool(options.skip_unknown)
        sited = tables.siting.sited(tables.locations or table, wanted, omissions, lenient=lenient)
        self.stock = Stock(sited, wanted, site, options, self._units)
        self._settle_unplaced(wanted - set(self.stock.rows.skus) - sited.reported)
        self.max_loads: dict[str, float] = {
            LINES if counts_lines(limit, self._lines) else limit.column: limit.most
            for limit in options.limit
        }
        if options.max_lines:
            self.max_loads[LINES] = options.max_lines

    def orders(self, limits: Mapping[str, float], *, split: bool) -> Made:
        lines, stock, options, site = self._lines, self.stock, self._options, self._site
        table, separate = lines.table, self.tables.locations
        promises = Promises(table, self.tables.whole.orders, site, self._day)
        self._due_fault = promises.due_fault
        if options.keep_bins:
            lines.kept_bins = kept_bins(lines, stock, may_be_short=self._may_be_short)
        if self._may_be_short or not table.faults:  # a bad row of stock is no shortage
            Shortages(lines, stock.locations, promises.due).settle(
                options.shortage, self._omissions
            )
        stored = stock.rows if separate else None
        weights, volumes = (
            line_sizes(measure, self._ordered, self._asked, lines.quantities, stored)
            for measure in ("weight", "volume")
        )
        if "max_volume" in limits and volumes is None:
            raise table.lacks("volume", ", or drop the limit on volume")
        stock.skip_needless_faults(self._omissions)
        groups = read_groups(options.group_by or (), lines, stock)
        loads = [
            read_load(limit, lines, site.decimal)
            for limit in options.limit
            if not counts_lines(limit, lines)
        ]
        maker = OrderMaker(lines, weights, volumes, self._fields(), promises, groups, loads)
        further = {FURTHER + name: most for name, most in self.max_loads.items()}
        made = maker.make({**limits, **further}, stock.locations, split=split)
        point_out_missing(table, separate, limits, has_weights=weights is not None)
        self._warn_of_wrong_picks(made)
        table.faults.raise_any()
        self._check_any_left()
        return made

    def paperwork(self, made: Made) -> Paperwork:
        racks, start = self._site.ground.racks, self._site.shift_start
        clock = start.on(self._day) if start else None
        lots, names = self.stock.lots(), racks.aisle_names if racks else ()
        said = Paperwork(tuple(made.rows), lots, self._omissions.rows, names, self._day, clock)
        return self._options.noted_on(replace(said, due_fault=self._due_fault))

    def _settle_unplaced(self, skus: set[str]) -> None:
        """A SKU whose stock is all left out is short, rather than unknown."""
        if not skus:
            return
        locations = self.tables.whole.locations
        listed = set(filter(None, locations.notes("sku") if locations else self.stock.rows.skus))
        if self._options.skip_unknown:
            skip_unplaced(
                self._lines, skus - listed if self._may_be_short else skus, self._omissions
            )
        elif not self._may_be_short:
            refuse_unplaced(self._lines, skus, listed)

    def _fields(self) -> list[Fields]:
        table = self._lines.table
        texts = texts_of(table, ("line", "description", "unit", "lot"), self._options.carry)
        if self._factors:
            units, skus = table.notes("unit"), table.texts("sku")
            texts["unit"] = [
                unit if factor == 1 else self._units.base_of(sku)
                for sku, unit, factor in zip(skus, units, self._factors, strict=True)
            ]
            texts["ordered"] = list(map(_as_ordered, self._amounts, units, self._factors))
        return fields_by_row(texts, len(table.rows))

    def _warn_of_wrong_picks(self, made: Made) -> None:
        lines, stock, separate = self._lines, self.stock, self.tables.locations
        self._units.warn_of_mixtures()
        if self._options.keep_bins is None:
            warn_of_bins_not_kept(lines, stock)
        warn_of_lots_not_kept(lines, stock)
        orders = lines.table if self._day else lines.table.without("date")
        bins = [stock.places] if self.tables.siting.bins else []
        unread = Unread([orders, *([stock.table] if separate else []), *bins])
        unread.warn_of_lookalikes()
        unread.warn_of_unfit_left(self._options.where, list(filter(None, self.tables.whole)))
        if separate and "order" not in separate.roles:
            unread.warn_of_mismatches(orders, stock.table)
        unread.warn_of_merged(orders, made.merged, "order line")
        if separate and "order" not in separate.roles:
            merged: Sequence[Sequence[int]] = [at.rows for at in stock.bins if len(at.rows) > 1]
            unread.warn_of_merged(stock.table, merged, "bin of a SKU")

    def _check_any_left(self) -> None:
        table = self._lines.table
        if not any(self._lines.quantities):
            table.faults.raise_any()
            first = next((row for row in self._omissions.rows if row.order), None)
            if first is None:
                raise table.source.error("all quantities are 0 once converted. Check the factors.")
            raise table.source.error(
                f"no order line is left to pick. This one is left out because {first.reason}. "
                "Check the export and the options.",
                first.line,
            )


def _as_ordered(amount: Amount | None, unit: str, factor: Amount) -> str:
    if factor == 1 or amount is None:
        return ""
    return f"{float(amount):.12g} {unit or f'of {float(factor):.12g}'}"
