"""Which rows count: those with, or without, certain values in a column."""

import difflib
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from instances.errors import InputError, listing, shown
from instances.tables.columns import plain
from instances.tables.first_lines import cells_by_order
from instances.tables.omissions import Omissions, warn_of_skipped
from instances.tables.systems import is_of_lines
from instances.tables.table import Table, tables_with, without_zero_decimals

_SHOPIFY_STATUS = "Lineitem fulfillment status"


class Filter(NamedTuple):
    column: str
    values: frozenset[str]
    keeps: bool
    """Whether rows with one of the values are kept, or all others."""
    text: str

    def passes(self, cell: str) -> bool:
        return (_folded(cell) in self.values) == self.keeps


def as_filters(given: object) -> tuple[Filter, ...]:
    """From "Status=open,released", a list of such, or the values by column."""
    if isinstance(given, Mapping):
        given = [
            f"{column}={','.join(map(str, values)) if isinstance(values, list | tuple) else values}"
            for column, values in given.items()
        ]
    return tuple(map(_filter, given if isinstance(given, list | tuple) else [given]))


def _filter(text: object) -> Filter:
    parts = (
        re.fullmatch(r"\s*([^=]*?[^=!\s<>])\s*(!?)==?(.*)", text) if isinstance(text, str) else None
    )
    if not parts:
        raise InputError(
            f"the filter {shown(text)} is not understood. "
            "Write it as 'Status=open,released' or 'Status!=blocked'."
        )
    values = frozenset(map(_folded, [parts[3], *parts[3].split(",")]))  # one may hold a comma
    return Filter(parts[1], values, not parts[2], parts[0].strip())


def _folded(text: str) -> str:
    return without_zero_decimals(text.strip().casefold())


def failing_rows(tables: Sequence[Table], filters: Sequence[Filter]) -> list[dict[int, str]]:
    """For each table, why its rows fail."""
    reasons: dict[Table, dict[int, str]] = {table: {} for table in tables}
    for each in filters:
        columns = {
            table: cells_by_order(table, index)
            for table, index in tables_with(each.column, tables, "--where")
        }
        _point_out_misspelling(each, columns)
        siblings = [o for o in filters if o is not each and plain(o.column) == plain(each.column)]
        for table, cells in columns.items():
            distinct = dict.fromkeys(cells)
            failing = {
                cell: f"{each.column} is {shown(cell) if cell else 'empty'}"
                for cell in distinct
                if not each.passes(cell)
            }
            if len(failing) == len(distinct):
                if (
                    each.keeps
                    and len(columns) > 1
                    and _has_own_filter(table, each, siblings, cells)
                ):
                    continue
                raise table.source.error(
                    f"no row passes the filter {shown(each.text)}: the column has "
                    f"{listing(list(map(shown, distinct)), 10)}. Add the values to keep.",
                    table.header_line,
                )
            for row, cell in enumerate(cells):
                if cell in failing:
                    reasons[table].setdefault(row, failing[cell])
            if failing and "" in distinct and "order" in table.roles:
                _point_out_torn_orders(table, each, cells)
    return list(reasons.values())


def _point_out_torn_orders(table: Table, each: Filter, cells: Sequence[str]) -> None:
    """A value on an order's first line alone may be meant for the whole order."""
    if is_of_lines(table.headings[table.column(each.column) or 0]):
        return
    unlike_empty = {cell for cell in set(cells) if each.passes(cell) != each.passes("")}
    firsts, torn = dict[str, str](), dict[str, int]()
    for order, cell, line in zip(table.texts("order"), cells, table.lines, strict=True):
        if firsts.setdefault(order, cell) in unlike_empty and not cell:
            torn.setdefault(order, line)
    if torn:
        order, line = next(iter(torn.items()))
        table.source.warn(
            f"order {shown(order)} is picked in part ({len(torn):,} such in all): "
            f"{shown(each.column)} is {shown(firsts[order])} on its first line and empty on this "
            f"one, which --where {'keeps' if each.passes('') else 'drops'}. If the value is for "
            "the whole order, fill it in on every line.",
            line,
        )


def _has_own_filter(
    table: Table, unfit: Filter, siblings: Sequence[Filter], cells: Sequence[str]
) -> bool:
    """Orders and stock may each have a "Status", with other values and another filter."""
    values = set(map(_folded, set(cells)))
    if any(values & other.values for other in siblings):
        return True
    if all(other.keeps for other in siblings):
        return False
    table.source.warn(
        f"no row here passes the filter {shown(unfit.text)}, so it is taken to be for the other "
        f"table. The column has {listing(list(map(shown, dict.fromkeys(cells))), 10)}.",
        table.header_line,
    )
    return True


def _point_out_misspelling(each: Filter, columns: Mapping[Table, Sequence[str]]) -> None:
    present = {_folded(cell): table for table, cells in columns.items() for cell in set(cells)}
    unnamed = [value for value in present if value not in each.values]
    for value in sorted(each.values - present.keys()):
        if value.isalpha() and (close := difflib.get_close_matches(value, unnamed, 1, 0.85)):
            present[close[0]].source.warn(
                f"no row has {shown(value)} in {shown(each.column)}, but some have "
                f"{shown(close[0])}. If that is meant, correct --where."
            )


def without_fulfilled(table: Table, omissions: Omissions) -> Table:
    """Shopify gives no open quantity, but marks the lines that have none left."""
    index = table.column(_SHOPIFY_STATUS)
    if index is None or "--where" in table.uses.get(index, ()):
        return table
    cells = enumerate(table.cells(index))
    done = {row: "the line is fulfilled" for row, cell in cells if _folded(cell) == "fulfilled"}
    remedy = f"To pick such lines too, say --where '{_SHOPIFY_STATUS}=pending,fulfilled'."
    warn_of_skipped(table, done, remedy)
    return omissions.without(table, done)
