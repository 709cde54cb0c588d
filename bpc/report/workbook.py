"""A table as an xlsx workbook. Its cells have types, so no id such as 007 or 2-9 is rewritten.

XlsxWriter takes eight times as long for this, and openpyxl longer than all the rest of a report.
"""

import io
import re
import zipfile
from collections.abc import Sequence
from functools import cache
from xml.sax.saxutils import escape

from bpc.report.spreadsheet import Rows

_SHEET_ROWS = 1_000_000
_CELL_BYTES = 2 * 32_767  # in UTF-16. Excel takes a workbook with a longer text for damaged.
# A workbook spells out control characters, and so also text that looks spelled out.
_UNSPELLED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_SCHEMAS = "http://schemas.openxmlformats.org"
_CELLS = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


def workbook_bytes(title: str, header: Sequence[str], rows: Rows) -> bytes:
    """As many sheets as the rows need. `title` is a plain word or two."""
    starts = range(0, max(1, len(rows)), _SHEET_ROWS)
    sheets = {
        f"worksheets/sheet{number}.xml": _sheet([header, *rows[start : start + _SHEET_ROWS]])
        for number, start in enumerate(starts, start=1)
    }
    names = "".join(
        f'<sheet name="{title} {number}" sheetId="{number}" r:id="rId{number}"/>'
        for number in range(1, len(sheets) + 1)
    )
    parts = {
        "[Content_Types].xml": _content_types(list(sheets)),
        "_rels/.rels": _links("officeDocument", ["xl/workbook.xml"]),
        "xl/workbook.xml": f'<workbook xmlns="{_CELLS}" xmlns:r="{_LINKS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{names}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _links("worksheet", list(sheets)),
        **{f"xl/{name}": sheet for name, sheet in sheets.items()},
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, xml in parts.items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}')
    return file.getvalue()


def _sheet(rows: Rows) -> str:
    cell = cache(_cell)
    data = "".join(
        f'<row r="{number}">{"".join(map(cell, row))}</row>' for number, row in enumerate(rows, 1)
    )
    return f'<worksheet xmlns="{_CELLS}">{_FROZEN_HEADER}<sheetData>{data}</sheetData></worksheet>'


def _cell(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "<c/>" if value is None else f"<c><v>{value}</v></c>"
    text = escape(_UNSPELLED.sub(lambda found: f"_x{ord(found[0]):04X}_", _fitted(value)))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _fitted(text: str) -> str:
    if len(units := text.encode("utf-16-le", "backslashreplace")) <= _CELL_BYTES:
        return units.decode("utf-16-le")
    return units[: _CELL_BYTES - 2].decode("utf-16-le", "ignore") + "…"


def _links(kind: str, targets: list[str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for number, target in enumerate(targets, start=1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _content_types(sheets: list[str]) -> str:
    kinds = {"workbook.xml": "sheet.main", **dict.fromkeys(sheets, "worksheet")}
    parts = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_KIND}.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    links = "application/vnd.openxmlformats-package.relationships+xml"
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{links}"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{parts}</Types>'
    )
