"""Several limits on one cart."""

from dataclasses import replace
from random import Random

import pytest

import bpc
from tests.support.brute_force import BruteForce, optimum
from tests.support.plans import small_instance
from tests.support.strategies import cases, random_instance, with_limits


@pytest.mark.parametrize(
    ("settings", "orders"),
    [
        ({}, 9),
        ({"enumeration": False}, 9),
        ({"enumeration": False, "heuristics": False, "cuts": "none"}, 10),
        ({"method": "heuristic"}, 8),
        ({"pricers": "mip"}, 4),
        ({"method": "compact"}, 4),
    ],
)
@cases(12)
def test_the_best_plan(settings, orders, seed):
    rng = Random(seed)
    instance = with_limits(rng, random_instance(rng, orders))
    result = bpc.solve(instance, **settings)
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@cases(15)
def test_the_best_batch(seed):
    rng = Random(seed)
    brute = BruteForce(with_limits(rng, random_instance(rng)))
    profits = [brute.length((order,)) + 1 for order in range(6)]
    most = max(sum(profits[o] for o in batch) - brute.length(batch) for batch in brute.batches())
    assert bpc.best_batch(brute.instance, profits).profit == pytest.approx(most)


def with_volumes(**limits):
    orders = [replace(order, volume=0.3) for order in small_instance().orders]
    return replace(small_instance(), orders=orders, capacity=None, **limits)


@pytest.mark.parametrize(
    ("limit", "fault"),
    [
        ({"max_orders": 1}, "has 3 orders, more than the cart's max_orders of 1"),
        ({"max_volume": 0.5}, "has a volume of 0.9, more than the cart's max_volume of 0.5"),
        ({"max_items": 4}, "has 6 items, more than the cart's max_items of 4"),
    ],
)
def test_each_limit_is_checked_saved_and_ignored_by_route(limit, fault, tmp_path):
    instance = with_volumes(**limit)
    plan = bpc.route(instance)
    assert len(plan.batches) == 1
    with pytest.raises(bpc.CheckError, match=fault):
        bpc.check(instance, plan)
    with pytest.raises(bpc.InputError, match=fault):
        bpc.solve(instance, initial=plan)
    bpc.write(replace(instance, name="limited"), tmp_path / "limited.json")
    assert bpc.read(tmp_path / "limited.json") == replace(instance, name="limited")


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"max_volume": 0.2}, "order 'a' has a volume of 0.3, more than"),
        ({"max_volume": 0}, "positive"),
        ({"max_orders": 1.5}, "whole number"),
        ({"max_items": "9"}, "not a number"),
    ],
)
def test_bad_limits(limit, message):
    with pytest.raises(bpc.InputError, match=message):
        with_volumes(**limit)
