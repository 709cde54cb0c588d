"""Warnings of columns that are not read, and that might change what is to be picked."""

import re
from collections.abc import Iterable, Sequence

from instances.errors import listing, shown
from instances.tables.columns import is_left_to_pick, plain
from instances.tables.first_lines import cells_by_order
from instances.tables.numbers import is_number
from instances.tables.table import Table, trimmed

# They match a heading's words, in lower case and with single spaces between.
_KINDS = {
    "status": r"status|^(order |line |stock )?state$|cancel|storn|\b(un)?blocked|\b(on )?hold\b"
    r"|sperr|quarantin|damaged|\b(void|closed|pickable|active|deleted|fulfilled|released)\b"
    r"|^((action|document|line|stock|bin|location) )?type( code)?$|^(quality|condition)\b"
    r"|block movement|bestandsart|requires shipping|^is ",
    "quantity": r"qty|quantit|menge|\b(shipped|delivered|picked|reserved|allocated|committed"
    r"|backordered|outstanding|remaining|geliefert|reserviert)\b",
    "site": r"warehouse|\b(site|plant|whse?|wh|facility|branch|dc|werk|lager|lagerort|standort"
    r"|mandant|owner)\b|^location( code| name)?$|fulfil+ment (cent|channel)|storage location",
    "lot": r"\b(lot|batch|serial|charge|chargen\w*|mhd|bbd|exp|lpn|sscc|pallet|package)\b|expir"
    r"|best before|use by|verfall|haltbar|(receipt|received|removal|incoming|production) "
    r"(date|on|at)|^received$|license plate|wareneingang",
    "unit": r"\b(uom|unit|einheit|me|pack|packaging)\b|mengeneinheit",
    "variant": r"\b(size|colou?r|variante?|variation|style|width|flavou?r|gr(ö|oe)sse|farbe)\b"
    r"|\boption ?\d value",
    "level": r"^(shelf |rack |bin )?(level|shelf|tier|ebene|z)\b",
}
_NEVER = re.compile(
    r"price|cost|preis|amount|\b(tax|rate|currency|weight|volume|min|max|minimum|maximum|reorder"
    r"|billing|invoiced?|billed|risk|business|prime|gift|phone|email)\b|shipping (charge|state)"
)
_NOT_ORDERED = re.compile(r"stock|hand|avail|actual|projected|total|\bper\b")
_GONE = re.compile(r"shipped|deliver(ed|y)|picked|fulfilled|geliefert|handled|done")
_BOUND = re.compile(r"reserv|allocated|committed")
# Values of a status with which nothing speaks against picking.
_FIT = re.compile(
    r"open|released|new|ready|pending|paid|unfulfilled|unshipped|awaiting ?shipment|confirmed"
    r"|approved|available|active|ok|good|free|unrestricted|item|order|sales ?order|sale|take"
    r"|to ?deliver(and ?bill)?|offen|frei|freigegeben|verfuegbar"
)
_BARRING = re.compile(
    r"cancel|storn|block|hold|sperr|quarantin|damaged|void|closed|deleted|fulfilled"
)
_NO = ("", "0", "no", "n", "false", "nein", "falsch", "-")
_YES = ("1", "yes", "y", "true", "ja", "wahr", "x")


def unread_columns(table: Table) -> list[int]:
    read = {index for columns in table.roles.values() for index in columns} | table.uses.keys()
    return [index for index, _ in table.named_columns() if index not in read]


def lot_columns(table: Table) -> list[int]:
    """Those that tell lots apart, such as a date of expiry or a pallet."""
    return [index for index, name in table.named_columns() if _kind_of(name) == "lot"]


def _words(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold()
    return " ".join(re.findall(r"[^\W_]+", spaced))


def _kind_of(heading: str) -> str | None:
    words = _words(heading)
    if _NEVER.search(words):
        return None
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


class Unread:
    """`tables` has the orders first. Each column gets one warning at most."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self._told: set[tuple[object, int]] = set()

    def warn_of_lookalikes(self) -> None:
        for table in self._tables:
            # Printing a status or a size does not keep the wrong row from being picked.
            carried = [at for at, uses in table.uses.items() if uses == ["--carry"]]
            roles = {at for columns in table.roles.values() for at in columns}
            for index in sorted({*unread_columns(table), *carried} - roles):
                kind = _kind_of(table.headings[index])
                if kind is None or (index in carried and kind not in ("status", "variant")):
                    continue
                values = list(dict.fromkeys(cells_by_order(table, index)))
                if any(values) and (remedy := self._remedy(kind, table, index, values)):
                    self._told.add((table.source, index))
                    heading, what = table.headings[index], f"a {kind}"
                    table.source.warn(
                        f"the column {shown(heading)} looks like "
                        f"{'another quantity' if kind == 'quantity' else what} "
                        f"({listing(list(map(shown, values)), 4)}), and has no say in what is "
                        f"picked. {remedy}; if it does not matter, --column "
                        f"{shown(f'ignore={heading}')}.",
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
        if kind == "quantity" and all(is_number(value) for value in values if value):
            return _for_quantity(table, index, values)
        if kind in ("status", "quantity"):
            return _for_status(heading, values)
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


def _for_status(heading: str, values: Sequence[str]) -> str | None:
    if _words(heading) == "state" and all(re.fullmatch("([A-Z]{2,3})?", v) for v in values):
        return None  # of an address
    is_bar = _BARRING.search(_words(heading)) is not None
    if is_bar or _words(heading).startswith("is "):
        if all(value.casefold() in _NO for value in values):
            return None
    elif all(_FIT.fullmatch(plain(value)) or value.casefold() in _YES for value in values):
        return None
    fit = [v for v in values if (v.casefold() in _NO if is_bar else _FIT.fullmatch(plain(v)))]
    example = f"{heading}={','.join(fit)}" if fit else f"{heading}!={values[-1]}"
    return f"To leave out rows, filter them as in --where {shown(example)}"


def _for_quantity(table: Table, index: int, values: Sequence[str]) -> str | None:
    heading, words = table.headings[index], _words(table.headings[index])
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
