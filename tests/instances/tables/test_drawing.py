import pytest
from openpyxl import Workbook

from tests.support.floor_files import FLOOR_FILES, edit, read, refusal, save

pytestmark = pytest.mark.usefixtures("floor_files")
PLAN = FLOOR_FILES["plan.csv"]


def test_cells_become_nodes_and_racks(caplog):
    instance = read("grid")
    floor = instance.layout
    assert [(at.node, at.x, at.y) for at in instance.locations[:2]] == [
        ("B2", 1.5, 3),
        ("E2", 6, 3),
    ]
    assert (floor.depot, floor.end, len(floor.nodes)) == ("A4", "F4", 12)
    assert [way.length for way in floor.walkways] == [1.5] * 11
    spans = (-0.75, 0.75), (2.25, 5.25), (6.75, 8.25)
    assert floor.racks == tuple((left, 0.75, right, 5.25) for left, right in spans)
    assert not caplog.text


@pytest.mark.parametrize("name", ["plan.csv", "plan.txt", "plan.xlsx"])
def test_a_drawing_is_a_layout_by_itself(name):
    edit("grid.toml", "1.5", "1")
    expected, book = read("grid"), Workbook()
    book.active.append(["A note."])
    sheet = book.create_sheet()
    for line in PLAN.splitlines():
        sheet.append(line.split(","))
    book.save("plan.xlsx")
    save("plan.csv", "sep=;\n" + PLAN.replace(",", "; ").replace("DEPOT", "Depot"))
    save("plan.txt", PLAN.replace(",", "\t"))
    assert read("grid", layout=name) == expected


@pytest.mark.parametrize("depot", ['"A-1"', '"B2"', "[1.5, 3]"])
def test_the_layout_file_may_start_tours_elsewhere(depot):
    edit("grid.toml", '"DEPOT"', f'{depot}\nend = "DEPOT"')
    floor = read("grid").layout
    assert (floor.depot, floor.end) == ("B2", "A4")


def test_the_last_bin_of_a_rack_faces_the_aisle(caplog):
    save("plan.csv", "DEPOT,.,.,.\n.,A-1,#,.\n.,#,#,.\n.,#,B-1,.\n.,.,.,.\n")
    assert [at.node for at in read("grid").locations[:2]] == ["A2", "D4"]
    assert not caplog.text


def test_a_bin_between_two_aisles_is_pointed_out_unless_its_cell_is_given(caplog):
    save("plan.csv", "DEPOT,.,.,#\n.,#,.,B-1\n.,A-1,.,#\n")
    assert read("grid").locations[0].node == "A3"
    assert "bins.csv:2: bin 'A-1' is picked from cell A3, but C3 lies beside it too" in caplog.text
    caplog.clear()
    save("bins.csv", "sku,bin,node\nmug,A-1,C3\npen,B-1,\nink,B-1,\n")
    assert (read("grid").locations[0].node, caplog.text) == ("C3", "")


@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        ("DEPOT", ".", "plan.csv:1: no cell is the DEPOT"),
        ("END", "depot", "plan.csv:4: the cells A4 and F4 are both the DEPOT"),
        (".,.,END", ".,#,END", "plan.csv:4: the END in cell F4 cannot be reached"),
        ("A-1", "A-7", "bins.csv:2: the bin 'A-1' is not in plan.csv"),
        ("A-1,.", "A-1,#", "bins.csv:2: the bin 'A-1' in cell A2 of plan.csv cannot be reached"),
        ("B-1\n#,.", "B-1\n#,", "bins.csv:2: the bin 'A-1' in cell A2 of plan.csv cannot be"),
        (PLAN, "DEPOT,#,.", "plan.csv:1: no two walkable cells share a side"),
        (PLAN, "from,to\na,b", "plan.csv:1: this is no drawing of a floor"),
    ],
)
def test_faults_name_their_line(old, new, start):
    edit("plan.csv", old, new)
    assert refusal("grid", layout="plan.csv").startswith(start)
