"""The rows of a sheet that hold data, read column by column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from itertools import compress
from operator import itemgetter
from typing import TypeVar

from instances.errors import InputError, in_file, listing, shown, suggestion
from instances.size_limits import CELLS
from instances.tables.columns import NOTES, Columns, plain
from instances.tables.faults import Faults
from instances.tables.sheet import Sheet, find_header

_Value = TypeVar("_Value")

PLACE_ROLES = ("x", "y", "point", "aisle", "slot")
_TOTAL = re.compile(
    r"(^|\s)((sub)?totals?|sum|(zwischen|gesamt|end)?summe|gesamt|(gesamt)?ergebnis)(\W|$)", re.I
)
_RULE = re.compile(r"[-=_+\s]*")
_REMARK = re.compile(r"# .*|(?!.*[,;|\t])\S+ +\S+ .+")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"
_GUARDED = re.compile(r'="(.*)"')  # how exports keep a spreadsheet from dropping zeros
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")
_ZERO_DECIMALS = re.compile(r"(?<=\d)[.,]0{1,2}$")
_FAILED_FORMULA = re.compile(r"#(N/A|NV|(REF|BEZUG|VALUE|WERT|DIV/0|NUM)!|NAME\?)")


class BadCellError(Exception):
    """Its text completes "the quantity ...", and gives the remedy."""


class _Trimmed(dict[str, str]):
    """Each distinct cell is trimmed once."""

    def __missing__(self, cell: str) -> str:
        text = self[cell] = trimmed(cell)
        return text


class Table:
    """Bad rows go to `faults`, and their cells are read as None."""

    def __init__(self, sheet: Sheet, columns: Columns, faults: Faults) -> None:
        self.sheet, self.source, self.columns, self.faults = sheet, sheet.source, columns, faults
        header = find_header(sheet.rows, columns)
        if not header.roles:  # the widest of the first rows is the best guess, for the message
            widths = [sum(map(bool, row)) for row in sheet.rows[:20]]
            header = header._replace(position=widths.index(max(widths)) if widths else 0)
        self.roles, self._start = header.roles, header.position + 1
        self.headings = (
            [trimmed(cell) for cell in sheet.rows[header.position]] if sheet.rows else []
        )
        self.header_line = sheet.lines[header.position] if sheet.rows else 1
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        self._told: set[str] = set()  # shared with the table's parts
        self.own_headings = self.headings
        """Without those of the columns that are made from others."""
        self.uses: dict[int, list[str]] = {}
        """By column, what reads it apart from `roles`. Shared likewise."""
        self.has_ids_once = False
        self._tidy: dict[int, list[str]] = {}

    def has_places(self, place_roles: Iterable[str]) -> bool:
        return any(role in self.roles for role in place_roles if role != "slot")

    def heading(self, role: str) -> str:
        return self.headings[self.roles[role][0]]

    def unknown_headings(self) -> list[str]:
        known = {index for indices in self.roles.values() for index in indices} | self.uses.keys()
        return [name for index, name in self.named_columns() if index not in known]

    def named_columns(self) -> list[tuple[int, str]]:
        return [(index, name) for index, name in enumerate(self.own_headings) if name]

    def column(self, name: str) -> int | None:
        """The one with this heading, or else with this role."""
        columns = self.named_columns()
        found = [at for at, heading in columns if heading == name]
        found = found or [at for at, heading in columns if plain(heading) == plain(name)]
        return next(iter(found or self.roles.get(name.lower(), [])), None)

    def note_use(self, index: int, use: str) -> None:
        if use not in self.uses.setdefault(index, []):
            self.uses[index].append(use)

    def with_role(self, role: str, index: int) -> Table:
        table = copy(self)
        table.roles = self.roles | {role: [index]}
        return table

    def without(self, *roles: str) -> Table:
        table = copy(self)
        table.roles = {role: at for role, at in self.roles.items() if role not in roles}
        return table

    def with_column(self, role: str, cells: Sequence[str], heading: str = "") -> Table:
        """With these cells for the role, in place of any column that they are made from."""
        width = len(self.headings)
        for index in self.roles.get(role, ()):
            self.note_use(index, role)
        table, padding = self.with_role(role, width), [""] * width
        table.headings = [
            *self.headings,
            heading or self.heading(role) if role in self.roles else role,
        ]
        table.rows = [
            [*row[:width], *padding[len(row) :], cell]
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        table._tidy = {}
        table.settle(role)
        return table

    def lacks(self, role: str, remedy: str = "") -> InputError:
        if self.columns.ignores(role):
            message = f"the {role} is needed here, but is set to be ignored. Name its column."
            return self.source.error(message, self.header_line)
        present = listing([shown(heading) for heading in self.headings if heading]) or "nothing"
        return self.source.error(
            f"there is no column for {self.columns.called(role)}; the header has {present}. "
            f"{self.columns.how_to_name(role)}{remedy or ', or add a header row'}.",
            self.header_line,
        )

    def load(self, place_roles: Sequence[str] = PLACE_ROLES) -> None:
        """Take the rows below the header, but for empty ones, totals and repeated headers."""
        sheet, width = self.sheet, len(self.headings)
        headed = max(index for index, name in enumerate(self.headings, 1) if name)
        with in_file(self.source.file):
            CELLS.check(headed * len(sheet.rows), self.header_line)
        others = ("order",) if "order" in self.roles else place_roles
        keys = [self.roles[role][0] for role in ("sku", *others) if role in self.roles]
        first, second, heading = keys[0], keys[-1], self.headings[keys[0]].casefold()
        above = {_signature(row) for row in sheet.rows[: self._start]}
        for row, line in zip(sheet.rows[self._start :], sheet.lines[self._start :], strict=True):
            if len(row) < headed:
                row += [""] * (headed - len(row))
            sku = row[first].strip(" \t\xa0\ufeff-=")
            if not sku or not row[second].strip() or sku.casefold() == heading:
                if _signature(row) in above or self._is_filler(row, keys, line):
                    continue
                if plain(sku) == plain(heading) and second != first and self._heads(row, second):
                    continue
            elif "order" not in self.roles and _TOTAL.fullmatch(sku):
                # Its sums may pass for a place. An order for such a SKU is told that it has none.
                self.source.warn(f"the row of {shown(sku)} is skipped as a total.", line)
                continue
            if len(row) > width and sheet.separator and "".join(row[width:]).strip():
                message = (
                    f"the row has {len(row)} cells, and the header has {width}. "
                    f"Put quotes around any cell that holds {shown(sheet.separator)}."
                )
                self.faults.add(self.source, line, "width", message)
                continue
            self.rows.append(row)
            self.lines.append(line)
        self._tidy = {}

    def _heads(self, row: list[str], index: int) -> bool:
        return plain(row[index]) == plain(self.headings[index])

    def _is_filler(self, row: list[str], keys: Sequence[int], line: int) -> bool:
        cells = [cell for cell in map(trimmed, row) if cell]
        if all(map(_RULE.fullmatch, cells)):
            return True
        if not row[keys[0]].strip() and _TOTAL.fullmatch(cells[0]):
            return True
        named = [cell for index in keys if (cell := trimmed(row[index]))]
        if (
            len(named) < len(keys)
            and all(map(_TOTAL.search, named))
            and any(map(_TOTAL.search, cells))
        ):
            return True
        # An id on its own may be a row that was cut off, so a remark takes several words.
        if len(cells) == 1 and row[0].strip() and is_remark(cells[0]):
            self.source.warn(f"{shown(cells[0])} is skipped as a remark.", line)
            return True
        return False

    def where(self, keep: Iterable[object]) -> Table:
        """The table of the rows for which `keep` is true."""
        flags, part = list(keep), copy(self)
        part.rows, part.lines = list(compress(self.rows, flags)), list(compress(self.lines, flags))
        part._tidy = {}
        return part

    def rows_at(self, rows: Sequence[int]) -> Table:
        part = copy(self)
        part.rows, part.lines = [self.rows[at] for at in rows], [self.lines[at] for at in rows]
        part._tidy = {}
        return part

    def cells(self, index: int) -> list[str]:
        """Trimmed. The list is shared, and not to be changed."""
        if index not in self._tidy:
            self._tidy[index] = list(map(_Trimmed().__getitem__, map(itemgetter(index), self.rows)))
        return self._tidy[index]

    def notes(self, role: str) -> list[str]:
        """As `texts`, but empty without the column, and with no word on rivals."""
        return self.cells(self.roles[role][0]) if role in self.roles else [""] * len(self.rows)

    def texts(self, role: str) -> list[str]:
        if role not in self.roles:
            raise self.lacks(role)
        first, *rivals = self.roles[role]
        cells = self.cells(first)
        for rival in rivals:
            if cells != self.cells(rival):
                one, other = self.headings[first], self.headings[rival]
                remedy = "Rename one" if one == other else self.columns.how_to_settle(role)
                raise self.source.error(
                    f"the columns {shown(one)} and {shown(other)} could both be the {role}. "
                    f"{remedy}.",
                    self.header_line,
                )
        self._point_out_rivals(role, cells)
        return cells

    def rivals(self, role: str) -> list[int]:
        """The columns with a lesser claim to the role."""
        return [] if role in NOTES else self.columns.passed_over(self.own_headings, role)

    def settle(self, role: str) -> None:
        """Its rivals need no warning."""
        self._told.add(f"rivals for {role}")

    def warn_once(self, topic: str, message: str, line: int | None = None) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self.source.warn(message, line)

    def _point_out_rivals(self, role: str, cells: list[str]) -> None:
        rivals = [self.headings[at] for at in self.rivals(role) if cells != self.cells(at)]
        if role == "slot" and "rack" not in plain(self.heading(role)):
            rivals = [heading for heading in rivals if plain(heading) != "position"]
        if rivals:
            self.warn_once(
                f"rivals for {role}",
                f"the {role.replace('_', ' ')} is read from {shown(self.heading(role))}, not from "
                f"{listing(list(map(shown, rivals)))}. To change that, "
                f"{self.columns.how_to_choose(role, rivals[0])}.",
                self.header_line,
            )

    def values(self, role: str, convert: Callable[[str], _Value]) -> list[_Value | None]:
        """The column, with `convert` called once for each distinct text."""
        texts = self.texts(role)
        converted: dict[str, _Value] = {}
        bad: dict[str, str] = {}
        for text in set(texts):
            try:
                converted[text] = convert(text)
            except BadCellError as error:
                bad[text] = f"{self.columns.called(role.replace('_', ' '))} {error}"
        if bad:
            for text, line in zip(texts, self.lines, strict=True):
                if text in bad:
                    self.faults.add(self.source, line, role if text else f"no {role}", bad[text])
        return list(map(converted.get, texts))

    def floors(self) -> list[str | None]:
        """None where the cell is empty. An export's floor 1.0 is floor 1."""
        return self.values("floor", lambda text: without_zero_decimals(text) or None)

    def ids(self, role: str, *, may_be_empty: bool = False) -> list[str | None]:
        return self.values(role, lambda text: _id(text) if text or not may_be_empty else "")


