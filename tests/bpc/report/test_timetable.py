from dataclasses import replace

import pytest

import bpc
from bpc.plans.result import Delivery, Wait
from tests.support.reports import csv_rows, page, return_trips, words


def timed():
    """Three tours of 8, 10 and 12, at a length a minute and a minute an item."""
    instance, plan = return_trips(["a", "<b>", "c"])
    orders = [replace(o, due=due) for o, due in zip(instance.orders, (30, 9, 30), strict=True)]
    times = (2, 0, 9), (1, 13, 24), (1, 0, 13)
    batches = [
        replace(batch, picker=picker, start=start, end=end)
        for batch, (picker, start, end) in zip(plan.batches, times, strict=True)
    ]
    shift = bpc.Shift(2, 0, 1, 1)
    return replace(instance, orders=orders), replace(
        plan, batches=tuple(batches), shift=shift, tardiness=15
    )


def test_the_lists_go_picker_by_picker_and_the_report_has_a_gantt_chart(tmp_path):
    instance, plan = timed()
    bpc.check(instance, plan)
    bpc.write_report(instance, plan, tmp_path)
    assert [(row[0], *row[-3:]) for row in csv_rows(tmp_path)] == [
        ("batch", "picker", "start", "end"),
        ("3", "1", "0", "13"),
        ("2", "1", "13", "24"),
        ("1", "2", "0", "9"),
    ]
    headings = [words(h1) for h1 in page(tmp_path / "pick-lists.html").iter("h1")]
    assert headings == ["Picker 1: batch 3", "Picker 1: batch 2", "Picker 2: batch 1"]
    report = words(page(tmp_path / "report.html"))
    for part in "Tardiness 15 min", "Picker 2", "With a late order", "Late orders <b> 15 min":
        assert part in report
    assert "Least tardiness" not in report


def test_with_a_fleet_the_trips_are_late_and_not_the_batches():
    instance, plan = timed()
    trips = (Delivery(1, ("a", "<b>", "c"), 24, (25, 26, 27), 30),)
    plan = replace(plan, fleet=bpc.Fleet(1), deliveries=trips)
    (axes,) = bpc.plot.gantt(instance, plan).axes
    rows = [label.get_text() for label in axes.get_yticklabels()]
    assert rows == ["Picker 1", "Picker 2", "Vehicle 1"]
    late = next(bars for bars in axes.collections if bars.get_label() == "With a late order")
    assert late.get_paths()[0].get_extents().intervalx.tolist() == [24, 30]
    with pytest.raises(bpc.InputError, match="no pickers and times"):
        bpc.plot.gantt(*return_trips(["a"]))


def test_a_wait_is_listed_with_its_minute_and_the_stop_before_it(tmp_path):
    instance, plan = timed()
    batch = replace(plan.batches[1], waits=(Wait((-3, 0), 3, 2), Wait((-3, 0), 7, 1)))
    plan = replace(plan, batches=(plan.batches[0], batch, plan.batches[2]), blocking="exclusive")
    bpc.write_report(instance, plan, tmp_path)
    lists = words(page(tmp_path / "pick-lists.html"))
    assert "Wait 2 min at -3, 0, from 16 min, before the first stop." in lists
    assert "Wait 1 min at -3, 0, from 23 min, after stop 1." in lists


def test_a_proof_under_a_rule_names_the_rule(tmp_path):
    instance, plan = timed()
    bpc.write_report(instance, replace(plan, policy="return", tardiness_bound=15), tmp_path)
    assert "no schedule under the routing policy return" in words(page(tmp_path / "report.html"))
