"""What an export says beyond the problem comes back in the lists and the report."""

import datetime
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import bpc
from bpc.report.barcodes import barcode_svg
from bpc.report.summary import shortage_summary
from instances.paperwork import LeftOut, Lot, Row
from tests.support.paperwork import LOTS, ROWS, with_paperwork
from tests.support.plans import small_instance, small_plan
from tests.support.reports import ODD_IDS, csv_rows, page, return_trips, text, words


def test_each_line_names_its_row_and_its_lot(tmp_path):
    bpc.write_report(with_paperwork(rows=ROWS, lots=LOTS), small_plan(), tmp_path)
    rows = csv_rows(tmp_path)
    assert [",".join(row) for row in rows] == [
        "batch,stop,bin,x,y,sku,quantity,order,box,"
        "description,unit,ordered,lot,line,input_row,Carrier",
        "1,1,A4,0,4,bolt,1,a,1,,,0.5 Pair,,10,2,",
        "1,2,B8,3,8,nut,1,a,1,Hex nut,EA,,,30,4,",
        "1,2,B8,3,8,nut,1,a,1,Hex nut,EA,,,20,3,",
        "1,3,B2,3,2,nut,1,a,1,Hex nut,EA,,old,20,3,",
        "2,1,B2,3,2,nut,1,b,1,Hex nut,EA,,new,10,5,DHL",
        "2,2,C1,7.1,0.3,gear,1,c,2,Gear,,,,,7,",
    ]
    sheet = load_workbook(tmp_path / "pick-lists.xlsx").active
    assert [["" if cell is None else str(cell) for cell in row] for row in sheet.values] == rows
    _, second = page(tmp_path / "pick-lists.html").iter("section")
    assert [*map(words, second.iter("tr"))] == [
        "Batch 2 Stop Bin SKU Quantity Order Box Short by",
        "1 B2 nut Hex nut Lot new Carrier: DHL 1 EA b line 10 · row 5 1",
        "2 C1 gear Gear 1 c row 7 2",
    ]


def test_no_field_hides_another(tmp_path):
    rows = (Row("c", "gear", 1, 2, (("lot", "x"), ("Batch", "7"), ("Origin", "DE"))),)
    lots = (Lot("gear", "C1", None, (("lot", "y"), ("Origin", "PL"))),)
    bpc.write_report(with_paperwork(rows=rows, lots=lots), small_plan(), tmp_path)
    header, *_, last = csv_rows(tmp_path)
    assert dict(zip(header[9:], last[9:], strict=True)) == {
        "lot": "y",
        "input_row": "2",
        "carried Batch": "7",
        "Origin": "DE",
        "ordered lot": "x",
        "Origin of the stock": "PL",
    }


def test_carried_text_stays_text(tmp_path):
    roles = dict.fromkeys(["description", "unit", "ordered", "lot", "line"], "<u>")
    fields = (*roles.items(), *((id, id) for id in ODD_IDS))
    instance = with_paperwork(
        rows=(Row("c", "gear", 1, 2, fields),),
        left_out=(LeftOut("<u>", 3, "=1+1", "<u>", "<u>", "<u>"),),
        aisle_names=("<u>", "B", "C"),
        unit="<u>",
        speed=1,
    )
    instance = replace(instance, orders=[replace(each, group="<u>") for each in instance.orders])
    bpc.write_report(instance, small_plan(), tmp_path, fcfs=small_plan())
    header, *_, last = csv_rows(tmp_path)
    marked = ["'=1+1", "'+cmd", "'@x", "'-2+3", *ODD_IDS[4:]]
    assert header[-len(marked) :] == last[-len(marked) :] == marked
    first, *_, last = load_workbook(tmp_path / "pick-lists.xlsx").active.rows
    for cells in first[-len(marked) :], last[-len(marked) :]:
        assert [(cell.value, cell.data_type) for cell in cells] == [(id, "s") for id in ODD_IDS]
    lists, report = page(tmp_path / "pick-lists.html"), page(tmp_path / "report.html")
    assert {f"{id}: {id}" for id in ODD_IDS} <= {*map(text, lists.iter("small"))}
    assert [*lists.iter("u"), *report.iter("u")] == []
    assert ",'=1+1," in (tmp_path / "exceptions.csv").read_text("utf-8-sig")