def tables_with(name: str, tables: Sequence[Table], option: str) -> list[tuple[Table, int]]:
    """Those that have the column which an option names, and where. At least one must."""
    found = [(table, index) for table in tables if (index := table.column(name)) is not None]
    if not found:
        headings = dict.fromkeys(each for table in tables for _, each in table.named_columns())
        raise tables[0].source.error(
            f"there is no column {shown(name)} for {option}. {suggestion(name, headings)}",
            tables[0].header_line,
        )
    for table, index in found:
        table.note_use(index, option)
    return found


def without_zero_decimals(text: str) -> str:
    return _ZERO_DECIMALS.sub("", text)


def filled(text: str) -> str:
    if not text:
        raise BadCellError("is empty. Fill it in on every row, or remove the row.")
    return text


def is_remark(text: str) -> bool:
    return _REMARK.fullmatch(text) is not None


def _id(text: str) -> str:
    if "\n" in filled(text):
        raise BadCellError(f"{shown(text)} has a line break. Remove it, or close the quotation.")
    if _ROUNDED.fullmatch(text):
        raise BadCellError(
            f"{shown(text)} is a long id that a spreadsheet has rounded. "
            "Export again with the column formatted as text."
        )
    if _FAILED_FORMULA.fullmatch(text):
        raise BadCellError(f"is {text}, the result of a failed formula. Put the id there.")
    return text


def trimmed(cell: str) -> str:
    text = cell.strip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.strip(_INVISIBLE).strip())
    return guarded[1] if text[:1] == "=" and (guarded := _GUARDED.fullmatch(text)) else text


def _signature(row: Sequence[str]) -> tuple[str, ...]:
    return tuple(trimmed(cell).casefold() for cell in row if cell.strip())
