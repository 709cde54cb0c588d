"""CSV and TSV text, with whichever separator gives a header."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from instances.errors import in_file
from instances.files import lines_of
from instances.size_limits import CELLS, COLUMNS, ROWS
from instances.tables.columns import Columns
from instances.tables.faults import Source
from instances.tables.sheet import HEAD_ROWS, Header, Sheet, find_header

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)
_HEAD_SIZE = 50_000  # characters; below the csv module's limit for one cell

Merit = Callable[[Sequence[Sequence[str]]], int]


def recognises(text: str, columns: Columns) -> bool:
    return _separator(text, columns)[1].is_complete


def read_sheet(text: str, source: Source, columns: Columns) -> Sheet:
    return _counted_sheet(text, source, _separator(text, columns)[0])


def read_grid(text: str, source: Source, merit: Merit) -> Sheet:
    """Cells under no usual header, with the separator that gives them the most merit."""
    head = text[:_HEAD_SIZE]
    separator = max(_candidates(head), key=lambda each: merit(list(_head_rows(head, each))))
    sheet = _counted_sheet(text, source, separator)
    if _DECLARED.match(text):  # a spreadsheet shows no row for it
        return replace(sheet, rows=sheet.rows[1:], lines=sheet.lines[1:])
    return sheet


def _counted_sheet(text: str, source: Source, separator: str) -> Sheet:
    with in_file(source.file):
        ROWS.check(text.count("\n") - 1)
        CELLS.check(text.count(separator) + text.count("\n"))
        return _sheet(text, source, separator)


def _sheet(text: str, source: Source, separator: str) -> Sheet:
    reader = csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    lines, line = [], 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, rows, separator):
                raise csv.Error
            if len(row) > COLUMNS.most:
                COLUMNS.check(len(row), line)
            rows.append(row)
            lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        message = "a quotation mark opens a cell here and is not closed. Close or remove it."
        raise source.error(message, line) from None
    return Sheet(source, rows, lines, separator)


def _swallows_rows(row: list[str], above: list[list[str]], separator: str) -> bool:
    """Whether a cell of several lines holds the rows below it, not just a remark."""
    width = max(2, len(above[-1]) if above else 0)
    return any("\n" in cell and cell.count(separator) >= width - 1 for cell in row)


def _candidates(head: str) -> list[str]:
    declared = _DECLARED.match(head)
    # The declared one only wins a tie: a spreadsheet may have saved the file again with another.
    candidates = [declared[1]] if declared and declared[1] not in '" ' else []
    return candidates + sorted(_SEPARATORS, key=head.count, reverse=True)


def _head_rows(head: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)


def _separator(text: str, columns: Columns) -> tuple[str, Header]:
    head, headers = text[:_HEAD_SIZE], {}
    for separator in _candidates(head):
        wide = (row for row in _head_rows(head, separator) if len(row) > 1 and any(row))
        headers[separator] = find_header(islice(wide, HEAD_ROWS), columns)
    return max(headers.items(), key=lambda entry: entry[1].merit)
