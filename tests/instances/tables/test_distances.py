import pytest
from openpyxl import Workbook

import bpc
from tests.support.floor_files import edit, read, refusal, save

pytestmark = pytest.mark.usefixtures("floor_files")
NAMES = ["Dock", "A-1", "B-1"]
TABLE = bpc.floor_plan([[0, 4.5, 10], [4.5, 0, 7], [11.5, None, 0]], names=NAMES, depot="Dock")


@pytest.mark.parametrize(
    "text",
    [
        ",Dock,A-1,B-1\nDock,0,4.5,10\nA-1,4.5,0,7\nB-1,11.5,-,0\n",
        "from/to,Dock,A-1,B-1,\nB-1,11.5,inf,,\n\nDock,,4.5,10,\nA-1,4.5,,7,\nMeasured in May\n",
        "Hall 2;by;Ann\n;Dock;A-1;B-1\nDock;0,0;4,5;10,0\nA-1;4,500;0,0;7,0\nB-1;11,5;;0,0\n",
    ],
)
def test_a_row_holds_the_ways_from_its_node(text):
    save("distances.csv", text)
    assert read("distances").layout == TABLE


def test_half_a_table_in_a_workbook_holds_both_ways(caplog):
    book = Workbook()
    for row in [None, *NAMES], ["Dock", 0], ["A-1", 1.125, 0], ["B-1", 3, 2]:
        book.active.append(row)
    book.save("distances.csv")
    full = [[0, 1.125, 3], [1.125, 0, 2], [3, 2, 0]]
    assert read("distances").layout == bpc.floor_plan(full, names=NAMES, depot="Dock")
    assert "each distance is taken both ways" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        (",0,7", ",0", "distances.csv:3: the table is not square: the row of 'A-1' has 2 entries"),
        ("B-1,11.5,-,0\n", "", "distances.csv:1: the table is not square: 'B-1' has a column"),
        ("B-1,11", "C-1,11", "distances.csv:4: the table is not square: 'C-1' has a row, but"),
        ("B-1,11", "A-1,11", "distances.csv:4: the table is not square: 'A-1' has a row in line 3"),
        ("A-1,B-1", "A-1,A-1", "distances.csv:1: two columns are named 'A-1'"),
        (",7", ",-7", "distances.csv:3: the distance from 'A-1' to 'B-1' is negative"),
        (",7", ",7 m", "distances.csv:3: the distance '7 m' is not a number"),
        ("11.5", "-", "bins.csv:3: bin 'B-1' of SKU 'pen' at node 'B-1' is in a dead end"),
        ("A-1", "A-2", "bins.csv:2: the bin 'A-1' is no node's name"),
    ],
)
def test_faults_name_their_line(old, new, start):
    edit("distances.csv", old, new)
    assert refusal("distances").startswith(start)
