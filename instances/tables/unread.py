"""Warnings of columns that are not read, and that might change what is to be picked."""

import re
from collections.abc import Iterable, Sequence
from operator import itemgetter

from instances.errors import listing, shown
from instances.tables.columns import is_left_to_pick
from instances.tables.filters import Filter
from instances.tables.first_lines import cells_by_order
from instances.tables.lookalikes import is_barring, kind_of, status_remedy, unfit_among, words_of
from instances.tables.mismatches import mismatched_sku, warn_of_other_site
from instances.tables.numbers import is_number
from instances.tables.table import Table, trimmed

_NOT_ORDERED = re.compile(r"stock|hand|avail|actual|projected|total|\bper\b")
_GONE = re.compile(r"shipped|deliver(ed|y)|picked|fulfilled|geliefert|handled|done|cancel|storn")
_BOUND = re.compile(r"reserv|allocated|committed|block|hold|sperr|quarantin|damaged")
_COUNTS = re.compile(r"qty|quantit|menge")


def unread_columns(table: Table) -> list[int]:
    read = {index for columns in table.roles.values() for index in columns} | table.uses.keys()
    return [index for index, _ in table.named_columns() if index not in read]


def lot_columns(table: Table) -> list[int]:
    """Those that tell lots apart, such as a date of expiry or a pallet."""
    return [index for index, name in table.named_columns() if kind_of(name) == "lot"]


def _without_say(table: Table, *despite: str) -> list[int]:
    """The columns without a role that are at most printed, or used by these options."""
    roles = {at for columns in table.roles.values() for at in columns}
    return [
        index
        for index, _ in table.named_columns()
        if index not in roles and set(table.uses.get(index, ())) <= {"--carry", *despite}
    ]


def _kind_in(table: Table, index: int) -> str | None:
    """Its values tell "Shipped: yes" from "Shipped: 3", and so for "Qty cancelled"."""
    heading = table.headings[index]
    if (kind := kind_of(heading)) not in ("status", "quantity"):
        return kind
    values = set(table.cells(index)) - {""}
    if not all(map(is_number, values)):
        return "status"
    words = words_of(heading)
    role, taken = ("quantity", _GONE) if "order" in table.roles else ("stock", _BOUND)
    is_count = role in table.roles and _COUNTS.search(words) and taken.search(words)
    return "quantity" if is_count else kind


def _unfit(table: Table, index: int) -> list[str]:
    return unfit_among(set(map(trimmed, set(map(itemgetter(index), table.rows)))))


def _dropping(heading: str, values: Sequence[str]) -> str:
    return f"To leave out such rows, say --where {shown(f'{heading}!=' + ','.join(values))}"


