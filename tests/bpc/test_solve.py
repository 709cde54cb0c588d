"""Whole solves against answers found without the solver."""

from dataclasses import replace
from itertools import count
from random import Random

import pytest

import bpc
from bpc.checker.check import check
from bpc.solve import solve
from instances.model import Instance, Layout, Location, Order
from pricing.deadline import Deadline
from tests.support.brute_force import optimum, optimum_by_matching, optimum_by_mip
from tests.support.strategies import (
    WEIGHTS,
    cases,
    crowded_instance,
    random_instance,
    wide_instance,
)

NEVER_REACHED = 120  # seconds; it turns an endless search into a failure


def assert_proven(instance, best, seed=0):
    for pricers in None, "search":  # naming them rules out the shortcuts for small instances
        result = solve(instance, time_limit=NEVER_REACHED, seed=seed, pricers=pricers)
        check(instance, result)
        assert (result.status, result.cost, result.bound) == ("optimal", best, best)
        assert (result.statistics.root_bound or 0) <= best


def assert_honest(instance, result, best):
    check(instance, result)
    assert (result.bound or 0) <= best <= result.cost
    assert result.status == ("optimal" if result.bound == result.cost else "feasible")


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("storage", ["dedicated", "scattered"])
@cases(8)
def test_small_instances(storage, weights, seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.randint(1, 10), storage=storage, weights=weights)
    assert_proven(instance, optimum(instance), seed)


@cases(15)
def test_tight_carts(seed):
    instance = random_instance(Random(seed), 14, skus=9, weights="whole", per_cart=3)
    assert_proven(instance, optimum(instance), seed)


@cases(20)
def test_six_decimals(seed):
    instance = random_instance(Random(seed), 11, decimals=6, weights="whole", per_cart=3)
    assert_proven(instance, optimum(instance), seed)


@cases(20)
def test_plans_that_differ_only_in_the_sixth_decimal(seed):
    rng = Random(seed)
    instance = random_instance(rng, 10, skus=8, decimals=0, weights="whole", per_cart=3)
    front, back = instance.layout.cross_aisles
    locations = [
        replace(at, y=min(back, max(front, at.y + rng.randint(-3, 3) / 10**6)))
        for at in instance.locations
    ]
    instance = replace(instance, locations=locations)
    assert_proven(instance, optimum(instance), seed)


@pytest.mark.parametrize("seed", [1, 4])
def test_more_than_64_orders_in_pairs(seed):
    instance = random_instance(Random(seed), 67, skus=9, lines=2, weights="unit", per_cart=2)
    assert_proven(instance, optimum_by_matching(instance), seed)


@cases(2)
def test_many_like_orders_in_pairs_whether_proven_or_not(seed):
    instance = random_instance(Random(seed), 67, skus=9, lines=2, weights="unit", per_cart=2)
    assert_honest(instance, solve(instance, time_limit=0.5), optimum_by_matching(instance))


@cases(8)
def test_more_than_64_orders_of_which_few_combine(seed):
    instance = wide_instance(Random(seed), light=11)
    assert_proven(instance, optimum(instance), seed)


def test_many_orders_with_few_batches_need_no_long_heuristic_start():
    result = solve(wide_instance(Random(0), light=11), time_limit=NEVER_REACHED)
    assert (result.status, len(result.batches)) == ("optimal", 127)
    assert all(part.calls < 20 for part in result.statistics.components if "rebatch" in part.name)


@cases(2)
def test_eighteen_orders_against_a_model_of_all_batches(seed):
    instance = random_instance(Random(seed), 18, skus=9, decimals=1, weights="unit", per_cart=3)
    assert_proven(instance, optimum_by_mip(instance), seed)


@cases(5)
def test_more_than_64_positions_in_an_aisle(seed):
    instance = crowded_instance(Random(seed), 8, per_cart=3)
    assert_proven(instance, optimum(instance), seed)


def test_more_than_64_orders_and_dedicated_positions():
    instance = crowded_instance(Random(2), 66, "dedicated", per_cart=2)
    assert_proven(instance, optimum_by_matching(instance))


def test_everything_at_the_depot_costs_nothing():
    orders = [Order(name, ["a"]) for name in "xyz"]
    assert_proven(Instance(Layout([0], [0, 5], (0, 0)), [Location("a", 0, 0)], orders, 2), 0)


@pytest.mark.parametrize("time_limit", [0, 0.003, 0.02])
@cases(8)
def test_a_time_limit_leaves_a_valid_plan_and_bound(time_limit, seed):
    instance = random_instance(Random(seed), 12, weights="whole", per_cart=3)
    assert_honest(instance, solve(instance, time_limit=time_limit), optimum(instance))


@cases(5)
def test_a_deadline_at_any_moment_leaves_a_valid_plan_and_bound(seed):
    """The deadline passes when it is read for the n-th time, for ever larger n."""
    instance = random_instance(Random(seed), 12, weights="whole", per_cart=3)
    best, expired = optimum(instance), Deadline.expired.fget
    for last_reading in 1, 2, 3, 4, 6, 9, 13, 20, 30, 45, 70:
        readings = count(1)

        def counting(deadline, readings=readings, last_reading=last_reading):
            if next(readings) >= last_reading:
                deadline.expire()
            return expired(deadline)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Deadline, "expired", property(counting))
            assert_honest(instance, solve(instance), best)


@cases(5)
def test_the_same_seed_gives_the_same_plan(seed):
    # Few SKUs and whole coordinates leave many best plans to choose from.
    instance = random_instance(Random(seed), 16, skus=5, decimals=0, weights="whole", per_cart=3)
    first, second = solve(instance, seed=seed), solve(instance, seed=seed)
    assert first.batches == second.batches
    assert first.statistics.nodes == second.statistics.nodes


@pytest.mark.parametrize("seed", [0, 1, 3, 7])
def test_cutting_goes_on_while_the_bound_is_flat(seed):
    instance = random_instance(Random(seed), 67, skus=12, lines=2, weights="unit", per_cart=2)
    assert_proven(instance, optimum_by_matching(instance))


def test_orders_that_fit_one_cart_need_no_tree():
    instance = bpc.generate(orders=30, capacity=None)
    result = solve(instance)
    assert (result.status, result.cost) == ("optimal", bpc.route(instance).cost)
    assert result.statistics.nodes == 0


@cases(8)
def test_two_threads_prove_the_same_optimum(seed):
    instance = random_instance(Random(seed), 13, skus=9, weights="whole", per_cart=4)
    result = solve(instance, threads=2, pricers="search")
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@pytest.mark.parametrize(
    ("switch", "component"),
    [("heuristics", "heuristic local-search"), ("strong_branching", "strong branching")],
)
def test_a_part_that_is_switched_off_does_not_run(switch, component):
    instance = bpc.generate(orders=18, capacity=20)
    on, off = (
        solve(instance, cuts="none", enumeration=False, **{switch: on}) for on in (True, False)
    )
    assert (on.status, on.cost) == (off.status, off.cost)
    assert component in [part.name for part in on.statistics.components]
    assert component not in [part.name for part in off.statistics.components]
