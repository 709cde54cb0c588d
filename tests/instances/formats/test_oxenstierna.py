import re
from pathlib import Path

import pytest

import bpc
from bpc.bench.cases import find_cases
from tests.support.floor_files import edit, save_all
from tests.support.paths import SHARED


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_all()


def test_a_wave_with_its_parent():
    floor = bpc.floor_plan(obstacles=[[(3, -3), (3, 5), (5, 5), (5, -3)]], depot=(0, 0), end=(8, 0))
    bins = [bpc.Location("2", 1, 4, "2"), bpc.Location("3", 7, 4, "3")]
    orders = [bpc.Order("1", {"2": 2, "3": 1}), bpc.Order("2", ["3"])]
    assert bpc.read("c3.json") == bpc.Instance(floor, bins, orders, name="c3", max_orders=2)
    assert bpc.read("c3.json", max_orders=1).max_orders == 1


def test_the_parent_may_be_named_and_is_no_instance():
    expected = bpc.read("c3.json")
    Path("tsplib_parent.json").rename("floor")
    assert bpc.read("c3.json", layout="floor") == expected
    with pytest.raises(bpc.InputError, match=r"Put tsplib_parent\.json beside it"):
        bpc.read("c3.json")
    with pytest.raises(bpc.InputError, match="this is a layout file"):
        bpc.read("floor")


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("c3.json", '["5"]', '["6"]', "3: ORDERS.2: the visit '6' is unknown"),
        ("c3.json", '"5": "3"', '"5": "9"', "5: VISIT_LOCATION_SECTION.5: the point '9' is"),
        ("c3.json", 'IES": 2', 'IES": 0', "1: CAPACITIES is 0"),
        ("c3.json", "ORDERS", "ODRERS", "1: ORDERS is missing"),
        ("tsplib_parent.json", "5, 6, 7", "6, 5, 7", "3: OBSTACLES.1: obstacle 1 crosses itself"),
        ("tsplib_parent.json", "[8, 0]", "[4, 0]", "1: LOCATION_COORD_SECTION.1: the end at"),
    ],
)
def test_errors_name_the_place(file, old, new, message):
    edit(file, old, new)
    with pytest.raises(bpc.InputError, match=re.escape(f"{file}:{message}")):
        bpc.read("c3.json")


@pytest.mark.skipif(not SHARED.exists(), reason="the public benchmarks are not in the project")
def test_all_published_waves_are_read_and_have_a_value():
    cases = find_cases([str(SHARED / "obstacles")], policy="optimal")
    assert [case.load().max_orders > 0 and case.reference.value > 0 for case in cases] == [
        True
    ] * 171