class Unread:
    """`tables` has the orders first. Each column gets one warning at most."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self._told: set[tuple[object, int]] = set()

    def warn_of_lookalikes(self) -> None:
        for table in self._tables:
            for index in _without_say(table):
                kind, heading = _kind_in(table, index), table.headings[index]
                # Printing a status or a size does not keep the wrong row from being picked.
                if kind and (index not in table.uses or kind in ("status", "variant")):
                    values = list(dict.fromkeys(cells_by_order(table, index)))
                    if any(values) and (remedy := self._remedy(kind, table, index, values)):
                        what = "another quantity" if kind == "quantity" else f"a {kind}"
                        listed = listing(list(map(shown, values)), 4)
                        finding = f"looks like {what} ({listed}), and has no say in what is picked"
                        self._tell(table, index, finding, remedy)
                        continue
                if unfit := _unfit(table, index):
                    listed = listing(list(map(shown, unfit)), 4)
                    finding = f"holds {listed}, and has no say in what is picked"
                    self._tell(table, index, finding, _dropping(heading, unfit))

    def warn_of_unfit_left(self, filters: Sequence[Filter], whole: Sequence[Table]) -> None:
        """A filter that names what to drop has not vouched for the rest."""
        unfiltered = {table.source: table for table in whole}
        for table in self._tables:
            for index in _without_say(table, "--where"):
                own = [each for each in filters if table.column(each.column) == index]
                if not own or any(each.keeps for each in own):
                    continue
                heading, before = table.headings[index], set(unfiltered[table.source].cells(index))
                values = list(dict.fromkeys(cells_by_order(table, index)))
                is_for_others = all(each.passes(cell) for each in own for cell in before)
                remedy = None
                if unfit := unfit_among(values):
                    remedy = _dropping(heading, unfit)
                elif is_barring(heading) or (is_for_others and kind_of(heading) == "status"):
                    remedy = status_remedy(heading, values) if any(values) else None
                if remedy:
                    listed = listing(list(map(shown, unfit or values)), 4)
                    self._tell(table, index, f"still has {listed} after --where", remedy)

    def warn_of_mismatches(self, orders: Table, stock: Table) -> None:
        warn_of_other_site(orders, stock, self._told)
        rivals = {at for role in orders.roles for at in orders.rivals(role)}
        for index in sorted(set(_without_say(orders)) - rivals):
            heading = orders.headings[index]
            other = stock.column(heading)
            if other is None or other not in _without_say(stock):
                continue
            if {(orders.source, index), (stock.source, other)} & self._told:
                continue
            if sku := mismatched_sku(orders, index, stock, other):
                self._told.add((stock.source, other))
                finding = (
                    f"is in both tables and differs for SKU {shown(sku)}, "
                    "but has no say in what is picked"
                )
                remedy = f"If it must match, say --column {_joined(orders, 'sku', heading)}"
                self._tell(orders, index, finding, remedy)

    def _tell(self, table: Table, index: int, finding: str, remedy: str) -> None:
        self._told.add((table.source, index))
        heading = table.headings[index]
        table.source.warn(
            f"the column {shown(heading)} {finding}. {remedy}; if it does not matter, "
            f"--column {shown(f'ignore={heading}')}.",
            table.header_line,
        )

    def warn_of_merged(self, table: Table, merged: Sequence[Sequence[int]], what: str) -> None:
        """`merged` has the rows that count as one."""
        passed_over = {at for role in table.roles for at in table.rivals(role)}
        for index in unread_columns(table) if merged else ():
            if (table.source, index) in self._told or index in passed_over:
                continue
            if not _differing(merged, _Column(table, index)):
                continue
            if rows := _differing(merged, cells_by_order(table, index)):
                self._told.add((table.source, index))
                heading = table.headings[index]
                table.source.warn(
                    f"this row and line {table.lines[rows[0]]} are merged as one {what}, but "
                    f"differ in {shown(heading)}, which is not read. If they are different "
                    f"articles, say --column {_joined(table, 'sku', heading)}. Otherwise choose "
                    f"rows with --where, or print it with --carry {shown(heading)}.",
                    table.lines[rows[1]],
                )

    def _remedy(self, kind: str, table: Table, index: int, values: list[str]) -> str | None:
        """None if the column's values show that it cannot matter."""
        heading, is_orders = table.headings[index], "order" in table.roles
        if kind == "quantity":
            return _for_quantity(table, index, values)
        if kind == "status":
            return status_remedy(heading, values)
        if kind == "site":
            sites = {
                cell.casefold()
                for each in self._tables
                if (own := each.column(heading)) is not None
                for cell in set(each.cells(own))
            }
            example = shown(f"{heading}={next(filter(None, values))}")
            return f"To plan one site, say --where {example}" if len(sites - {""}) > 1 else None
        if kind == "level":
            if is_orders and len(self._tables) > 1:
                return None
            if "bin" in table.roles and _determines(table.notes("bin"), table.cells(index)):
                return None
            if "bin" in table.roles:
                return f"To tell such bins apart, say --column {_joined(table, 'bin', heading)}"
            return f"To have it in the bins' names, say --column {shown(f'level={heading}')}"
        if "sku" not in table.roles:
            return None
        if kind == "variant":
            if self._follows_from_sku(heading):
                return None
            return f"If it is part of the article, say --column {_joined(table, 'sku', heading)}"
        if kind == "unit":
            if "unit" in table.roles:
                return None
            role = "factor" if all(is_number(value) for value in values if value) else "unit"
            return (
                f"If it is the {role} of the quantities, say --column {shown(f'{role}={heading}')}"
            )
        if _determines(table.texts("sku"), table.cells(index)) and not is_orders:
            return None
        printing = f"to print it, --carry {shown(heading)}"
        if is_orders and len(self._tables) > 1:
            return f"To keep the lot, say --column {_joined(table, 'sku', heading)}; {printing}"
        return f"To pick in its order, say --oldest-first {shown(heading)}; {printing}"

    def _follows_from_sku(self, heading: str) -> bool:
        """Whether the stock has one variant of each SKU, and the orders ask for no other."""
        having = [table for table in self._tables if "sku" in table.roles]
        if having[-1].column(heading) is None or len(having) == 1:
            return False
        skus, cells = list[str](), list[str]()
        for table in having:
            if (index := table.column(heading)) is not None:
                skus += table.texts("sku")
                cells += table.cells(index)
        return _determines(skus, cells)


class _Column:
    """A column's cells, for those who need few of them."""

    def __init__(self, table: Table, index: int) -> None:
        self._rows, self._index = table.rows, index

    def __getitem__(self, row: int) -> str:
        return trimmed(self._rows[row][self._index])


def _differing(
    merged: Iterable[Sequence[int]], cells: Sequence[str] | _Column
) -> tuple[int, int] | None:
    pairs = ((rows[0], row) for rows in merged for row in rows[1:])
    return next((pair for pair in pairs if cells[pair[0]] != cells[pair[1]]), None)


def _for_quantity(table: Table, index: int, values: Sequence[str]) -> str | None:
    heading, words = table.headings[index], words_of(table.headings[index])
    role, less, taken = (
        ("quantity", "shipped", _GONE) if "order" in table.roles else ("stock", "reserved", _BOUND)
    )
    # A missing column and a rival for its role have warnings of their own.
    if role not in table.roles or index in table.columns.claimants(table.own_headings, role):
        return None
    if not any(value.strip("0.,") for value in values) or is_left_to_pick(table.heading(role)):
        return None
    if taken.search(words):
        return f"To take it off the {role}, say --column {shown(f'{less}={heading}')}"
    if table.cells(index) == table.notes(role) or (
        role == "quantity" and _NOT_ORDERED.search(words)
    ):
        return None
    return f"If it is the {role}, say --column {shown(f'{role}={heading}')}"


def _determines(keys: Sequence[str], cells: Sequence[str]) -> bool:
    return len(set(zip(keys, cells, strict=True))) == len(set(keys))


def _joined(table: Table, role: str, heading: str) -> str:
    return shown(f"{role}={table.heading(role)}+{heading}")
