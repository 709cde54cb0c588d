"""The sheets of an xlsx workbook, with each cell as the text that stands for it."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from typing import Any

from instances.errors import InputError, in_file
from instances.muting import muted
from instances.size_limits import CELLS, ROWS, UNPACKED_BYTES
from instances.tables.faults import Source
from instances.tables.sheet import Sheet

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PADDED = re.compile(r"0+([-/ ]0+)*")  # number formats for ids, such as 00000 or 00-000
_SPELLED = re.compile(r"(?:_x[0-9a-fA-F]{4}_)+")  # control characters, in UTF-16
# Strict Open XML has the same cells under other names of its namespaces.
_STRICT = re.compile(rb"(?<=[\"'])http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_SHARED_TEXTS = "sharedstrings.xml"


def recognises(data: bytes) -> bool:
    is_spreadsheet = b"xl/" in data or b"opendocument.spreadsheet" in data[:200]
    return data.startswith(_OLD_OFFICE) or (data.startswith(_ZIP) and is_spreadsheet)


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """The visible sheets. A formula gives its saved result, or else its own text."""
    try:
        # openpyxl warns of styles and extensions that it skips.
        with in_file(file), muted():
            with zipfile.ZipFile(
                io.BytesIO(data)
            ) as archive:  # which yields no more than it states
                UNPACKED_BYTES.check(sum(part.file_size for part in archive.infolist()))
                data = _for_openpyxl(archive) or data
            return _sheets(data, file)
    except (InputError, ImportError):
        raise
    except Exception:  # a damaged file fails anywhere in zipfile, the XML parser or openpyxl
        raise InputError(
            "this workbook is damaged, has a password, or is not in the xlsx format. "
            "Save it as xlsx or CSV without a password.",
            file,
        ) from None


def _for_openpyxl(archive: zipfile.ZipFile) -> bytes | None:
    """The workbook rewritten, if openpyxl would misread it.

    It knows no Strict Open XML. From shared texts it drops each "x005F_", after which a text that
    only looks spelled out could not be told from one that is.
    """
    names = archive.namelist()
    texts = [name for name in names if name.lower().endswith(_SHARED_TEXTS)]
    is_strict = "_rels/.rels" in names and _STRICT.search(archive.read("_rels/.rels"))
    if not is_strict and not any(b"x005F_" in archive.read(name) for name in texts):
        return None
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as rewritten:
        for name in dict.fromkeys(names):
            part = _STRICT.sub(_USUAL, archive.read(name)) if is_strict else archive.read(name)
            if name in texts:
                part = part.replace(b"x005F_", b"x005x005F_F_")  # of which it drops the middle
            rewritten.writestr(name, part)
    return file.getvalue()


def _sheets(data: bytes, file: str) -> list[Sheet]:
    sheets, row_count, cell_count = {}, 0, 0
    formulas: set[tuple[str, int, int]] = set()
    for title, cells in _cells(data, results=False):
        rows: list[list[str]] = []
        numbers: dict[str, Decimal] = {}
        for row in cells:
            ROWS.check(row_count := row_count + 1)
            CELLS.check(cell_count := cell_count + len(row))
            formulas.update((title, c.row, c.column) for c in row if c.data_type == "f")
            rows.append([_text(cell, numbers) for cell in row])
        sheets[title] = rows, numbers
    if formulas:  # openpyxl gives formulas or their results, never both
        for title, cells in _cells(data, results=True):
            rows, numbers = sheets[title]
            for cell in (cell for row in cells for cell in row):
                saved = cell.value is not None or cell.data_type == "str"
                if saved and (title, cell.row, cell.column) in formulas:
                    rows[cell.row - 1][cell.column - 1] = _text(cell, numbers)
    return [
        Sheet(Source(file, title), rows, range(1, len(rows) + 1), numbers=numbers)
        for title, (rows, numbers) in sheets.items()
    ]


def _cells(data: bytes, *, results: bool) -> Iterator[tuple[str, Any]]:
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results)) as book:
        sheets: list[Any] = book.worksheets
        for sheet in sheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some exporters state too few rows
                yield _decoded(sheet.title), sheet.iter_rows()


def _text(cell: Any, numbers: dict[str, Decimal]) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return _decoded(value) if "_x" in value else value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if number >= 10**15:  # a spreadsheet keeps 15 digits, so this is no longer a true id
        text = f"{number:.14E}"
    elif number >= 0 and number == number.to_integral_value():
        text = _padded(str(int(number)), cell.number_format or "")
    else:
        text = f"{number:f}"
    numbers[text] = number
    return text


def _decoded(text: str) -> str:
    """With its line breaks as a text file's are read."""

    def characters(spelled: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", spelled[0])).decode("utf-16-be", "replace")

    return re.sub("\r\n?", "\n", _SPELLED.sub(characters, text))


def _padded(digits: str, number_format: str) -> str:
    pattern = number_format.replace("\\", "").replace('"', "")
    if not _PADDED.fullmatch(pattern):
        return digits
    places = pattern.count("0")
    digits = digits.zfill(places)
    return digits[:-places] + pattern.replace("0", "{}").format(*digits[-places:])
