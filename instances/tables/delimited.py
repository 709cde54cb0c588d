"""CSV and TSV text, with whichever separator gives a header."""

import csv
import io
import re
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


def recognises(text: str, columns: Columns) -> bool:
    return _separator(text, columns)[1].is_complete


def read_sheet(text: str, source: Source, columns: Columns) -> Sheet:
    separator, _ = _separator(text, columns)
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


def _separator(text: str, columns: Columns) -> tuple[str, Header]:
    head = text[:_HEAD_SIZE]
    declared = _DECLARED.match(head)
    # The declared one only wins a tie: a spreadsheet may have saved the file again with another.
    candidates = [declared[1]] if declared and declared[1] not in '" ' else []
    candidates += sorted(_SEPARATORS, key=head.count, reverse=True)
    headers = {}
    for separator in candidates:
        rows = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        wide = (row for row in rows if len(row) > 1 and any(row))
        headers[separator] = find_header(islice(wide, HEAD_ROWS), columns)
    return max(headers.items(), key=lambda entry: entry[1].merit)
