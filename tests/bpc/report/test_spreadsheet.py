import io

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from bpc.report.spreadsheet import csv_text, text_cell
from bpc.report.workbook import workbook_bytes
from instances.tables.workbook import read_sheets

FORMULAS = ["=1+1", "+cmd", "@x", "-2+3", "\t=1", " =1", "\r=1", "=a\nb", "'quoted"]
OTHERS = ["007", "1.50", "4006381333931", "2-9", "TRUE", "#N/A", "$x$", "倉庫", "<b>", "a\x07"]


@pytest.mark.parametrize("id", FORMULAS)
def test_what_a_spreadsheet_would_run_is_marked(id):
    assert text_cell(id) == "'" + id


@pytest.mark.parametrize("id", OTHERS)
def test_other_ids_are_kept(id):
    assert text_cell(id) == id


def test_numbers_stay_numbers_and_no_separator_splits_an_id():
    table = csv_text(["id", "x"], [["-3", -3], ["a;=1", 1.5], ['"b"', None]])
    assert table == '\ufeffid,x\r\n\'-3,-3\r\n"a;=1",1.5\r\n"""b""",\r\n'


def test_a_workbook_holds_every_id_as_text_on_as_many_sheets_as_it_needs(monkeypatch):
    monkeypatch.setattr("bpc.report.workbook._SHEET_ROWS", 12)
    ids = [*FORMULAS, *OTHERS]
    data = workbook_bytes("Picks", ["id", "x"], [[id, -3] for id in ids])
    book = openpyxl.load_workbook(io.BytesIO(data))
    rows = [row for sheet in book for row in sheet.iter_rows(min_row=2)]
    assert len(book.worksheets) == 2
    assert [(unescape(id.value), id.data_type, x.value) for id, x in rows] == [
        (id, "s", -3) for id in ids
    ]


def test_a_cell_keeps_to_the_length_that_excel_allows():
    texts = ["a" * 32_767, "a" * 32_768, "📦" * 16_384, "a" + "📦" * 20_000]
    (sheet,) = read_sheets(workbook_bytes("Picks", ["id"], [[text] for text in texts]), "")
    cut = ["a" * 32_766 + "…", "📦" * 16_383 + "…", "a" + "📦" * 16_382 + "…"]
    assert [cell for (cell,) in sheet.rows[1:]] == [texts[0], *cut]


def test_text_that_looks_spelled_out_is_read_back():
    ids = ["a_x000D_", "_x005F_", "_x0041_x0042_", "a\x07", "x005F_"]
    (sheet,) = read_sheets(workbook_bytes("Picks", ids, []), "")
    assert sheet.rows == [ids]
