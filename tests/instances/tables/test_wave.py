"""Tables as people save them give the clean instance, or a message that names the cause."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import bpc
from tests.support.paths import ROOT, SHARED
from tests.support.tables import LAYOUT, LOCATIONS, ORDERS, lines_of, read, refusal

CLEAN = bpc.Instance(
    bpc.Layout([0, 3, 6], [0, 20], (0, 0)),
    [
        bpc.Location("007", 0, 4.5, "A-1"),
        bpc.Location("Möhre", 3, 9, "B-2"),
        bpc.Location("Möhre", 6, 2, "C-1"),
    ],
    [bpc.Order("001", {"007": 2, "Möhre": 1}), bpc.Order("002", {"007": 3})],
    name="orders",
)
HABITS = {
    "clean": lambda text: text,
    "semicolon and decimal comma": lambda text: text.replace(",", ";").replace(".", ","),
    "declared separator": lambda text: "sep=^\n" + text.replace(",", "^"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars and padding": lambda text: text.replace(",", " | "),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>" ', text),
    "guarded zeros": lambda text: text.replace("007", '="007"'),
    "titles": lambda text: "Name: Monday; early, all zones\n\n,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "empty columns": lambda text: re.sub(r"(?m)^.+$", r",\g<0>,", text),
    "total": lambda text: text + "Grand Total,,\n",
    "footer": lambda text: text + "(3 rows affected)\n",
    "rule": lambda text: text.replace("\n", "\n---,---,---\n", 1),
    "header again": lambda text: text + "\ufeff" + text.partition("\n")[0].upper(),
    "decomposed accents": lambda text: text.replace("ö", "o\u0308", 1),
    "German": lambda text: text.replace("order,sku,quantity", "Auftrags-Nr.,ARTIKEL,Stück"),
    "units": lambda text: text.replace("sku,bin,x,y", "Item No,Location,X (m),y_m"),
}


@pytest.mark.parametrize("habit", HABITS)
def test_habits_of_saving_change_nothing(habit, tmp_path):
    assert read(tmp_path, HABITS[habit](ORDERS), HABITS[habit](LOCATIONS)) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_change_nothing(encoding, tmp_path):
    assert read(tmp_path, encoding=encoding) == CLEAN


def test_one_table_holds_orders_and_places(tmp_path):
    table = (
        ',order,sku,Coord,due\n0,1,a,"[0.5, 4]",x\n1,1,a,"[0.5, 4]",\n2,2,a,"(6; 2,5)",\n3,3,a,,\n'
    )
    instance = read(tmp_path, table, None)
    assert lines_of(instance) == {"1": {"a": 2}, "2": {"a": 1}, "3": {"a": 1}}
    assert [(each.x, each.y) for each in instance.locations] == [(0, 4), (6, 2.5)]


def test_totals_that_sum_every_numeric_column(tmp_path):
    orders = "day,order,sku,qty\nMon,001,007,2\nMon,001,Möhre,1\nMon,002,007,3\nTotal,4,,6\n"
    assert read(tmp_path, orders, LOCATIONS + "Summe:,,6,15.5\n") == CLEAN


def test_repeated_order_lines_add_up_with_a_warning(tmp_path, caplog):
    assert lines_of(read(tmp_path, ORDERS + "001,007,2\n"))["001"]["007"] == 4
    assert "orders.csv:5: this row repeats" in caplog.text


def test_a_repeated_location_does_not_double_its_stock(tmp_path, caplog):
    places = "sku,x,y,stock\n007,0,4,5\nMöhre,3,9,\n,6,1,0\n007,0,4,{}\n"
    assert [each.stock for each in read(tmp_path, ORDERS, places.format(5)).locations] == [5, None]
    assert "locations.csv:5: this row repeats" in caplog.text
    assert "another stock in line 2" in refusal(tmp_path, ORDERS, places.format(6))


def test_all_bad_rows_of_both_files_are_named(tmp_path):
    orders = ORDERS + "3,7,1\n,007,1\n4,007,-1\n5,007,2,5\n1.23457E+11,007,1\n6,007\n"
    orders += "7,a,1\n7,b,1\n7,c,1\n"
    lines = refusal(tmp_path, orders, LOCATIONS + "a,,300,1\nb,,0,21\nc,,1.5,1\n").splitlines()
    expected = [
        ("locations.csv:5", "294 from the nearest aisle"),
        ("locations.csv:6", "outside the layout"),
        ("locations.csv:7", "midway"),
        ("orders.csv:5", "If '007' is meant"),
        ("orders.csv:6", "the order is empty"),
        ("orders.csv:7", "a number of 0 or more"),
        ("orders.csv:8", "has 4 cells"),
        ("orders.csv:9", "rounded"),
        ("orders.csv:10", "the quantity is empty"),
        ("9 faults", "in all"),
    ]
    for line, (start, cause) in zip(lines, expected, strict=True):
        assert line.startswith(start)
        assert cause in line


def test_a_long_listing_is_capped(tmp_path):
    message = refusal(tmp_path, ORDERS + "9,007,many\n" * 500)
    assert len(message.splitlines()) == 12
    assert "Likewise 490 more: line 15, line 16" in message


@pytest.mark.parametrize(
    ("orders", "locations", "cause"),
    [
        (ORDERS, None, "orders.csv:1: the orders do not say where"),
        (LOCATIONS, ORDERS, "give the orders file first"),
        ("1,007,2\n", LOCATIONS, "orders.csv:1: there is no column for the sku"),
        ("order,sku\n", LOCATIONS, "no rows follow"),
        (ORDERS, "sku,x\n007,0\n", "locations.csv:1: there is no column for the y"),
        ("order,sku,qty,pcs\n1,007,1,2\n", LOCATIONS, "'qty' and 'pcs' could both be"),
        ('order,sku,note\n1,007,"a\n2,007,b\n', LOCATIONS, "orders.csv:2: a quotation mark"),
        (ORDERS + "3; 007; 2\n", LOCATIONS, "orders.csv:5: the sku is empty"),
        (ORDERS, LOCATIONS + "007,A-1,3,3\n", "at another point in line 2"),
    ],
)
def test_the_cause_is_named(orders, locations, cause, tmp_path):
    assert cause in refusal(tmp_path, orders, locations)


def test_columns_are_mapped_by_keyword_or_in_the_layout(tmp_path):
    orders = ORDERS.replace("order,sku", "Beleg,Ware")
    assert read(tmp_path, orders, columns={"order": "beleg", "sku": "Ware"}) == CLEAN
    layout = LAYOUT + '[columns]\norder = "Beleg"\nsku = "wrong"\n'
    assert read(tmp_path, orders, LOCATIONS, layout, columns={"sku": ["Ware", "sku"]}) == CLEAN
    assert "Did you mean 'quantity'?" in refusal(tmp_path, columns={"quantity": "quantty"})
    assert "set to be ignored" in refusal(tmp_path, columns={"sku": ""})
    assert "Did you mean 'order'?" in refusal(tmp_path, columns={"orders": "order"})


def test_a_column_that_may_be_the_quantity_is_pointed_out(tmp_path, caplog):
    orders = ORDERS.replace("quantity", "Cantidad")
    read(tmp_path, orders, columns={"quantity": ""})
    assert "Cantidad" not in caplog.text
    assert read(tmp_path, orders).orders[1].items == 1
    assert "'Cantidad', say --column quantity=" in caplog.text


@settings(max_examples=150, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.integers(0, 60), st.integers(0, 4), st.text('019,.;"\n -eE[]=\t²٣/', max_size=5))
def test_damage_gives_an_instance_or_an_error_with_the_file(tmp_path, at, gone, junk):
    table = "order,sku,qty,x,y,weight,date\n1,a,2,0.5,4,1.5,4/13/24\n2,b,1,3,9,2,4/13/24\n"
    at += 15
    try:
        outcome = read(tmp_path, table[:at] + junk + table[at + gone :], None, date="2024-04-13")
    except bpc.InputError as error:
        outcome = error
    assert isinstance(outcome, bpc.Instance) or outcome.file.endswith("orders.csv")


EXPORT = SHARED / "order_lines" / "df_lines.csv"


@pytest.mark.skipif(not EXPORT.exists(), reason="the order lines are not part of the project")
def test_a_real_export_reads_with_the_manual_s_layout(tmp_path):
    manual = (ROOT / "docs" / "own-files.md").read_text("utf-8")
    layout = tmp_path / "layout.toml"
    layout.write_text(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[-1])
    whole = bpc.read(EXPORT, layout=layout)
    assert (len(whole.orders), len(whole.locations)) == (3584, 1050)
    # Each rack face snaps to the alley that its bin is named after.
    assert all(whole.layout.aisles[11 - int(each.bin[1:3])] == each.x for each in whole.locations)
    assert len(bpc.read(EXPORT, layout=layout, date="2018-12-04").orders) == 387
