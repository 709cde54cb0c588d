"""Lots, the turn in which they leave, kept bins, and stock that cannot matter."""

import pytest

from tests.support.tables import LAYOUT, bins_of, export, left_out, refusal

ORDERS = "order,sku,qty\n1,milk,2\n"
TWO_BINS = "sku,bin,x,y\nmilk,P,0,1\nmilk,Q,6,9\n"


def dated(*cells):
    rows = (f"milk,B{at},0,{at},5,{cell}\n" for at, cell in enumerate(cells))
    return "sku,bin,x,y,stock,Since\n" + "".join(rows)


def test_lots_in_one_bin_add_up(tmp_path, caplog):
    places = "sku,bin,x,y,stock,Lot No.\nmilk,P,0,1,4,L9\nmilk,P,0,1,4,L10\nmilk,P,0,1,1.5,L2\n"
    (location,) = export(tmp_path, ORDERS, places).locations
    assert (location.stock, location.lots, caplog.text) == (9.5, (), "")
    instance = export(tmp_path, ORDERS, places, oldest_first="lot")
    assert instance.locations[0].lots == ((1, 1.5), (2, 4), (3, 4))
    assert [dict(lot.fields)["lot"] for lot in instance.paperwork.lots] == ["L2", "L9", "L10"]


@pytest.mark.parametrize(
    "cells",
    [
        ("2027-06-30", "2026-12-31", "2027-06-30"),
        ("1.2.2027", "30.1.2027", "01.02.2027"),
        ("2/1/2027", "1/30/2027", "2/1/2027"),
        ("01/2028", "11/2027", "1/2028"),
        ("2027-01-01 1:00 PM", "2027-01-01 9:00 AM", "2027-01-01 13:00"),
        ("10", "9.5", "10.0"),
        ("b", "A", "B"),
    ],
)
def test_turns_follow_dates_numbers_or_text(cells, tmp_path):
    locations = export(tmp_path, ORDERS, dated(*cells, ""), oldest_first="Since").locations
    assert [at.lots for at in locations] == [((2, 5),), ((1, 5),), ((2, 5),), ()]


def test_dates_that_give_no_turn(tmp_path):
    open_dates, by_date = dated("1/2/2027", "2/1/2027"), {"oldest_first": "Since"}
    assert 'date_order = "dmy"' in refusal(tmp_path, ORDERS, open_dates, **by_date)
    stated = export(tmp_path, ORDERS, open_dates, LAYOUT + 'date_order = "dmy"', **by_date)
    assert stated.locations[1].lots == ((1, 5),)
    assert "csv:3: 'soon' in 'Since'" in refusal(
        tmp_path, ORDERS, dated("2027-01-01", "soon"), **by_date
    )


def test_a_named_bin_is_kept_or_pointed_out(tmp_path, caplog):
    orders = "order,sku,qty,bin\n1,milk,2,Q\n1,milk,1,\n"
    kept = export(tmp_path, orders, TWO_BINS, keep_bins=True)
    assert kept.orders[0].kept_bins == (("milk", "Q", 2),)
    assert [row.kept_bin for row in kept.paperwork.rows] == ["Q", ""]
    assert not export(tmp_path, orders, TWO_BINS, keep_bins=False).orders[0].kept_bins
    assert not caplog.text
    export(tmp_path, orders, TWO_BINS)
    assert "csv:2: this line names the bin 'Q'" in caplog.text
    message = refusal(tmp_path, orders.replace("Q", "Z"), TWO_BINS, keep_bins=True)
    assert message.startswith("orders.csv:2: the line names the bin 'Z'")
    assert "no column for the bin" in refusal(tmp_path, ORDERS, TWO_BINS, keep_bins=True)


def test_one_table_keeps_its_places(tmp_path):
    instance = export(tmp_path, "order,sku,x,y\n1,a,0,1\n2,a,6,9\n", None, keep_bins=True)
    assert [order.kept_bins[0].bin for order in instance.orders] == ["x0/y1", "x6/y9"]


def test_lots_name_their_bins_as_the_instance_does(tmp_path):
    instance = export(tmp_path, ORDERS, "sku,x,y,lot\nmilk,0,1,L1\n")
    assert instance.paperwork.lots[0].bin == instance.locations[0].bin == "x0/y1"


def test_a_named_lot_that_is_not_kept_is_pointed_out(tmp_path, caplog):
    export(tmp_path, "order,sku,lot\n1,milk,L1\n", "sku,x,y,lot\nmilk,0,1,L2\nmilk,3,1,L1\n")
    assert "--column 'sku=sku+lot'" in caplog.text


def test_odd_stock_of_what_nobody_ordered_is_skipped(tmp_path, caplog):
    places = (
        "sku,bin,x,y,stock\nmilk,P,0,1,5\nmilk,Q,3,1,-1\na,R,0,1,-3\nb,S,0,1,many\nc,T,99,1,1\n"
    )
    instance = export(tmp_path, ORDERS, places)
    assert bins_of(instance) == [("milk", "P", 0, 1, 5), ("milk", "Q", 3, 1, 0)]
    assert [row[2] for row in left_out(instance)] == ["a", "b", "c"]
    assert "csv:3: the stock of SKU 'milk' is negative, and counts as 0" in caplog.text
    assert "csv:4: this row is left out (3 such in all): nobody ordered" in caplog.text
    assert "csv:5: the stock 'many'" in refusal(tmp_path, ORDERS + "1,b,1\n", places)
