import pytest
from openpyxl import Workbook

from tests.support.floor_files import FLOOR_FILES, edit, read, refusal, save

pytestmark = pytest.mark.usefixtures("floor_files")


def test_lengths_directions_and_floors(caplog):
    floor = read("walkways").layout
    assert floor.walkways[:5] == (
        ("Dock", "(2, 0) on 0", 2, False),
        ("(2, 0) on 0", "Tür", 2, False),
        ("Tür", "(4, 2.5) on 0", 5, True),
        ("(4, 2.5) on 0", "B", 15, True),
        ("B", "C", 4, False),
    )
    assert (floor.depot, floor.end, floor.floors) == ("Dock", "(2, 0) on 0", ("0", "1"))
    assert not caplog.text


def test_as_a_german_spreadsheet_saves_them():
    expected = read("walkways")
    rows = FLOOR_FILES["walkways.csv"].partition("\n")[2].replace(",", ";").replace(".", ",")
    save("walkways.csv", "Halle 2\n\nVon;Nach;Länge (m);Einbahn\n" + rows.replace("yes", "WAHR"))
    save("nodes.csv", FLOOR_FILES["nodes.csv"].replace(",1\n", ",1.0\n") + "Summe,36,20,2\n")
    assert read("walkways") == expected


def test_as_two_sheets_of_a_workbook():
    expected, book = read("walkways"), Workbook()
    for name in "nodes.csv", "walkways.csv":
        sheet = book.create_sheet(name)
        for line in FLOOR_FILES[name].splitlines():
            sheet.append([float(c) if c[:1].isdigit() else c for c in line.split(",")])
        edit("walkways.toml", name, "floor.xlsx")
    book.save("floor.xlsx")
    assert read("walkways") == expected


def test_without_nodes_the_walkways_need_lengths():
    save("plain.toml", 'walkways = "walkways.csv"\ndepot = 1\n')
    save("walkways.csv", "from,to,length\n1,A-1,2\nA-1,B-1,3\n")
    assert [at.node for at in read("plain").locations] == ["A-1", "B-1", "B-1"]
    save("walkways.csv", "from,to\n1,A-1\n")
    assert refusal("plain").startswith("walkways.csv:1: there is no column for the length")


def test_a_column_that_may_be_the_direction_is_pointed_out(caplog):
    edit("walkways.csv", "one_way", "Direction")
    assert not any(way.one_way for way in read("walkways").layout.walkways)
    assert "all walkways lead both ways. If it is among 'Direction'" in caplog.text


@pytest.mark.parametrize(
    ("file", "old", "new", "start"),
    [
        ("walkways", "B,C", "B,D", "walkways.csv:4: an end of the walkway from 'B' to 'D' is at"),
        ("walkways", "B,20", "B,-2", "walkways.csv:3: the length of the walkway from 'Tür' to"),
        ("walkways", "12.5", "", "walkways.csv:6: the walkway from 'Tür' to 'Up' joins two"),
        ("walkways", "20,yes", "20,up", "walkways.csv:3: the one way is 'up'. Write yes"),
        ("walkways", "B,C", "B,", "walkways.csv:4: the 'to' node is empty"),
        ("walkways", "from,", "of,", "walkways.csv:1: there is no column for the 'from' node"),
        ("walkways", "12.5,no", "12.5,yes", "spots.csv:4: bin 'I-1' of SKU 'ink' at node '(8, 0)"),
        ("walkways", "Tür,Up,12.5,no\n", "", "spots.csv:4: bin 'I-1' of SKU 'ink' at node"),
        ("nodes", "C,0", "B,0", "nodes.csv:5: node 'B' is listed twice"),
        ("nodes", "24,0,1", "24,0,", "nodes.csv:7: node 'Far' has no floor"),
        ("nodes", "24", "far", "nodes.csv:7: the x 'far' is not a number"),
    ],
)
def test_faults_name_their_line(file, old, new, start):
    edit(f"{file}.csv", old, new)
    message = refusal("walkways")
    assert message.startswith(start)
    assert "\n" not in message