def test_a_list_has_its_wave_group_aisles_and_barcodes(tmp_path):
    instance = with_paperwork(aisle_names=("A", "B", "C"), date=datetime.date(2027, 3, 1), unit="m")
    orders = [replace(each, group="cold" * (each.id != "a")) for each in instance.orders]
    bpc.write_report(replace(instance, orders=orders, name="Early"), small_plan(), tmp_path)
    lists = page(tmp_path / "pick-lists.html")
    first, second = map(words, lists.iter("section"))
    assert "Early · 2027-03-01 Group: cold 2 orders · 2 picks · 2 items · length 17.8 m" in second
    assert "Group" not in first
    assert [row[-1] for row in csv_rows(tmp_path)] == ["group", "", "", "", "cold", "cold"]
    assert words(lists.find(".//g[@class='ruler aisles']")) == "A B C"
    html = (tmp_path / "pick-lists.html").read_text("utf-8")
    places = [html.index(barcode_svg(id)) for id in "1a2bc"]
    assert places == sorted(places)


def test_what_is_left_out_is_listed_until_nothing_is(tmp_path):
    filtered = [LeftOut("orders.csv", line, "x", "nut", "1", "closed") for line in range(2, 302)]
    short = LeftOut("orders.csv", 302, "d", "cap", "0.5", "short")
    bpc.write_report(with_paperwork(left_out=(*filtered, short)), small_plan(), tmp_path)
    header, *rows = (tmp_path / "exceptions.csv").read_text("utf-8-sig").splitlines()
    assert header == "file,input_row,order,sku,quantity,reason"
    assert (len(rows), rows[-1]) == (301, "orders.csv,302,d,cap,0.5,short")
    report = words(page(tmp_path / "report.html"))
    assert "Why Where d cap 0.5 short orders.csv, row 302 x nut" in report
    assert "301 rows. These are 200 of them" in report
    bpc.write_report(with_paperwork(), small_plan(), tmp_path)
    assert not (tmp_path / "exceptions.csv").exists()
    assert "Left out" not in words(page(tmp_path / "report.html"))


def test_the_report_opens_with_distance_hours_and_saving(tmp_path):
    instance = with_paperwork(unit="m", speed=0.5, setup_time=3, item_time=0.5)
    plan = replace(
        small_plan(), trace=(bpc.Progress(0, 45.8, None, 0), bpc.Progress(1, 45.8, 40, 1))
    )
    longer = replace(
        plan, cost=57.25, batches=(replace(plan.batches[0], length=39.45), plan.batches[1])
    )
    bpc.write_report(instance, plan, tmp_path, fcfs=longer)
    report = page(tmp_path / "report.html")
    assert words(report.find(".//dl")) == (
        "Distance 45.8 m Hours of work 1 h 41 min Saved against first come, first served 20.00%"
    )
    assert "57.25 m in 2 batches. This plan walks 11.45 m less and takes 23 min less." in words(
        report
    )
    assert "Convergence" not in words(report)
    bpc.write_report(small_instance(), longer, tmp_path, fcfs=plan)
    lead = words(page(tmp_path / "report.html").find(".//dl"))
    assert lead == "Distance 57.25 Longer than first come, first served 25.00%"
    with pytest.raises(bpc.InputError, match="has no order 'z'"):
        bpc.write_report(instance, plan, tmp_path, fcfs=return_trips(["z"])[1])


def test_a_shift_with_a_start_has_clock_times_and_its_lots_leave_in_time(tmp_path):
    first, second = small_plan().batches
    batches = (
        replace(first, picker=1, start=20, end=45),
        replace(second, picker=2, start=0, end=9.6),
    )
    plan = replace(small_plan(), batches=batches, shift=bpc.Shift(2))
    start = datetime.datetime(2027, 3, 1, 23, 30)
    bpc.write_report(with_paperwork(lots=LOTS[:2], shift_start=start), plan, tmp_path)
    header, _, _, late, early, _ = (row[-5:] for row in csv_rows(tmp_path))
    assert header == ["start", "end", "lot", "start_time", "end_time"]
    assert late == ["20", "45", "new", "23:50", "00:15 +1 d"]
    assert early == ["0", "9.6", "old", "23:30", "23:40"]
    assert "2027-03-01 From 23:30 to 23:40 2 orders" in words(page(tmp_path / "pick-lists.html"))
    report = words(page(tmp_path / "report.html"))
    for part in "Hours of work 35 min", "Picking ends at 00:15 +1 d", "23:30 23:35 23:40":
        assert part in report


def test_a_shortage_names_its_orders_and_the_way_on():
    assert shortage_summary(small_instance(nuts_in_front=1.9)).splitlines() == [
        "Orders 'a', 'b' want SKU 'nut': 4 ordered, 3.9 in stock.",
        "Correct the stock, or take those lines out of the orders.",
    ]
    order = bpc.Order("a", {"nut": 3}, kept_bins=[("nut", "B2", 3)])
    lack, _, remedy = shortage_summary(replace(with_paperwork(), orders=[order])).splitlines()
    assert lack == "Order 'a' wants SKU 'nut' from bin 'B2': 3 ordered, 2 in stock."
    assert "--shortage hold" in remedy
    assert "--shortage partial" in remedy
