"""Stock shared by all batches, against trying every bin for every unit."""

from collections import Counter
from random import Random

import networkx
import pytest

import bpc
from bpc.plans.stock import withdraw
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_layout


def contested(seed):
    """Five orders of one line each, and bins that hold little more than they ask for."""
    rng = Random(seed)
    layout = random_layout(rng, 0)
    orders = [bpc.Order(str(n), {rng.choice("ab"): rng.randint(1, 2)}, weight=1) for n in range(5)]
    locations = []
    for sku in "ab":
        wanted = sum(line.quantity for order in orders for line in order.lines if line.sku == sku)
        stock = Counter(rng.choices(range(3), k=wanted + rng.randint(0, 1)))
        for shelf in range(3):
            point = rng.choice(layout.aisles), round(rng.uniform(layout.front, layout.back))
            locations.append(bpc.Location(sku, *point, stock=stock[shelf]))
    return bpc.Instance(layout, locations, orders, capacity=2)


def test_conflicts_are_resolved_exactly():
    binding = 0
    for seed in range(14):
        instance = contested(seed)
        best, result = BruteForce(instance).optimum_unit_by_unit(), bpc.solve(instance)
        assert (result.status, result.cost, result.bound) == ("optimal", best, best)
        binding += BruteForce(instance).optimum() < best
    assert binding > 3


@pytest.mark.parametrize("policy", ["optimal", "traversal", "largest-gap"])
@cases(10)
def test_no_bin_is_overdrawn_at_any_time_limit(policy, seed):
    instance = contested(seed)
    taken = Counter()
    for batch in bpc.solve(instance, policy=policy, time_limit=seed % 2 / 20).batches:
        for pick in batch.picks:
            taken[pick.sku, pick.bin] += pick.quantity
    assert all(taken[at.sku, at.bin] <= at.stock for at in instance.locations)


def test_a_batch_with_a_choice_leaves_the_bin_to_one_without():
    near, far = bpc.Location("a", 0, 1, "near", 1), bpc.Location("a", 0, 9, "far", 1)
    orders = [bpc.Order("0", ["a"]), bpc.Order("1", ["a"])]
    instance = bpc.Instance(bpc.Layout([0], [0, 10], (0, 0)), [near, far], orders, 1)
    withdrawals, unserved = withdraw(instance, {(0,): {(0, 1), (0, 9)}, (1,): {(0, 1)}})
    assert (withdrawals, unserved) == ({(0,): {far: 1}, (1,): {near: 1}}, set())


def test_too_little_stock_is_infeasible():
    orders = [bpc.Order("0", ["a"]), bpc.Order("1", ["a"])]
    layout = bpc.Layout([0], [0, 10], (0, 0))
    result = bpc.solve(bpc.Instance(layout, [bpc.Location("a", 0, 1, stock=1)], orders, 1))
    assert (result.status, result.cost, result.batches) == ("infeasible", None, ())


@cases(100)
def test_withdrawals_are_a_maximum_flow(seed):
    rng = Random(seed)
    bins = [bpc.Location("a", 0, y, stock=rng.randint(0, 4)) for y in range(1, 9)]
    orders = [bpc.Order(str(order), {"a": rng.randint(1, 4)}) for order in range(7)]
    instance = bpc.Instance(bpc.Layout([0], [0, 10], (0, 0)), bins, orders)
    reach = {(order,): {(0, y) for y in rng.sample(range(1, 9), 3)} for order in range(7)}
    network = networkx.DiGraph()
    for at in bins:
        network.add_edge(at.y, "sink", capacity=at.stock)
    for batch, points in reach.items():
        network.add_edge("source", batch, capacity=orders[batch[0]].items)
        network.add_edges_from((batch, y) for _, y in points)
    withdrawals, unserved = withdraw(instance, reach)
    taken = sum(withdrawals.values(), Counter())
    assert taken.total() == networkx.maximum_flow_value(network, "source", "sink")
    assert all(units <= at.stock for at, units in taken.items())
    for batch, share in withdrawals.items():
        assert {(at.x, at.y) for at in share} <= reach[batch]
        lacking = orders[batch[0]].items - share.total()
        assert lacking > 0 if batch in unserved else lacking == 0
