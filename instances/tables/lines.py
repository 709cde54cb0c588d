"""The lines of the orders that are to be picked, column by column."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from instances.errors import shown
from instances.tables.numbers import Amount, Numbers
from instances.tables.omissions import Omissions, warn_of_skipped
from instances.tables.quantities import ordered_amounts
from instances.tables.table import Table


@dataclass
class Lines:
    """A row with a fault, or one that is left out, has no quantity."""

    table: Table
    orders: Sequence[str | None]
    skus: Sequence[str | None]
    quantities: list[Amount | None]
    kept_bins: Sequence[str]

    def picked(self) -> list[int]:
        if all(self.quantities) and all(self.orders) and all(self.skus):
            return list(range(len(self.orders)))
        rows = enumerate(zip(self.orders, self.skus, self.quantities, strict=True))
        return [row for row, (order, sku, quantity) in rows if quantity and order and sku]


def without_idle_rows(
    table: Table, numbers: Numbers, omissions: Omissions, *, skip_unknown: bool
) -> tuple[Table, Sequence[Amount | None]]:
    """Without the rows that ask for nothing, and with the quantities of the others."""
    skus = table.notes("sku")
    if not all(skus):
        rows = zip(skus, table.notes("description"), table.notes("quantity"), strict=True)
        remarks = {
            row: "it has no SKU"
            for row, (sku, words, quantity) in enumerate(rows)
            if not sku and (skip_unknown or (words and "quantity" in table.roles and not quantity))
        }
        warn_of_skipped(table, remarks)
        table = omissions.without(table, remarks)
    amounts = ordered_amounts(table, numbers.of(table))
    if 0 not in amounts:
        return table, amounts
    idle = {row: "the quantity to pick is 0" for row, each in enumerate(amounts) if each == 0}
    warn_of_skipped(table, idle)
    return omissions.without(table, idle), [amount for amount in amounts if amount != 0]


def skip_unplaced(lines: Lines, skus: Container[str | None], omissions: Omissions) -> None:
    rows = (row for row in lines.picked() if lines.skus[row] in skus)
    reasons = {row: f"SKU {shown(lines.skus[row])} has no location" for row in rows}
    warn_of_skipped(lines.table, reasons)
    for row, reason in reasons.items():
        omissions.add(lines.table, row, reason)
        lines.quantities[row] = None


def refuse_unplaced(lines: Lines, skus: Container[str | None], known: Iterable[str]) -> None:
    table, alike = lines.table, {_likeness(sku): sku for sku in sorted(known)}
    for row, (sku, line) in enumerate(zip(lines.skus, table.lines, strict=True)):
        if sku and sku in skus:
            remedy = "Add one, correct the SKU, or leave out such lines with --skip-unknown."
            if (twin := alike.get(_likeness(sku))) == sku:
                remedy = (
                    "Its rows among the locations are left out. "
                    "Plan the rest with --shortage hold or --shortage partial."
                )
            elif twin:
                remedy = f"If {shown(twin)} is meant, write it the same way in both places."
            message = f"SKU {shown(sku)} has no location. {remedy}"
            table.faults.add(table.source, line, "unknown", message, shown(sku))
            lines.quantities[row] = None


def _likeness(sku: str) -> str:
    """What is left of an id after a spreadsheet or a typist has had it."""
    return re.sub(r"^'?0*|[.,]0+$|\s", "", sku.casefold())
