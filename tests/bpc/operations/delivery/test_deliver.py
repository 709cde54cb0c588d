import json
import math
from dataclasses import replace
from itertools import pairwise, permutations, starmap

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.clock import until

SHIFT, FLEET = bpc.Shift(2), bpc.Fleet(2)


def wave(orders=6, **settings):
    return bpc.generate(recipe="delivery", orders=orders, pickers=2, vehicles=2, **settings)


def changed(instance, **changes):
    return replace(instance, orders=[replace(order, **changes) for order in instance.orders])


def test_joint_planning_beats_the_baseline():
    instance, seen = wave(60), []
    apart = bpc.deliver(instance, SHIFT, FLEET, method="sequential")
    is_better = until(lambda at: seen.append(at) or (at.cost or math.inf) < apart.tardiness)
    joint = bpc.deliver(instance, SHIFT, FLEET, on_progress=is_better)
    assert joint.tardiness < apart.tardiness
    assert (joint.status, joint.bound, joint.tardiness_bound) == ("feasible", None, None)
    assert [len(batch.orders) for batch in joint.batches] == [1] * 60
    assert seen[-1].cost >= joint.tardiness == joint.trace[-1].cost


def test_a_small_wave_ends_early_and_repeats():
    first, second = (bpc.deliver(wave(), SHIFT, FLEET, time_limit=math.inf, seed=3) for _ in "ab")
    assert (first.batches, first.deliveries) == (second.batches, second.deliveries)


@pytest.mark.parametrize("method", ["ils", "sequential"])
def test_edge_cases(method):
    def run(instance, shift=SHIFT, fleet=FLEET, **settings):
        return bpc.deliver(instance, shift, fleet, method=method, **settings)

    relaxed = run(changed(wave(), due=10_000))
    undated = run(changed(wave(), due=None))
    assert (relaxed.tardiness, undated.tardiness) == (0, 0)
    assert len(run(wave(40), time_limit=0).batches) == 40
    assert len(run(wave(1), bpc.Shift(50), bpc.Fleet(50)).deliveries) == 1
    at_the_limit = run(changed(wave(3), customer=(3, 4)), fleet=bpc.Fleet(1, tour_limit=35))
    assert len(at_the_limit.deliveries) == 3
    at_the_door = changed(wave(3), customer=(7, 7), due=0)
    prompt = run(at_the_door, fleet=bpc.Fleet(1, (7, 7), 0, 0))
    assert prompt.tardiness >= sum(batch.end for batch in prompt.batches) - 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_with_nobody_late_the_trips_are_the_shortest(seed):
    instance, fleet = changed(wave(seed=seed), due=None), bpc.Fleet(2, tour_limit=100_000)
    result = bpc.deliver(instance, SHIFT, fleet)
    rounds = permutations(order.customer for order in instance.orders)
    way = min(sum(starmap(math.dist, pairwise([(0, 0), *one, (0, 0)]))) for one in rounds)
    picking = sum(batch.end - batch.start for batch in result.batches)
    driving = way / fleet.speed + fleet.loading_time + 6 * fleet.unloading_time
    assert result.work_time == pytest.approx(picking + driving)


def test_scattered_storage_and_stock():
    layout = bpc.Layout([0, 5], [0, 10, 20], (0, 0))
    bins = [bpc.Location("a", 0, 1, "near", stock=1), bpc.Location("a", 5, 15, "far", stock=1)]
    orders = [bpc.Order(id, ["a"], due=0, customer=(3, 4)) for id in "xyz"]
    result = bpc.deliver(bpc.Instance(layout, bins, orders[:2]), SHIFT, FLEET)
    assert {batch.picks[0].bin for batch in result.batches} == {"near", "far"}
    assert bpc.deliver(bpc.Instance(layout, bins, orders), SHIFT, FLEET).status == "infeasible"


def test_ctrl_c_keeps_the_best_plan():
    pressed = []

    def press_once(progress):
        if not pressed:
            pressed.append(progress)
            raise KeyboardInterrupt

    result = bpc.deliver(wave(60), SHIFT, FLEET, on_progress=press_once)
    assert result.interrupted
    assert result.tardiness <= pressed[0].cost


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({"customer": None}, {}, "no customer for orders '0', '1', '2', '3', '4' and 1 more"),
        ({"customer": (300, 400)}, {}, "can deliver orders '0'.* Raise the limit to 1025"),
        ({}, {"shift": 2}, "not a shift"),
        ({}, {"fleet": 2}, "not a fleet"),
        ({}, {"method": "best"}, "method 'best' is unknown"),
        ({}, {"time_limit": -1}, "time limit"),
        ({}, {"seed": -1}, "seed"),
    ],
)
def test_bad_input(changes, settings, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.deliver(changed(wave(), **changes), **{"shift": SHIFT, "fleet": FLEET} | settings)


def test_the_command(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments)))

    file = tmp_path / "wave.json"
    run("generate", "--recipe", "delivery", "--orders", 4, "--vehicles", 2, "--out", file)
    command = "deliver", file, "--pickers", 2, "--vehicles"
    printed = run(*command, 1, "--out", tmp_path / "out")
    assert "Best plan found: tardiness" in printed.stdout
    assert "tardiness" in printed.stderr
    assert run("check", file, tmp_path / "out/plan.json").exit_code == 0
    plan = json.loads(run(*command, 2, "--warehouse", -3, 4, "--vehicle-speed", 2, "--json").stdout)
    assert (plan["fleet"]["warehouse"], plan["fleet"]["speed"]) == ([-3, 4], 2)
    refused = run(*command, 0)
    assert refused.exit_code == 2
    assert "the number of vehicles is 0" in refused.stderr
