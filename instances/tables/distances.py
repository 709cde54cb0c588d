"""A floor from a square table of distances, with names in its first row and column."""

import re
from collections.abc import Sequence
from itertools import islice

from instances.errors import InputError, in_file, shown
from instances.floors.distance_table import DistanceTable
from instances.size_limits import TABLE_NODES
from instances.tables.columns import Columns, ranks_of
from instances.tables.faults import Faults
from instances.tables.numbers import Numbers
from instances.tables.sheet import HEAD_ROWS, Sheet
from instances.tables.sources import grid_in, read_content
from instances.tables.table import Table, is_remark, trimmed

_NO_WAY = {"", "-", "inf", "Inf", "infinity", "Infinity", "∞"}
_PLAIN = re.compile(r"[0-9]{1,7}(\.[0-9]+)?")
_SQUARE = "Make it square, with a row and a column for each node."

_Row = tuple[int, list[str]]
"""Its line, and its cells without the name."""


class _OneColumn(Columns):
    ranks = ranks_of({"distance": ()})


def read_distances(
    file: str, depot: object, end: object, decimal: str | None, code_page: str | None
) -> DistanceTable:
    """Errors about the depot and the end name no file."""
    sheet = grid_in(read_content(file), file, code_page, "distances", lambda rows: _header(rows)[0])
    start = _header(sheet.rows)[1]
    names = _names(sheet, start)
    rows = _rows(sheet, start, names)
    if end in (None, depot):
        _fill_other_half(sheet, rows)
    lengths = _lengths(sheet, rows, decimal)
    try:
        return DistanceTable([[*map(lengths.get, cells)] for _, cells in rows], names, depot, end)
    except InputError as error:
        match error.field:
            case ("distances", int(index)):
                raise sheet.source.error(error.message, rows[index][0]) from None
            case ("distances" | "names",):
                raise sheet.source.error(error.message, sheet.lines[start]) from None
        raise


def _header(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """How many of the rows it names, and its position: below any title."""
    firsts = {trimmed(row[0]) for row in rows if row} - {""}
    filled = islice(((at, row) for at, row in enumerate(rows) if any(row[1:])), HEAD_ROWS)
    named = ((len(firsts.intersection(map(trimmed, row[1:]))), at) for at, row in filled)
    return max(named, key=lambda each: each[0], default=(0, 0))


def _names(sheet: Sheet, start: int) -> list[str]:
    names = [*map(trimmed, sheet.rows[start][1:])] if sheet.rows else []
    while names and not names[-1]:
        names.pop()
    line, seen = sheet.lines[start] if sheet.rows else 1, set()
    with in_file(sheet.source.file):
        TABLE_NODES.check(len(names), line)
    for name in names or [""]:
        if not name or name in seen:
            fault = f"two columns are named {shown(name)}" if name else "a column has no name"
            remedy = "Name each node once in the first row, and once in the first column."
            raise sheet.source.error(f"{fault}. {remedy}", line)
        seen.add(name)
    return names


def _rows(sheet: Sheet, start: int, names: Sequence[str]) -> list[_Row]:
    """In the order of the columns."""
    rows, known, count = dict[str, _Row](), set(names), len(names)
    for row, line in zip(sheet.rows[start + 1 :], sheet.lines[start + 1 :], strict=True):
        name, *cells = [*map(trimmed, row)] or [""]
        if not any(cells) and name not in known and (not name or is_remark(name)):
            continue
        if not sheet.separator:  # a workbook leaves out empty cells at the end
            cells += [""] * (count - len(cells))
        while len(cells) > count and not cells[-1]:
            cells.pop()
        if len(cells) != count:
            fault = f"the row of {shown(name)} has {len(cells)} entries for {count} columns"
        elif name in rows:
            fault = f"{shown(name)} has a row in line {rows[name][0]} already"
        elif name not in known:
            fault = f"{shown(name)} has a row, but the first row names no such column"
        else:
            rows[name] = line, cells
            continue
        raise sheet.source.error(f"the table is not square: {fault}. {_SQUARE}", line)
    for name in names:
        if name not in rows:
            message = f"the table is not square: {shown(name)} has a column, but no row. {_SQUARE}"
            raise sheet.source.error(message, sheet.lines[start])
    return [rows[name] for name in names]


def _fill_other_half(sheet: Sheet, rows: Sequence[_Row]) -> None:
    """With nothing on one side of the diagonal, no tour could return."""
    table = [cells for _, cells in rows]
    has_below = any(any(cells[:at]) for at, cells in enumerate(table))
    if has_below != any(any(cells[at + 1 :]) for at, cells in enumerate(table)):
        sheet.source.warn("half of the table is empty, so each distance is taken both ways.")
        for at, cells in enumerate(table):
            cells[:] = [cell or other[at] for cell, other in zip(cells, table, strict=True)]


def _lengths(sheet: Sheet, rows: Sequence[_Row], decimal: str | None) -> dict[str, float | None]:
    """For each distinct text."""
    lines: dict[str, int] = {}
    for line, cells in sorted(rows, reverse=True):
        lines.update(dict.fromkeys(cells, line))
    texts = [text for text in lines if text not in _NO_WAY]
    is_point = decimal == "." or (decimal is None and sheet.separator == ",")
    if is_point and all(map(_PLAIN.fullmatch, texts)):  # as most large tables are
        return {text: float(text) for text in texts}
    heading = Sheet(sheet.source, [["distance"]], [1], sheet.separator, sheet.numbers)
    column = Table(heading, _OneColumn(), Faults())
    column.rows, column.lines = [[text] for text in texts], [lines[text] for text in texts]
    lengths = Numbers(column, decimal).coordinates("distance")
    column.faults.raise_any()
    return dict(zip(texts, lengths, strict=True))
