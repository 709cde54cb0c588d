"""Fractions, units, and the fields that come back."""

import datetime

import pytest

from instances.paperwork import Lot, Row
from tests.support.tables import NAMED_AISLES, PLACES, export, left_out, lines_of, refusal


def test_fractions_are_exact_and_nothing_is_skipped(tmp_path, caplog):
    instance = export(tmp_path, "order;sku;qty\n1;rope;0,1\n1;nut;0\n1;rope;0,2\n")
    assert lines_of(instance) == {"1": {"rope": 0.3}}
    assert left_out(instance) == [(3, "1", "nut", "0")]
    assert caplog.messages[0].endswith("csv:3: this row is left out: the quantity to pick is 0.")
    assert "csv:2: no order line is left" in refusal(tmp_path, "order,sku,qty\n1,nut,0\n", PLACES)


def test_a_factor_converts_orders_and_stock(tmp_path, caplog):
    orders = "order,sku,qty,UOM,Conversion Factor\n1,nut,2,Bag,10\n1,nut,3,Each,1\n"
    instance = export(tmp_path, orders, "sku,x,y,stock,UOM\nnut,0,1,4,bag\n")
    assert (lines_of(instance), instance.locations[0].stock) == ({"1": {"nut": 23}}, 40)
    assert [(row.quantity, dict(row.fields)) for row in instance.paperwork.rows] == [
        (20, {"unit": "Each", "ordered": "2 Bag"}),
        (3, {"unit": "Each"}),
    ]
    assert not caplog.text


def test_without_a_factor_units_stay_apart(tmp_path, caplog):
    orders = "order,sku,qty,unit\n1,nut,2,Bag\n1,nut,3,pcs\n"
    instance = export(tmp_path, orders, "sku,x,y,unit\nnut,0,1,EA\nnut,3,1,Bag\n")
    assert (lines_of(instance), caplog.text) == ({"1": {"nut (Bag)": 2, "nut (EA)": 3}}, "")
    rows = export(tmp_path, orders).paperwork.rows
    assert [(row.quantity, dict(row.fields)["unit"]) for row in rows] == [(2, "Bag"), (3, "pcs")]
    assert "SKU 'nut' comes in 'Bag', 'pcs'" in caplog.text


def test_the_user_s_fields_come_back(tmp_path, caplog):
    orders = "Order No,Line,SKU,Description,Qty,Note\nS,10,nut,Nut M8,2,=1+1\nS,20,nut,Nut M8,3,\n"
    places = "sku,aisle,slot,Lot,Zone\nnut,B,2,L7,cold\n"
    layout = NAMED_AISLES + 'unit = "m"\nspeed = 50\nitem_time = 1\nshift_start = "06:30"'
    paperwork = export(tmp_path, orders, places, layout, carry=["note", "Zone"], speed=60).paperwork
    assert paperwork.rows == (
        Row("S", "nut", 2, 2, (("line", "10"), ("description", "Nut M8"), ("Note", "=1+1"))),
        Row("S", "nut", 3, 3, (("line", "20"), ("description", "Nut M8"))),
    )
    assert paperwork.lots == (Lot("nut", "B-2", None, (("lot", "L7"), ("Zone", "cold"))),)
    assert (paperwork.unit, paperwork.speed, paperwork.item_time) == ("m", 60, 1)
    assert (paperwork.aisle_names, paperwork.shift_start) == (("A", "B", "C"), datetime.time(6, 30))
    assert not caplog.text


@pytest.mark.parametrize(
    ("ordered", "stocked", "unit", "mixed"),
    [
        ("Bag,", "EA,1", "Bag", "'Bag', 'EA'"),
        ("EA,1", "Bag,", "EA", "'Bag', 'EA'"),
        ("Bag,5", "Carton,", None, "'Carton', 'Bag'"),
        ("Bag,5", "EA,", "EA", None),
        ("Pallet,5", "Carton,", "Carton", None),
    ],
)
def test_a_unit_without_a_factor(ordered, stocked, unit, mixed, tmp_path, caplog):
    orders = f"order,sku,qty,unit,factor\n1,nut,2,{ordered}\n"
    instance = export(tmp_path, orders, f"sku,x,y,stock,unit,factor\nnut,0,1,50,{stocked}\n")
    assert dict(instance.paperwork.rows[0].fields).get("unit") == unit
    assert [f"comes in {mixed}" in each for each in caplog.messages] == [True] * bool(mixed)
