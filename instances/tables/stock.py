"""The stock of a wave: its bins and lots, without the bad rows that cannot matter."""

from collections.abc import Collection, Sequence

from instances.errors import shown
from instances.floors.forms import placed
from instances.location import Location, named_by_place
from instances.paperwork import Lot
from instances.tables.columns import plain
from instances.tables.fields import fields_by_row, texts_of
from instances.tables.layout_file import LayoutFile
from instances.tables.locations import Holdings, read_bins
from instances.tables.numbers import Amount, Numbers, as_number
from instances.tables.omissions import Omissions, warn_of_skipped
from instances.tables.options import Options
from instances.tables.quantities import Units, converted, stocked_amounts, unit_key
from instances.tables.siting import Sited
from instances.tables.sizes import SkuRows
from instances.tables.table import Table
from instances.tables.turns import read_turns
from instances.tables.unread import lot_columns, unread_columns


class Stock:
    def __init__(
        self,
        sited: Sited,
        ordered: Collection[str],
        site: LayoutFile,
        options: Options,
        units: Units,
    ) -> None:
        self.table, self.places = table, _ = sited.stock, sited.places
        self._ordered, self._options, self._units = ordered, options, units
        self._is_own_table = "order" not in table.roles
        # Orders report their own bad SKUs.
        skus = table.ids("sku") if self._is_own_table else table.texts("sku")
        self.rows = SkuRows(table, skus, Numbers(table, site.decimal))
        self._factors = units.factors(table, "stock") if "stock" in table.roles else None
        stocks = converted(stocked_amounts(table, self.rows.numbers), self._factors)
        self._stocks = self._not_overdrawn(stocks) if "stock" in table.roles else stocks
        self._warn_of_gaps()
        held = Holdings(skus, self._stocks, *self._marks(), self._turns(site))
        self.bins = read_bins(sited, held, site.ground, site.decimal)
        self._floor = site.ground.floor
        if options.keep_bins:  # lines refer to their bins by name
            for each, location in zip(self.bins, named_by_place(self.locations), strict=True):
                each.location = location

    @property
    def locations(self) -> list[Location]:
        return [each.location for each in self.bins]

    def line_of(self, location: int) -> int:
        """In the table of places."""
        return self.places.lines[self.bins[location].rows[0]]

    def skip_needless_faults(self, omissions: Omissions) -> None:
        """A bad row of an article that nobody ordered does not stop the wave."""
        table, places, skus = self.table, self.places, self.rows.skus
        if not self._is_own_table or not table.faults:
            return
        needless = [row for row, sku in enumerate(skus) if sku and sku not in self._ordered]
        reasons: dict[int, str] = {}
        for each in (table, places):
            needed = {
                line for line, sku in zip(each.lines, skus, strict=True) if sku in self._ordered
            }
            found = each.faults.withdraw(each.source, {each.lines[r] for r in needless} - needed)
            reasons |= {row: found[each.lines[row]] for row in needless if each.lines[row] in found}
        reasons = {row: f"nobody ordered its SKU, and {why}" for row, why in reasons.items()}
        warn_of_skipped(table, reasons)
        omissions.without(table, reasons)
        self.bins = [each for each in self.bins if reasons.keys().isdisjoint(each.lots)]

    def lots(self) -> tuple[Lot, ...]:
        """Of the ordered SKUs, if the table has anything to say on them."""
        table, options = self.table, self._options
        # Without the lot's name, its date tells the picker which to take.
        age = [options.oldest_first] if options.oldest_first and "lot" not in table.roles else []
        if self._is_own_table:
            texts = texts_of(table, ("description", "unit", "lot"), [*options.carry, *age])
        else:
            texts = texts_of(table, ("lot",), age) if options.oldest_first else {}
        if self._factors and "unit" in texts:
            texts["unit"] = [
                unit if unit and factor == 1 else self._units.base_of(sku or "")
                for sku, unit, factor in zip(
                    self.rows.skus, texts["unit"], self._factors, strict=True
                )
            ]
        if "sku" not in self.places.roles:
            texts = texts_of(self.places, (), options.carry) | texts
        if not texts:
            return ()
        fields = fields_by_row(texts, len(table.rows))
        locations: Sequence[Location] = self.locations
        if not all(at.bin for at in locations):  # as the instance will name them
            locations = named_by_place(placed(self._floor, tuple(locations))[1])
        return tuple(
            Lot(at.sku, at.bin, as_number(self._stocks[row]), fields[row])
            for each, at in zip(self.bins, locations, strict=True)
            if at.sku in self._ordered
            for row in each.lots
        )

    def _not_overdrawn(self, stocks: Sequence[Amount | None]) -> Sequence[Amount | None]:
        table, skus = self.table, self.rows.skus
        overdrawn = [row for row, stock in enumerate(stocks) if stock and stock < 0]
        wanted = [row for row in overdrawn if skus[row] in self._ordered]
        for row in set(overdrawn).difference(wanted):
            table.faults.add(table.source, table.lines[row], "stock", "the stock is negative.")
        if wanted:
            table.source.warn(
                f"the stock of SKU {shown(skus[wanted[0]])} is negative, and counts as 0 "
                f"({len(wanted):,} such in all). Count that bin.",
                table.lines[wanted[0]],
            )
        return [stock and max(stock, 0) for stock in stocks]

    def _warn_of_gaps(self) -> None:
        """Under a heading other than the role's own, an empty cell may well mean none."""
        table, skus = self.table, self.rows.skus
        cells = table.notes("stock")
        if not any(cells) or plain(table.heading("stock")) == "stock":
            return
        gaps = [row for row, cell in enumerate(cells) if not cell and skus[row] in self._ordered]
        if gaps:
            table.source.warn(
                f"{shown(table.heading('stock'))} is empty for SKU {shown(skus[gaps[0]])}, so its "
                f"stock here is unlimited ({len(gaps):,} such in all). If there is none, write 0.",
                table.lines[gaps[0]],
            )

    def _marks(self) -> tuple[Sequence[object], Sequence[object]]:
        """What tells lots apart, and what else differs between rows."""
        table = self.table
        lots = [table.notes("lot")] if "lot" in table.roles else []
        if not self._is_own_table:
            return _zipped(lots, table), _zipped([], table)
        if "unit" in table.roles:
            lots.append(list(map(unit_key, table.notes("unit"))))
        lots += map(table.cells, lot_columns(table))
        others = {*unread_columns(table), *table.uses}
        return _zipped(lots, table), _zipped(list(map(table.cells, others)), table)

    def _turns(self, site: LayoutFile) -> Sequence[int | None]:
        if name := self._options.oldest_first:
            for table in (self.table, self.places):
                if (index := table.column(name)) is not None:
                    return read_turns(table, index, site.decimal, site.date_order)
        return [None] * len(self.table.rows)


def _zipped(columns: Sequence[Sequence[str]], table: Table) -> Sequence[object]:
    return list(zip(*columns, strict=True)) if columns else [None] * len(table.rows)
