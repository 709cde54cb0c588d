"""HappyChic's files: orders in boxes, on one-way arcs."""

import pytest

import bpc
from instances.floors.walkways import Walkway
from tests.support.paths import SAMPLES, SHARED

SAMPLE = SAMPLES / "happychic.txt"


def test_the_floor_the_orders_and_the_boxes_are_read():
    instance = bpc.read(SAMPLE)
    floor = instance.layout
    assert (floor.depot, floor.end, len(floor.walkways)) == ("0", "8", 12)
    assert floor.walkways[1] == Walkway("5", "1", 40, one_way=True)
    assert instance.locations[0] == bpc.Location("1", 20, 40, "B_01", node="3", sequence=3)
    assert instance.orders[1] == bpc.Order("8", {"2": 1, "3": 1, "4": 2}, 950, 80)
    assert instance.limits == {"max_orders": 2}
    sizes = {"1": (400, 10), "2": (100, 30), "3": (250, 10), "4": (300, 20), "5": (50, 5)}
    assert instance.boxes == bpc.Boxes(sizes, max_weight=1000, max_volume=60, most={"7": 3, "8": 2})


def test_a_foodmart_file_with_the_same_labels_has_no_boxes():
    assert bpc.read(SAMPLES / "briant.txt").boxes is None


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("yes)\n0", "yes)\n1", 12, "shared boxes are not supported"),
        ("Capacity\n2", "Capacity\n3", 8, "Give 2, for weight and volume"),
        ("1000 60", "1000 0", 10, "a box's volume is '0'"),
        ("3 2 250", "2 2 250", 17, "List each product once"),
        ("3 2 250", "3 9 250", 17, "not among the vertices"),
        ("3 2 250", "3 2 -250", 17, "its weight is negative"),
        ("4 4 300 20", "4 4 300 61", 25, "SKU '4' has a volume of 61, but a box takes only 60"),
        ("8 2 3 2", "8 1 3 2", 25, "fills at least 2 boxes, but may use only 1"),
        ("8 2 3 2", "8 2 3 6", 25, "not listed"),
        ("8 2 3 2", "7 2 3 2", 25, "two orders have the id '7'"),
        ("5 6 10", "5 6 -10", 39, "negative distance"),
        ("6 7 10", "7 5 10", 45, "closes a circle"),
        ("1 2 10", "5 2 10", 17, "do not lead there next after vertex 1"),
        ('8 0 0 "depotEnd"\n', "", 41, "if it is cut off"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, message, tmp_path):
    (file := tmp_path / "wave.txt").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(bpc.InputError, match=message) as caught:
        bpc.read(file)
    assert (caught.value.file, caught.value.line) == (str(file), line)


def test_a_published_file():
    file = SHARED / "happychic" / "instances" / "instance_0202_132576_Z2.txt.xz"
    if not file.exists():
        pytest.skip("the public benchmarks are not here")
    instance = bpc.read(file)
    assert sum(order.items for order in instance.orders) == 127
    assert (instance.max_orders, instance.boxes.max_volume) == (6, 92160)
