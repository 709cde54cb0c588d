import _thread
from dataclasses import replace
from random import Random

import pytest

import bpc
from bpc.operations.tardiness.schedule import METHODS
from tests.support.rules import brute_force
from tests.support.schedules import least_tardiness, with_due_dates
from tests.support.strategies import cases, random_instance, random_shape, with_limits


def tiny_case(seed, policy="optimal", orders=5, **options):
    rng = Random(seed)
    instance = random_instance(rng, orders, skus=6, lines=2, **options)
    if rng.random() < 0.3:
        instance = with_limits(rng, instance)
    brute = brute_force(instance, policy)
    instance, shift = with_due_dates(rng, instance, brute)
    return instance, shift, least_tardiness(instance, shift, brute)


def test_the_search_finds_the_least_tardiness_of_five_orders():
    hits = 0
    for seed in range(10):
        instance, shift, least = tiny_case(seed)
        hits += bpc.schedule(instance, shift).tardiness == pytest.approx(least)
    assert hits >= 9


@cases(6)
def test_no_method_beats_the_brute_force_and_the_mip_meets_it(seed):
    shape = random_shape(Random(seed), most_blocks=2) if seed % 2 else {}
    instance, shift, least = tiny_case(seed, **shape)
    found = {method: bpc.schedule(instance, shift, method=method) for method in METHODS}
    for _method, result in found.items():
        assert (result.status, result.bound, result.shift) == ("feasible", None, shift)
        assert result.tardiness >= least - 1e-6
        assert result.tardiness_bound in (None, pytest.approx(least))
    late = {method: result.tardiness for method, result in found.items()}
    assert late["mip"] == found["mip"].tardiness_bound == pytest.approx(least)
    assert late["construction"] == pytest.approx(min(late["earliest-start"], late["savings"]))
    assert late["search"] <= late["descent"] <= late["construction"]


@pytest.mark.parametrize("policy", ["traversal", "return", "largest-gap"])
def test_a_policy_s_own_tours_are_scheduled(policy):
    instance, shift, least = tiny_case(1, policy, storage="dedicated")
    for method in "search", "mip":
        result = bpc.schedule(instance, shift, method=method, policy=policy)
        assert (result.policy, result.tardiness) == (policy, pytest.approx(least))


@cases(4)
def test_shared_stock_is_never_overdrawn_and_the_bound_holds(seed):
    instance, shift, with_all_stock = tiny_case(seed, orders=4, storage="stock")
    found = [bpc.schedule(instance, shift, method=name) for name in ("search", "mip")]
    for result in found:
        bpc.check(instance, result)
        assert result.tardiness >= with_all_stock - 1e-6
    assert found[1].tardiness_bound == pytest.approx(with_all_stock, abs=1e-5)


def test_the_search_beats_sequential_planning_and_repeats_with_its_seed():
    wave, shift = bpc.generate(recipe="tardiness", orders=7, pickers=2, seed=3), bpc.Shift(2)
    first, again = (bpc.schedule(wave, shift, seed=4) for _ in range(2))
    assert first.batches == again.batches
    assert first.tardiness < bpc.schedule(wave, shift, method="sequential").tardiness


@pytest.mark.parametrize(("due", "pickers"), [(5000, 2), (None, 2), (0, 10_000)])
def test_the_search_ends_once_neither_tardiness_nor_work_is_avoidable(due, pickers):
    wave = bpc.generate(recipe="tardiness", orders=12)
    wave = replace(wave, orders=[replace(order, due=due) for order in wave.orders])
    result = bpc.schedule(wave, bpc.Shift(pickers))
    assert (result.tardiness, result.work_time) == (result.tardiness_bound, result.work_time_bound)
    assert (result.tardiness == 0) == (due != 0)
    if due != 0:
        batching = bpc.solve(wave, tour_cost=3 * 20)
        assert result.cost + 3 * 20 * len(result.batches) == pytest.approx(batching.cost)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_still_gives_a_schedule_and_no_proof(method):
    wave = bpc.generate(recipe="tardiness", orders=8, tightness=0.9)
    result = bpc.schedule(wave, bpc.Shift(3), method=method, time_limit=0)
    assert result.tardiness > 0
    assert result.tardiness_bound is None


def test_ctrl_c_keeps_the_best_schedule():
    seen = []

    def press_once(progress):
        if progress.cost and not seen:
            seen.append(progress.cost)
            _thread.interrupt_main()

    result = bpc.schedule(bpc.generate(recipe="tardiness"), bpc.Shift(3), on_progress=press_once)
    assert result.interrupted
    assert result.tardiness <= seen[0]


def test_too_little_stock_is_infeasible():
    layout, orders = bpc.Layout([0], [0, 4], (0, 0)), [bpc.Order(id, ["a"], due=1) for id in "xy"]
    instance = bpc.Instance(layout, [bpc.Location("a", 0, 1, stock=1)], orders)
    result = bpc.schedule(instance, bpc.Shift(1))
    assert (result.status, result.tardiness) == ("infeasible", None)
    bpc.check(instance, result)


def test_bad_input_is_refused_with_a_remedy():
    wave, shift = bpc.generate(recipe="tardiness", orders=13), bpc.Shift(2)
    for message, instance, who, options in (
        ("no pickers", wave, None, {}),
        ("bpc.Shift", wave, 2, {}),
        ("at most 12 orders.*search", wave, shift, {"method": "mip"}),
        ("descent", wave, shift, {"method": "decent"}),
    ):
        with pytest.raises(bpc.InputError, match=message):
            bpc.schedule(instance, who, **options)


@pytest.mark.parametrize("due", [(5, 999), (999, 5)])
def test_the_urgent_order_gets_the_near_bin(due):
    bins = [bpc.Location("a", 0, 1, stock=1), bpc.Location("a", 3, 90, stock=1)]
    orders = [bpc.Order(id, ["a"], due=minute) for id, minute in zip("xy", due, strict=True)]
    instance = bpc.Instance(bpc.Layout([0, 3], [0, 100], (0, 0)), bins, orders)
    assert bpc.schedule(instance, bpc.Shift(2)).tardiness == 0
