import json
from dataclasses import replace

import pytest

import bpc
from bpc.plans.result import Delivery, Wait
from tests.support.plans import small_instance, small_plan

SHIFT = bpc.Shift(2, setup_time=1, item_time=0.5, speed=10)
DUE = replace(
    small_instance(),
    orders=[
        replace(order, due=due, customer=(3, 4))
        for order, due in zip(small_instance().orders, (5, 9, 20), strict=True)
    ],
)


def timed(second=None, **changes):
    """The tours are 28 and 17.8 long, with 4 and 2 items."""
    first, other = small_plan().batches
    batches = (
        replace(first, picker=1, start=0, end=5.8),
        replace(other, **{"picker": 1, "start": 5.8, "end": 9.58} | (second or {})),
    )
    return replace(small_plan(), batches=batches, **{"shift": SHIFT, "tardiness": 1.38} | changes)


def test_a_sound_timetable_passes():
    bpc.check(DUE, timed())
    bpc.check(DUE, timed(work_time=9.58, work_time_bound=9.58))
    bpc.check(DUE, timed({"picker": 2, "start": 1, "end": 4.78}, tardiness=0.8))


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (timed({"picker": 3}), "its picker is 3, not one of 1 to 2"),
        (timed({"start": None}), "lacks a picker or a time"),
        (timed({"end": 9.5}), "but its tour ends at 9.58"),
        (timed({"end": float("nan")}), "but its tour ends at 9.58"),
        (timed({"start": 5, "end": 8.78}), "picker 1 starts batch 2 at 5, before batch 1 ends"),
        (timed({"picker": 2, "start": -1, "end": 2.78}), "before the shift"),
        (timed(tardiness=1.3), "the tardiness is given as 1.3"),
        (timed(tardiness_bound=1.4), "above the tardiness"),
        (timed(work_time=9.5), "the working time is given as 9.5"),
        (timed(work_time=9.58, work_time_bound=9.6), "above the working time"),
        (timed(shift=None), "no shift"),
    ],
)
def test_each_fault_is_named(plan, fault):
    with pytest.raises(bpc.CheckError, match=fault):
        bpc.check(DUE, plan)


def test_an_order_without_a_due_date_is_never_late():
    bpc.check(small_instance(), timed(tardiness=0))
    with pytest.raises(bpc.CheckError, match="the tardiness is given as 1"):
        bpc.check(small_instance(), timed())


def test_all_times_are_saved(tmp_path):
    plan = timed(
        {"waits": (Wait((0, 0), 2.5, 1 / 3),)},
        tardiness_bound=0,
        blocking="a rule",
        fleet=bpc.Fleet(2, (1, 2)),
        deliveries=(Delivery(1, ("a", "b"), 9.58, (40, 45), 50),),
    )
    plan.save(tmp_path / "plan.json")
    assert bpc.read_plan(tmp_path / "plan.json") == plan
    assert plan.to_dict()["waiting"] == 1 / 3
    (tmp_path / "plan.json").write_text(json.dumps(plan.to_dict() | {"waiting": 0}))
    with pytest.raises(bpc.InputError, match="waiting is 0, but the waits"):
        bpc.check(DUE, tmp_path / "plan.json")
    bpc.write(DUE, tmp_path / "due.json")
    assert bpc.read(tmp_path / "due.json").orders == DUE.orders


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bpc.Shift(0), "the number of pickers is 0. Give a whole number of 1 or more"),
        (lambda: bpc.Shift(1, speed=0), "speed is 0. Give a positive number"),
        (lambda: bpc.Shift(1, item_time=-1), "item_time is -1"),
        (lambda: bpc.Fleet(10**6), "at most 10,000"),
        (lambda: bpc.Order("a", ["x"], due="noon"), "due date of order 'a' is 'noon'"),
        (lambda: bpc.Order("a", ["x"], customer=[1]), "not a point"),
    ],
)
def test_bad_settings(make, message):
    with pytest.raises(bpc.InputError, match=message):
        make()
