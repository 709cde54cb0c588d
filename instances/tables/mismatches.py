"""Unread columns in which the order lines ask for something other than the stock has."""

import re

from instances.errors import listing, shown
from instances.tables.first_lines import cells_by_order
from instances.tables.lookalikes import kind_of, may_tell_stock_apart, words_of
from instances.tables.table import Table, without_zero_decimals

_OWNER = re.compile(r"mandant|owner|propri?et|eigenaar")


def mismatched_sku(orders: Table, index: int, stock: Table, of_stock: int) -> str | None:
    """An ordered SKU whose bins differ in this column, from each other or from a line."""
    if not may_tell_stock_apart(orders.headings[index]):
        return None
    held: dict[str, set[str]] = {}
    for sku, cell in set(zip(stock.notes("sku"), stock.cells(of_stock), strict=True)):
        held.setdefault(sku, set()).add(_folded(cell))
    asked = zip(orders.notes("sku"), cells_by_order(orders, index), strict=True)
    for sku, cell in dict.fromkeys(asked):
        own = held.get(sku, set())
        if any(own) and (len(own) > 1 or (cell and _folded(cell) not in own)):
            return sku
    return None


def warn_of_other_site(orders: Table, stock: Table, told: set[tuple[object, int]]) -> None:
    """The two tables may head their sites differently."""
    asked, held = _sites(orders, stock), _sites(stock, stock)
    if not asked or not held:
        return
    for table, columns in (orders, asked), (stock, held):
        if any((table.source, index) in told for index in columns):
            return
    one, other = (
        {_folded(cell) for cells in each.values() for cell in cells} for each in (asked, held)
    )
    if one.isdisjoint(other):
        index, of_stock = min(asked), min(held)
        orders.source.warn(
            f"the orders are for {listing(list(map(shown, asked[index])), 4)} in "
            f"{shown(orders.headings[index])}, but the stock is at "
            f"{listing(list(map(shown, held[of_stock])), 4)} in {shown(stock.headings[of_stock])}. "
            f"If that is one site, say --column {shown(f'ignore={stock.headings[of_stock]}')}.",
            orders.header_line,
        )


def _sites(table: Table, stock: Table) -> dict[int, list[str]]:
    """By column."""
    roles = {index: role for role, columns in table.roles.items() for index in columns}
    sites = {}
    for index, heading in table.named_columns():
        if kind_of(heading) != "site" or _OWNER.search(words_of(heading)):
            continue
        values = sorted(set(table.cells(index)) - {""})
        # On order lines, a "Location Code" passes for the bin until the stock has no such bin.
        is_no_bin = roles.get(index) == "bin" and set(values).isdisjoint(stock.notes("bin"))
        if values and (index not in roles or (is_no_bin and len(values) == 1)):
            sites[index] = values
    return sites


def _folded(cell: str) -> str:
    return without_zero_decimals(cell.casefold())
