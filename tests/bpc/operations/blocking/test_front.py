import json
import random
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.operations.blocking.front import METHODS
from bpc.plans.result import Delivery
from tests.support.blocking import plan_of, random_plan, staffed
from tests.support.floor_tours import FORMS

INSTANCE, PLAN = random_plan(random.Random(0), 6)
SHIFT = bpc.Shift(3, 1, 2, 1)


@pytest.mark.parametrize("seed", range(15))
def test_fractional_plans_pass_the_checker_and_need_their_waits(seed):
    draws = random.Random(seed)
    layout = bpc.Layout([0.3, 2.71], [-1.1, 0.4, 5.003, 9.9], (1.5, -1.1))
    instance, plan = random_plan(draws, 9, layout, lambda: round(draws.uniform(-1.1, 9.9), 6))
    shift = bpc.Shift(3, draws.random(), draws.random(), 10 ** draws.uniform(-1, 4))
    for method in METHODS:
        result = bpc.blocking(instance, shift, plan, method=method)
        assert result.waiting > 0
        hasty = staffed(plan, shift, [batch.picker for batch in result.batches])
        with pytest.raises(bpc.CheckError, match="in the subaisle"):
            bpc.check(instance, replace(hasty, blocking=result.blocking))


@pytest.mark.parametrize(
    "layout",
    [
        bpc.Layout([0, 3], [0, 5, 9], (1.5, 11)),
        bpc.Layout([0, 3], [0, 9], (0, -2), depot_distances=[2.5, 4]),
        bpc.Layout([0, 3], [0, 9], (0, -2), end_depots=[(3, 9)]),
    ],
)
def test_without_a_plan_each_order_gets_a_tour(layout):
    locations = [bpc.Location("a", 0, 4), bpc.Location("b", 3, 7), bpc.Location("c", 3, 9)]
    orders = [
        bpc.Order(id, skus)
        for id, skus in zip("zyx", (["a", "b"], ["b", "c"], ["a", "b"]), strict=True)
    ]
    result = bpc.blocking(bpc.Instance(layout, locations, orders), bpc.Shift(5))
    assert [batch.orders for batch in result.batches] == [("z",), ("y",), ("x",)]
    assert [batch.picker for batch in result.batches] == [1, 2, 3]
    assert result.waiting > 0


def test_a_plan_keeps_its_pickers_and_gets_its_tardiness_anew():
    instance = replace(INSTANCE, orders=[replace(order, due=0) for order in INSTANCE.orders])
    plan = staffed(PLAN, SHIFT, [3, 3, 3, 1, 3, 1])
    late = sum(batch.end for batch in plan.batches)
    plan = replace(plan, batches=plan.batches[::-1], tardiness=late, tardiness_bound=late)
    result = bpc.blocking(instance, plan=plan)
    assert [batch.picker for batch in result.batches] == [1, 3, 1, 3, 3, 3]
    starts = [batch.start for batch in result.batches if batch.picker == 3]
    assert starts == sorted(starts, reverse=True)
    assert result.tardiness == sum(batch.end for batch in result.batches) > late
    assert result.tardiness_bound is None


def test_a_vehicle_waits_for_an_order_that_is_held_up():
    instance, plan = plan_of(bpc.Layout([0], [0, 9], (0, 0)), [[(0, 4, 1)]] * 2)
    orders = [replace(order, due=0, customer=(3, 4)) for order in instance.orders]
    trips = tuple(
        Delivery(1, (order,), start, (start + 7,), start + 12)
        for order, start in (("1", 11), ("0", 23))
    )
    fleet = bpc.Fleet(1, loading_time=1, unloading_time=1)
    plan = replace(staffed(plan, SHIFT, [1, 2]), fleet=fleet, deliveries=trips, tardiness=48)
    result = bpc.blocking(replace(instance, orders=orders), plan=plan, method="exclusive")
    assert [trip.start for trip in result.deliveries] == [21, 33]
    assert result.tardiness == 68


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"shift": None}, "there are no pickers"),
        ({"shift": 3}, "not a shift"),
        ({"shift": bpc.Shift(2, 1e6, speed=1e7)}, "too long to time"),
        ({"method": "prority"}, "priority"),
        ({"policy": "return"}, "its own tours"),
        ({"plan": replace(PLAN, parking=bpc.Parking(2, 0.5))}, "parks the cart"),
        ({"plan": replace(PLAN, batches=PLAN.batches[1:])}, "does not fit"),
        ({"plan": staffed(PLAN, bpc.Shift(1), [1] * 6)}, "is for 1 picker"),
    ],
)
def test_bad_input(arguments, error):
    with pytest.raises(bpc.InputError, match=error):
        bpc.blocking(INSTANCE, **{"shift": SHIFT, "plan": PLAN} | arguments)


def test_the_command(tmp_path):
    file, plan = str(tmp_path / "wave.json"), tmp_path / "plan.json"
    bpc.write(INSTANCE, file)
    staffed(PLAN, SHIFT, [1, 2, 3] * 2).save(plan)
    command = ["blocking", file, str(plan), "--pickers"]
    run = CliRunner().invoke(main, [*command, "3"])
    assert all(f"\n{method} " in run.stdout for method in METHODS), run.output
    assert "waiting" in run.stderr
    refused = CliRunner().invoke(main, [*command, "0"])
    assert refused.exit_code == 2
    assert "pickers" in refused.stderr

    printed = CliRunner().invoke(main, [*command, "3", "--item-time", "5", "--json"]).stdout
    assert json.loads(printed)["waiting"] > 0
    plan.write_text(printed)
    assert bpc.read_plan(plan).shift == replace(SHIFT, item_time=5)
    assert CliRunner().invoke(main, ["check", file, str(plan)]).exit_code == 0


@pytest.mark.parametrize("form", FORMS)
def test_other_floors_are_refused_before_anything_else(form, tmp_path):
    instance, plan = form()
    with pytest.raises(bpc.InputError, match="blocking needs a rectangle of two-way parallel"):
        bpc.blocking(instance, SHIFT, plan)
    bpc.write(instance, tmp_path / "wave.json")
    run = CliRunner().invoke(main, ["blocking", str(tmp_path / "wave.json")])
    assert (run.exit_code, "blocking needs a rectangle" in run.output) == (2, True)
