import pytest

import bpc
from tests.support.tables import LAYOUT, LOCATIONS, ORDERS, read, refusal

SLOTS = "slots = { count = 8, spacing = 1.5, first = 1, sides = 2 }\n"


def test_the_short_form_and_the_optional_keys(tmp_path):
    layout = (
        "Aisles = { count = 3, spacing = 3 }\n"
        "cross-aisles = { count = 3, spacing = 10.1, first = 0.1 }\n"
        "depot = [0, -1]\ndepot_distances = [2, 4, 7]\nend_depots = [[6, 0.1]]\n"
        "capacity = 9\nmax_orders = 2\n"
    )
    instance = read(tmp_path, layout=layout, max_orders=5)
    assert instance.layout == bpc.Layout(
        [0, 3, 6], [0.1, 10.2, 20.3], (0, -1), [2, 4, 7], [(6, 0.1)]
    )
    assert instance.limits == {"capacity": 9, "max_orders": 5}


@pytest.mark.parametrize(
    ("names", "aisles"), [("", ("01", "3")), ('aisle_names = ["A11", "A10", "A09"]', ("a11", "A9"))]
)
def test_aisle_and_slot_give_the_point(names, aisles, tmp_path):
    places = "sku,aisle,slot,stock\n007,{0},1,4\n007,{0},2,4\nMöhre,{1},07,1\n".format(*aisles)
    locations = read(tmp_path, ORDERS, places, LAYOUT + SLOTS + names).locations
    assert [(each.x, each.y) for each in locations] == [(0, 1), (0, 1), (6, 5.5)]


def test_aisles_and_slots_that_the_layout_lacks(tmp_path):
    places = "sku,aisle,slot\n007,0,1\nMöhre,1,9\n"
    assert "does not say where those lie" in refusal(tmp_path, ORDERS, places)
    message = refusal(tmp_path, ORDERS, places, LAYOUT + SLOTS)
    assert "locations.csv:2: the aisle '0' is not a number from 1 to 3" in message
    assert "locations.csv:3: the slot '9' is not a number from 1 to 8" in message


def test_a_missing_aisle_is_not_snapped_away(tmp_path):
    places = LOCATIONS + "far,,9,1\n"
    assert "x = 9 is 3 from the nearest aisle" in refusal(tmp_path, ORDERS + "3,far,1\n", places)
    assert read(tmp_path, ORDERS, places, LAYOUT + "max_snap = 3").locations[-1].x == 6


@pytest.mark.parametrize(
    ("layout", "start"),
    [
        (LAYOUT + "capacty = 3", "4: the key 'capacty' is unknown. Did you mean 'capacity'?"),
        (LAYOUT + "capacity = 2,5", "4: the layout is not valid TOML"),
        (LAYOUT + "max_items = 0", "4: max_items is 0"),
        (LAYOUT + "slots = 4", "4: slots is 4"),
        (LAYOUT + "aisle_names = ['a', 'A', 'b']", "4: aisle_names needs 3 different names"),
        (LAYOUT + "[columns]\nsku = 'a'\nfoo = 'b'", "6: no column can have the role 'foo'"),
        (LAYOUT + "decimal = 'comma'", "4: decimal is 'comma'"),
        (LAYOUT.replace("[0, 20]", "[20, 0]"), "2: cross_aisles must increase"),
        (LAYOUT.replace("depot = [0, 0]", ""), "1: the key 'depot' is missing"),
    ],
)
def test_faults_name_their_line(layout, start, tmp_path):
    assert refusal(tmp_path, layout=layout).startswith(f"layout.toml:{start}")
