import signal
from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc import Instance, Layout, Location, Order, Parking
from bpc.cli import main
from instances.generators.scholz import scholz
from pricing.routing.parking.sweep import Sweep
from tests.support.parking import quickest, random_case
from tests.support.plans import small_instance
from tests.support.strategies import cases

LONG_LIST, PARKING = scholz(12, 30, seed=1), Parking(2, 0.5)


@cases(8)
def test_tours_agree_with_the_brute_force_and_bounds_hold_without_time(seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "scattered"])
    instance, parking = random_case(rng, rng.randint(1, 3), points=4, storage=storage)
    best, result = quickest(instance, parking), bpc.route(instance, parking=parking)
    assert (result.status, result.cost) == ("optimal", best)
    quick = bpc.route(instance, parking=parking, time_limit=0)
    assert quick.bound <= best <= quick.cost


def test_the_model_routes_more_blocks_than_the_sweep():
    instance, parking = random_case(Random(1), blocks=6, points=3)
    result = bpc.route(instance, parking=parking)
    assert (result.status, result.cost) == ("optimal", quickest(instance, parking))


def test_the_cart_goes_in_until_the_picker_can_carry_the_rest():
    bins = [Location(sku, 0, y) for sku, y in {"a": 2, "b": 5, "c": 6, "d": 9}.items()]
    instance = Instance(Layout([0], [0, 10], (0, 0)), bins, [Order("o", list("abcd"))])
    result = bpc.route(instance, parking=PARKING)
    (batch,) = result.batches
    assert (result.status, result.cost, batch.length) == ("optimal", 14, 18)
    assert batch.path == ((0, 0), (0, 5), (0, 9), (0, 5), (0, 0))
    assert [(trip.cart, trip.length, trip.picks) for trip in batch.side_trips] == [
        ((0, 5), 8, (2, 3))
    ]


def test_orders_share_the_bins_whatever_they_weigh():
    instance = small_instance()
    merged = replace(instance, orders=[Order("o", {"bolt": 1, "nut": 4, "gear": 1}, 1)])
    result = bpc.route(instance, parking=PARKING)
    assert (result.status, result.cost) == ("optimal", quickest(merged, PARKING))
    assert result.batches[0].orders == ("a", "b", "c")


def test_without_a_gain_in_pace_the_tour_is_the_shortest():
    assert bpc.route(LONG_LIST, parking=Parking(3, 1)).cost == bpc.route(LONG_LIST).cost


def test_too_little_stock_is_infeasible():
    result = bpc.route(small_instance(nuts_in_front=1), parking=PARKING)
    assert (result.status, result.parking) == ("infeasible", PARKING)


def test_without_time_the_cart_is_still_spared_the_dead_ends():
    best, quick = (bpc.route(LONG_LIST, parking=PARKING, time_limit=t) for t in (None, 0))
    assert quick.status == "feasible"
    assert 0 <= quick.bound < best.cost <= quick.cost < bpc.route(LONG_LIST).cost
    assert [at.cost for at in (best.trace[0], best.trace[-1])] == [quick.cost, best.cost]


def test_ctrl_c_gives_the_best_tour_and_bound(monkeypatch):
    best, run = bpc.route(LONG_LIST, parking=PARKING), Sweep.run

    def interrupted(sweep, width, cutoff, deadline):
        signal.raise_signal(signal.SIGINT)
        while not deadline.expired:
            pass
        return run(sweep, width, cutoff, deadline)

    monkeypatch.setattr(Sweep, "run", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = bpc.route(LONG_LIST, parking=PARKING)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert 0.9 * best.cost < result.bound <= best.cost < result.cost


def test_the_model_takes_over_from_a_sweep_that_runs_out_of_room(monkeypatch):
    instance = scholz(4, 8, seed=1)
    best = bpc.route(instance, parking=PARKING)
    monkeypatch.setattr("pricing.routing.parking.sweep._MOST_WIDTH", 0)
    result = bpc.route(instance, parking=PARKING)
    assert (result.status, result.cost) == ("optimal", best.cost)
    assert result.statistics.components[-1].name == "parking-model"


def test_a_solve_starts_from_the_picks_of_a_parked_tour_and_pushes_the_cart():
    parked = bpc.route(LONG_LIST, parking=PARKING)
    result = bpc.solve(LONG_LIST, initial=parked, time_limit=0)
    assert (result.parking, result.batches[0].side_trips) == (None, ())
    assert parked.cost < result.cost <= parked.batches[0].length


def test_the_commands_save_and_check_a_parked_tour(tmp_path):
    file, plan = tmp_path / "list.json", tmp_path / "plan.json"
    bpc.write(LONG_LIST, file)
    settings = ["--park-capacity", "2", "--park-pace", "0.5", "--out", str(tmp_path)]
    assert "cart at" in CliRunner().invoke(main, ["route", str(file), *settings]).stdout
    assert CliRunner().invoke(main, ["check", str(file), str(plan)]).exit_code == 0
    plan.write_text(plan.read_text().replace('"capacity": 2', '"capacity": 1'))
    refused = CliRunner().invoke(main, ["check", str(file), str(plan)])
    assert (refused.exit_code, "carries at most 1 alone" in refused.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instance": "file.txt"}, "bpc.read"),
        ({"parking": (2, 0.5)}, r"bpc.Parking\(capacity, pace\)"),
        ({"policy": "return"}, "Use the policy 'optimal'"),
        ({"method": "network-flow"}, "Use the method 'auto'"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.route(**{"instance": LONG_LIST, "parking": PARKING} | arguments)


def test_quantities_that_the_model_cannot_count_are_refused():
    bins = [Location("a", 0, 1), Location("a", 0, 2)]
    instance = Instance(Layout([0], [0, 10], (0, 0)), bins, [Order("o", {"a": 10**6})])
    with pytest.raises(bpc.InputError, match="in a larger unit"):
        bpc.route(instance, parking=PARKING)
    assert bpc.route(replace(instance, locations=bins[:1]), parking=PARKING).cost == 2
