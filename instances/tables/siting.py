"""Which rows give a place: by their own columns, by their bin's code, or in a table of bins."""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from instances.errors import shown
from instances.tables.bin_pattern import BinPattern
from instances.tables.omissions import Omissions, warn_of_skipped
from instances.tables.table import Table


class Sited(NamedTuple):
    stock: Table
    """The rows that say where a SKU lies."""
    places: Table
    """Row by row, where that is: the same table, or rows of the table of bins."""
    reported: frozenset[str] = frozenset()
    """The SKUs whose want of a place is among the faults."""


class Siting(NamedTuple):
    roles: Sequence[str]
    pattern: BinPattern | None
    bins: Table | None
    barred: Mapping[int, str]
    """The rows of `bins` that fail a filter, with the reason."""

    def sited(
        self, table: Table, ordered: Container[str], omissions: Omissions, *, lenient: bool
    ) -> Sited:
        """An ordered SKU with no place at all is a fault, unless `lenient`."""
        is_orders = "order" in table.roles
        if not is_orders:
            table = _without_empty_bins(table)
        places, reasons, barred = self._places(table)
        if not reasons:
            return Sited(table, places)
        skus = table.texts("sku")
        placed = {sku for row, sku in enumerate(skus) if row not in reasons}
        needed = [r for r in reasons if skus[r] in ordered and skus[r] not in placed]
        reported = set()
        for row in () if lenient else needed:
            if self.pattern or self.bins:
                message = (
                    f"SKU {shown(skus[row])} has no other location, and {reasons[row]}. "
                    "Correct that, or leave out its lines with --skip-unknown."
                )
                table.faults.add(table.source, table.lines[row], "no place", message)
                reported.add(skus[row])
            elif not is_orders:  # the reader of its cells tells what is missing
                del reasons[row]
        if not is_orders:  # an order line may be picked where another line has its SKU
            skipped = {row: why for row, why in reasons.items() if skus[row] not in reported}
            warn_of_skipped(table, {row: why for row, why in skipped.items() if row not in barred})
            omissions.without(table, skipped)
        flags = [row not in reasons for row in range(len(skus))]
        stock = table.where(flags)
        return Sited(stock, stock if places is table else places.where(flags), frozenset(reported))

    def _places(self, table: Table) -> tuple[Table, dict[int, str], set[int]]:
        """With the reason for each row that has none, and those among them that a filter bars."""
        if self.bins is None:
            places = self._decoded(table)
            rows = self._blank_rows(places)
            names = table.notes("bin") if rows else []
            return places, {row: self._why_blank(names[row]) for row in rows}, set()
        bins = self._decoded(self.bins)
        row_of, blank = self._rows_by_name(bins), set(self._blank_rows(bins))
        names, reasons, barred = table.texts("bin"), {}, set()
        for row, name in enumerate(names):
            if name not in row_of:
                missing = f"the bin {shown(name)} is not in {bins.source.sheet or bins.source.file}"
                reasons[row] = missing if name else "the row names no bin"
            elif row_of[name] in self.barred:
                reasons[row] = f"for the bin {shown(name)}, {self.barred[row_of[name]]}"
                barred.add(row)
            elif row_of[name] in blank:
                reasons[row] = self._why_blank(name)
        return bins.rows_at([row_of.get(name, 0) for name in names]), reasons, barred

    def _decoded(self, table: Table) -> Table:
        return self.pattern.with_places(table) if self.pattern else table

    def _place_columns(self, table: Table) -> list[int]:
        roles = self.pattern.expression.groupindex if self.pattern else self.roles
        return [table.roles[role][0] for role in roles if role in table.roles]

    def _blank_rows(self, table: Table) -> list[int]:
        first, *others = self._place_columns(table)
        return [
            at
            for at, row in enumerate(table.rows)
            if not row[first].strip() and not any(row[index].strip() for index in others)
        ]

    def _why_blank(self, name: str) -> str:
        if self.pattern and name:
            return f"the bin {shown(name)} does not fit the pattern {shown(self.pattern.text)}"
        return f"the bin {shown(name)} has no place" if name else "it gives no place"

    def _rows_by_name(self, bins: Table) -> dict[str, int]:
        columns, row_of = self._place_columns(bins), dict[str, int]()
        for row, name in enumerate(bins.texts("bin")):
            first = row_of.setdefault(name, row) if name else row
            if first in self.barred and row not in self.barred:  # as another site's bin
                row_of[name] = row
            elif row not in self.barred and any(
                bins.rows[first][at].strip() != bins.rows[row][at].strip() for at in columns
            ):
                message = (
                    f"the bin {shown(name)} has another place in line {bins.lines[first]}. "
                    "List each bin once, or choose among the rows with --where."
                )
                bins.faults.add(bins.source, bins.lines[row], "repeat", message)
        return row_of


def _without_empty_bins(table: Table) -> Table:
    if "stock" not in table.roles:
        return table
    # With stock, or with no word on it, a row without a SKU may be a merged cell: a fault.
    rows = zip(table.texts("sku"), table.texts("stock"), strict=True)
    return table.where(sku or not stock or stock.strip("0.,") for sku, stock in rows)
