"""What a table's columns turn out to mean, once its rows and its part in the wave are known."""

import re
from collections.abc import Sequence

from instances.errors import shown
from instances.tables.columns import plain
from instances.tables.net_columns import with_net_settled
from instances.tables.table import Table, without_zero_decimals

_OF_BINS = ("x", "y", "point", "aisle", "slot", "level", "node", "floor", "sequence")
_OF_STOCK = ("stock", "reserved")
_OF_ORDERS = (
    *("quantity", "shipped", "date", "due", "customer_x", "customer_y"),
    *("line", "line_weight", "line_volume"),
)
_OF_ARTICLES = ("sku", "order", "description", "unit", "factor", "lot", "weight", "volume")
_ODOO_PRODUCT = re.compile(r"\[([^\]]+)\] .*")


def as_orders(table: Table, *, gives_places: bool) -> Table:
    table = _settled(table)
    is_numbered = "slot" in table.roles and plain(table.heading("slot")) == "position"
    if is_numbered and (not gives_places or {"y", "point"} & table.roles.keys()):
        table = table.with_role("line", table.roles.get("line", table.roles["slot"])[0])
        table = table.without("slot")
    return with_net_settled(table if gives_places else table.without(*_OF_BINS, *_OF_STOCK))


def as_locations(table: Table) -> Table:
    table = with_net_settled(_settled(table).without(*_OF_ORDERS))
    return table if "unit" in table.roles else table.without("factor")


def as_bins(table: Table) -> Table:
    table = _settled(table).without(*_OF_ORDERS, *_OF_STOCK, *_OF_ARTICLES)
    # These bins have names, so a slot could only stand in for their y.
    return table.without("slot") if {"y", "point"} & table.roles.keys() else table


def _settled(table: Table) -> Table:
    for role in ("quantity", "stock"):
        if role in table.roles and not _has_digits(table, table.roles[role][0]):
            # "Available" may say yes or no, and "Qty to pick" may be left for the picker.
            rivals = table.columns.passed_over(table.own_headings, role)
            if filled := [index for index in rivals if _has_digits(table, index)]:
                table = table.with_role(role, filled[0])
                table.settle(role)
    for role, parts in table.columns.joined(table.own_headings).items():
        table = _with_joined(table, role, parts)
    return table


def _has_digits(table: Table, index: int) -> bool:
    return any(re.search(r"\d", row[index]) for row in table.rows)


def _with_joined(table: Table, role: str, parts: Sequence[int]) -> Table:
    rows = list(zip(*map(table.cells, parts), strict=True))
    names, meant = dict[tuple[str, ...], str](), dict[str, tuple[tuple[str, ...], int]]()
    for cells, line in zip(rows, table.lines, strict=True):
        if cells not in names:
            # One export's size 42.0 is another's 42.
            tidy = tuple(map(without_zero_decimals, filter(None, cells)))
            name = names[cells] = "-".join(tidy)
            if (first := meant.setdefault(name, (tidy, line)))[0] != tidy:
                message = (
                    f"the parts of the {role} give {shown(name)}, as do other parts in line "
                    f"{first[1]}. Rename one of them."
                )
                table.faults.add(table.source, line, f"joined {role}", message)
    for index in parts:
        table.note_use(index, role)
    heading = "+".join(table.headings[index] for index in parts)
    return table.with_column(role, [names[cells] for cells in rows], heading)


def with_codes_alike(orders: Table, locations: Table) -> tuple[Table, Table]:
    """Odoo writes a product as "[MUG] Blue mug" in some exports, and as MUG in others."""
    named = [
        any(sku.startswith("[") for sku in set(table.notes("sku"))) for table in (orders, locations)
    ]
    if named[0] == named[1]:
        return orders, locations
    table, other = (orders, locations) if named[0] else (locations, orders)
    skus, known = table.texts("sku"), set(other.texts("sku"))
    codes = [found[1] if (found := _ODOO_PRODUCT.fullmatch(sku)) else sku for sku in skus]
    if known.isdisjoint(set(codes) - set(skus)):
        return orders, locations
    if "description" not in table.roles:
        table = table.with_role("description", table.roles["sku"][0])
    table = table.with_column("sku", codes)
    return (table, other) if named[0] else (other, table)
