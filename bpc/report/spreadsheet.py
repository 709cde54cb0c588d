"""A table as CSV, in which a spreadsheet runs none of the text."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import chain

Rows = Sequence[Sequence[str | float | None]]

_FORMULA = re.compile(r"\s*[-=+@\uff0b\uff0d\uff1d\uff20]|['\t\r]")  # or our own mark


def text_cell(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def csv_text(header: Sequence[str], rows: Rows) -> str:
    page = io.StringIO()
    page.write("\ufeff")  # without the mark, Excel reads UTF-8 as the local code page
    plain, quoting = csv.writer(page), csv.writer(page, quoting=csv.QUOTE_NONNUMERIC)
    plain.writerow(header)
    texts = [cell for cell in set(chain.from_iterable(rows)) if isinstance(cell, str)]
    marked: dict[object, str] = {text: text_cell(text) for text in texts}
    # Some spreadsheets also split at these, unless they stand in quotes.
    splitting = {text for text in texts if ";" in text or "\t" in text}
    for row in rows:
        (plain if splitting.isdisjoint(row) else quoting).writerow(map(marked.get, row, row))
    return page.getvalue()
