import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

import bpc
from instances.tables.workbook import read_sheets
from tests.support.tables import LAYOUT, lines_of

PLACES = [["sku", "x", "y", "weight"], ["00042", 0, 1.125, 1.125], [7, 3, 2, 1]]


def save(folder, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.value == 42):
            cell.number_format = "00000"
    book.save(folder / "wave.xlsx")
    (folder / "layout.toml").write_text(LAYOUT)
    return folder / "wave.xlsx"


def read(path, **keywords):
    return bpc.read(path, layout=path.with_name("layout.toml"), **keywords)


def test_two_sheets_keep_their_ids(tmp_path):
    day = datetime.datetime(2024, 4, 3, 9, 30)
    orders = [["Monday"], [], [None, "Order", "SKU", "Date"], [None, 1.0, 42, day]]
    orders += [[None, "=1+1", 7.0, day.date()], [None, 3, 7, datetime.date(2024, 3, 4)]]
    instance = read(save(tmp_path, Places=PLACES, Orders=orders), date="2024-04-03")
    assert lines_of(instance) == {"1": {"00042": 1}, "=1+1": {"7": 1}}
    assert instance.orders[0].weight == instance.locations[0].y == 1.125


def test_a_formula_gives_its_saved_result(tmp_path):
    path = save(tmp_path, Places=PLACES, Orders=[["order", "sku", "qty"], [1, 7, "=2*3"]])
    with pytest.raises(bpc.InputError, match=r"xlsx:2: sheet 'Orders': the quantity '=2\*3'"):
        read(path)
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part.replace(b"</f>", b"</f><v>6</v>"))
    assert lines_of(read(path)) == {"1": {"7": 6}}


def test_two_sheets_of_orders_are_not_chosen_between(tmp_path):
    orders = [["order", "sku"], [1, 7]]
    with pytest.raises(bpc.InputError, match="'Monday', 'Tuesday' could each hold the orders"):
        read(save(tmp_path, Places=PLACES, Monday=orders, Tuesday=orders))


def test_a_damaged_workbook(tmp_path):
    path = save(tmp_path, Places=PLACES)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(bpc.InputError, match=r"wave\.xlsx: this workbook is damaged"):
        read(path)


def as_excel_writes(text, *, strict=False):
    """A row with a shared text, a number and a date."""
    usual = "http://schemas.openxmlformats.org"
    cells, links = (
        f"http://purl.oclc.org/ooxml/{area}/{name}" if strict else f"{usual}/{area}/2006/{name}"
        for area, name in [("spreadsheetml", "main"), ("officeDocument", "relationships")]
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml"
    link = (
        f'<Relationships xmlns="{usual}/package/2006/relationships">'
        f'<Relationship Id="r" Type="{links}/{{}}" Target="{{}}"/></Relationships>'
    )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{usual}/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{kind}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}.sharedStrings+xml"/>'
        "</Types>",
        "_rels/.rels": link.format("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link.format("worksheet", "sheet.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{cells}" xmlns:r="{links}"'
        + ' conformance="strict"><workbookPr dateCompatibility="0"/' * strict
        + '><sheets><sheet name="Orders" sheetId="1" r:id="r"/></sheets></workbook>',
        "xl/sharedStrings.xml": f'<sst xmlns="{cells}"><si><t>{text}</t></si></sst>',
        "xl/sheet.xml": f'<worksheet xmlns="{cells}"><sheetData><row><c t="s"><v>0</v></c>'
        '<c><v>2.5</v></c><c t="d"><v>2024-04-03</v></c></row></sheetData></worksheet>',
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w") as book:
        for name, part in parts.items():
            book.writestr(name, part)
    return file.getvalue()


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("bolt", "bolt"),
        ("bolt_x000D_\n", "bolt\n"),
        ("M8_x0009__x00e4_", "M8\tä"),
        ("_xD83D__xDCE6_", "📦"),
        ("M8_x005F_x0040_", "M8_x0040_"),
        ("box005F_1 _x12_", "box005F_1 _x12_"),
    ],
)
def test_texts_as_excel_spells_them(written, meant, strict):
    (sheet,) = read_sheets(as_excel_writes(written, strict=strict), "wave.xlsx")
    assert sheet.rows == [[meant, "2.5", "2024-04-03"]]


def test_a_line_break_after_an_id_is_no_part_of_it(tmp_path):
    orders = [["order", "sku_x000D_"], ["a", "00042_x000D_\n"]]
    assert lines_of(read(save(tmp_path, Places=PLACES, Orders=orders))) == {"a": {"00042": 1}}
