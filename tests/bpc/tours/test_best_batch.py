from random import Random

import pytest

import bpc
from pricing.oracle import Oracle
from pricing.routing.policies import POLICIES
from tests.support.brute_force import BruteForce
from tests.support.plans import small_instance
from tests.support.rules import RULES
from tests.support.strategies import STORAGES, cases, random_instance

by_both_methods = pytest.mark.parametrize("method", ["search", "mip"])


@by_both_methods
@cases(40)
def test_the_best_batch(method, seed):
    rng = Random(seed)
    instance = random_instance(rng, 6, storage=rng.choice(STORAGES))
    policy, brute = rng.choice(["optimal", rng.choice(RULES)]), BruteForce(instance)
    length = brute.length if policy == "optimal" else Oracle(instance, None, POLICIES[policy]).cost
    profits = [length((order,)) * rng.uniform(-0.2, 1) for order in range(6)]
    net = {batch: sum(profits[o] for o in batch) - length(batch) for batch in brute.batches()}
    best = bpc.best_batch(instance, profits, method=method, policy=policy)
    assert (best.status, best.bound) == ("optimal", best.profit)
    assert best.profit == pytest.approx(max(0, *net.values()))
    assert (best.batch is None) == (best.profit == 0)
    if best.batch:
        assert net[tuple(int(order[1:]) for order in best.batch.orders)] == pytest.approx(
            best.profit
        )


@by_both_methods
def test_profits_by_id(method):
    best = bpc.best_batch(small_instance(), {"b": 12, "c": 10}, method=method)
    assert (best.batch.orders, best.batch.length) == (("b", "c"), 17.8)
    assert [pick.bin for pick in best.batch.picks] == ["B2", "C1"]
    for profits in {}, {"a": 1}:
        assert bpc.best_batch(small_instance(), profits, method=method) == bpc.BestBatch(
            "optimal", None, 0, 0
        )


@by_both_methods
def test_without_time_nothing_is_proven(method):
    best = bpc.best_batch(bpc.generate(orders=30), [60] * 30, method=method, time_limit=0)
    assert (best.status, best.bound) == ("feasible", None)


@pytest.mark.parametrize(
    ("profits", "options", "message"),
    [
        ([1, 2], {}, "2 profits for 3 orders"),
        ({"z": 1}, {}, "no such order"),
        ([1, float("nan"), 1], {}, "profit of order 'b'"),
        ([1, 1, "3"], {}, "profit of order 'c'"),
        ([10**400, 1, 1], {}, "profit of order 'a'"),
        ("abc", {}, "Give a list"),
        (7, {}, "Give a list"),
        ([1, 1, 1], {"method": "guess"}, "search, mip"),
        ([1, 1, 1], {"policy": "zigzag"}, "policy"),
        ([1, 1, 1], {"time_limit": -1}, "time limit"),
    ],
)
def test_bad_input(profits, options, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.best_batch(small_instance(), profits, **options)


def test_the_stock_must_cover_the_orders_with_a_profit():
    short = small_instance(nuts_in_front=1)
    assert bpc.best_batch(short, {"a": 100}).batch.orders == ("a",)
    with pytest.raises(bpc.InputError, match="more of SKU 'nut'"):
        bpc.best_batch(short, {"a": 100, "b": 1})


def test_an_order_without_profit_may_lack_stock_where_bins_are_chosen_by_a_heuristic():
    bins = [bpc.Location("a", 0, 1), bpc.Location("a", 3, 5), bpc.Location("b", 0, 3, stock=0)]
    orders = [bpc.Order("x", ["a"]), bpc.Order("y", ["b"])]
    instance = bpc.Instance(bpc.Layout([0, 3], [0, 4, 8], (0, 0)), bins, orders)
    assert bpc.best_batch(instance, {"x": 9}, policy="aisle-by-aisle").profit == 7
