import pytest
from openpyxl import Workbook

import bpc
from bpc.comparison.current import read_current

WAVE = bpc.Instance(
    bpc.Layout([0], [0, 9], (0, 0)),
    [bpc.Location("a", 0, 1)],
    [bpc.Order(id, ["a"]) for id in ("007", "=1+1", "Köln")],
    capacity=2,
)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("order,batch\n007,x\n=1+1,y\nKöln,x\n", "utf-8"),
        ("Plan, Monday\n\nTour-Nr;Auftrag\n1;007\n1;007\n\n2;=1+1\n1;Köln\n", "cp1252"),
        ("CART\tOrder ID\tBatch no\n1\t007\t1\n1\t=1+1\t2\n1\tKöln\t1\n", "utf-16"),
    ],
)
def test_tables_as_people_save_them(text, encoding, tmp_path):
    (file := tmp_path / "plan.csv").write_text(text, encoding)
    assert read_current(WAVE, file).batches == [(0, 2), (1,)]


def test_a_workbook(tmp_path):
    book = Workbook()
    sheet = book.create_sheet("Plan")
    for row in ("order", "batch"), ("007", 1), ("=1+1", 2), ("Köln", 1):
        sheet.append(row)
    book.save(file := tmp_path / "plan.xlsx")
    assert read_current(WAVE, file).batches == [(0, 2), (1,)]


def test_our_own_pick_lists(tmp_path):
    bpc.write_report(WAVE, bpc.solve(WAVE, method="fcfs"), tmp_path)
    for name in "pick-lists.csv", "pick-lists.xlsx":
        plan = read_current(WAVE, tmp_path / name)
        assert [batch.orders for batch in plan.batches] == [("007", "=1+1"), ("Köln",)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("007,1\n=1+1,2\n", "csv:1: there are no columns for order and batch"),
        ("order,batch,batch id\n007,1,2\n", "csv:1: the columns 'batch', 'batch id' could"),
        ("order,batch\n7,1\nKöln,\n", "(?s)csv:2: order '7' is not in.*csv:3: the batch is empty"),
        ("order,batch\n007,1\n007,2\n", "csv:3: order '007' is in batch '2', but line 2"),
        ("order,batch\n007,x\n=1+1,x\nKöln,x\n", "csv:2: batch 'x' has 3 items"),
        ("order,batch\n007,1\n=1+1,1\n", "csv: these orders have no batch: 'Köln'"),
    ],
)
def test_faults_name_their_line(text, message, tmp_path):
    (file := tmp_path / "plan.csv").write_text(text, "utf-8")
    with pytest.raises(bpc.InputError, match=message):
        read_current(WAVE, file)


def test_orders_of_other_days_are_left_out(tmp_path, caplog):
    text = "order,batch\n007,1\nold,1\nolder,\n=1+1,1\nKöln,2\n"
    (file := tmp_path / "plan.csv").write_text(text, "utf-8")
    assert read_current(WAVE, file).batches == [(0, 1), (2,)]
    assert "csv:3: orders that are not in the wave are left out: 'old', 'older'" in caplog.text


def test_the_parts_of_a_split_order_go_alone(tmp_path, caplog):
    orders = [bpc.Order(id, ["a"]) for id in ("x", "big/1", "big/2")]
    wave = bpc.Instance(WAVE.layout, WAVE.locations, orders, capacity=2)
    (file := tmp_path / "plan.csv").write_text("order,batch\nx,1\nbig,1\nbig,2\n")
    assert read_current(wave, file).batches == [(0,), (1,), (2,)]
    assert "order 'big' is split" in caplog.text
