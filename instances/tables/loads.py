"""What else decides which orders share a cart: their groups, and loads such as totes."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from instances.cart_limits import LINES
from instances.errors import listing, shown
from instances.tables.columns import plain
from instances.tables.lines import Lines
from instances.tables.numbers import Numbers
from instances.tables.options import Limit
from instances.tables.stock import Stock
from instances.tables.table import tables_with, without_zero_decimals

_OF_LINES = ("quantity", "line_weight", "line_volume")


class Load(NamedTuple):
    name: str
    amounts: Sequence[Decimal | None]
    """By row."""
    is_per_line: bool

    def of(self, rows: Sequence[int]) -> Decimal:
        amounts = [self.amounts[row] or Decimal(0) for row in rows]
        return sum(amounts, Decimal(0)) if self.is_per_line else max(amounts)


def counts_lines(limit: Limit, lines: Lines) -> bool:
    return plain(limit.column) == LINES and lines.table.column(limit.column) is None


def read_load(limit: Limit, lines: Lines, decimal: str | None) -> Load:
    """Unless the user says, a value is the order's if no order has two different ones."""
    ((table, index),) = tables_with(limit.column, [lines.table], "--limit")
    amounts = Numbers(table.with_role("load", index), decimal).amounts("load", may_be_empty=True)
    given: dict[str | None, list[Decimal]] = {order: [] for order in lines.orders}
    for order, amount in zip(lines.orders, amounts, strict=True):
        given[order] += [] if amount is None else [amount]
    heading = shown(table.headings[index])
    if without := [shown(order) for order, own in given.items() if not own]:
        table.source.warn(
            f"{heading} is empty for order {listing(without, 10)}, and counts as 0. Fill it in."
        )
    if limit.per or any(table.roles.get(role) == [index] for role in _OF_LINES):
        is_per_line = limit.per != "order"
    else:
        is_per_line = any(len(set(own)) > 1 for own in given.values())
        if any(len(own) > 1 for own in given.values()):
            taken, other = ("line", "order") if is_per_line else ("order", "line")
            why = "adds up over its lines" if is_per_line else "counts once"
            table.source.warn(
                f"{heading} is read per {taken}, so an order's value {why}. If it is per {other}, "
                f"say --limit {shown(f'{limit.column}:{other}={limit.most}')}.",
                table.header_line,
            )
    if not is_per_line:  # any of its lines may be left out
        amounts = [max(given[order], default=None) for order in lines.orders]
    return Load(limit.column, amounts, is_per_line)


def read_groups(columns: Sequence[str], lines: Lines, stock: Stock) -> dict[str, str]:
    """By order. A column of the locations, such as a zone, holds for the lines of its SKU."""
    parts = [_groups_by(column, lines, stock) for column in columns]
    return {
        order: " / ".join(part[order] for part in parts) if any(p[order] for p in parts) else ""
        for order in (parts[0] if parts else ())
    }


def _groups_by(column: str, lines: Lines, stock: Stock) -> dict[str, str]:
    (table, index), *_ = tables_with(column, [lines.table, stock.table, stock.places], "--group-by")
    spellings: dict[str, str] = {}
    cells = [
        spellings.setdefault(without_zero_decimals(cell.casefold()), cell)
        for cell in table.cells(index)
    ]
    stored: dict[tuple[str | None, str], set[str]] = {}
    for each in () if table is lines.table else stock.bins:
        for name in ("", each.location.bin):
            stored.setdefault((each.location.sku, name), set()).update(cells[r] for r in each.rows)
    values: dict[str, set[str]] = {}
    for row, order in enumerate(lines.orders):
        if table is lines.table:
            values.setdefault(order or "", set()).add(cells[row])
        elif lines.quantities[row]:
            own = stored.get((lines.skus[row], lines.kept_bins[row]), ())
            values.setdefault(order or "", set()).update(own)
    groups = {order: sorted(own - {""}) for order, own in values.items()}
    if mixed := [order for order, own in groups.items() if len(own) > 1]:
        table.source.warn(
            f"order {shown(mixed[0])} has {listing(list(map(shown, groups[mixed[0]])), 5)} in "
            f"{shown(table.headings[index])} ({len(mixed):,} such in all), and shares a cart only "
            "with orders of the same mixture. To pick its parts apart, give them ids of their own."
        )
    return {order: " + ".join(own) for order, own in groups.items()}
