from itertools import combinations, pairwise
from random import Random

import pytest

from instances.model import Instance, Layout, Location, Order, to_ticks
from pricing.oracle import Oracle
from pricing.routing.policies import POLICIES
from tests.support.rules import (
    ONE_BLOCK_POLICIES,
    RULES,
    RuleBruteForce,
    in_ticks,
    prescribed_paths,
    rule_ticks,
    turns_of,
)
from tests.support.strategies import STORAGES, cases, random_instance


def dedicated(layout, points):
    bins = [Location(str(sku), *point) for sku, point in enumerate(points)]
    return Instance(layout, bins, [Order(at.sku, [at.sku]) for at in bins])


@pytest.mark.parametrize(
    ("rule", "length"),
    [
        ("return", 18 + 12 + 18 + 4 + 10 + 16),
        ("traversal", 40 + 10 + 16),
        ("midpoint", 10 + 16 + 2 + 4 + 10 + 16),
        ("largest-gap", 10 + 12 + 2 + 4 + 10 + 16),
        ("combined", 10 + 12 + 2 + 10 + 10 + 16),
        ("composite", 10 + 12 + 2 + 4 + 10 + 16),
    ],
)
def test_a_case_worked_on_paper(rule, length):
    layout = Layout([0, 2, 4, 6, 8], [0, 10], (0, 0))
    points = [(0, 9), (2, 4), (2, 6), (4, 9), (6, 2), (8, 5)]
    assert rule_ticks(rule, layout, points) == to_ticks(length)
    assert Oracle(dedicated(layout, points), policy=POLICIES[rule]).cost(range(6)) == length


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("rule", RULES)
@cases(15)
def test_each_rule_picks_its_own_best_positions(rule, storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, 4, skus=9 if storage == "dedicated" else 4, storage=storage)
    brute, oracle = RuleBruteForce(instance, rule), Oracle(instance, policy=POLICIES[rule])
    for batch in (0,), (1, 2), (0, 3), (0, 1, 2, 3):
        assert oracle.cost(batch) == brute.length(batch)
        assert oracle.sites.to_length(oracle.tour(batch).units) == brute.length(batch)


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "composite"])
@cases(60)
def test_the_walked_path_is_the_one_that_the_rule_prescribes(rule, seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=10, storage="dedicated", lines=4)
    oracle = Oracle(instance, policy=POLICIES[rule])
    for size in 1, 2, 6:
        tour = oracle.tour(rng.sample(range(6), size))
        assert turns_of(in_ticks(tour.path)) in prescribed_paths(rule, instance.layout, tour.stops)


@cases(60)
def test_a_composite_path_enters_no_aisle_twice(seed):
    instance = random_instance(Random(seed), skus=10, storage="dedicated", lines=4)
    layout, path = (
        instance.layout,
        Oracle(instance, policy=POLICIES["composite"]).tour(range(6)).path,
    )
    for aisle in layout.aisles:
        entries = 0
        for (x, start), (_, end) in pairwise(path):
            upwards, downwards = start <= layout.front < end, end < layout.back <= start
            entries += x == aisle and (upwards or downwards)
        # A trip that turns at the far end leaves the aisle there and enters it again.
        at_an_end = any(at.x == aisle and at.y in layout.cross_aisles for at in instance.locations)
        assert entries <= 1 + at_an_end


@cases(30)
def test_lengths_never_fall_with_an_order_more_and_the_policies_are_ranked(seed):
    rng = Random(seed)
    instance = random_instance(rng, 5, skus=9, storage=rng.choice(STORAGES))
    batches = [batch for size in range(1, 6) for batch in combinations(range(5), size)]
    units = {
        name: Oracle(instance, policy=POLICIES[name]).units(batches) for name in ONE_BLOCK_POLICIES
    }
    within = [
        (small, large)
        for small, large in combinations(range(len(batches)), 2)
        if set(batches[small]) < set(batches[large])
    ]
    for lengths in units.values():
        assert all(lengths[small] <= lengths[large] for small, large in within)
    for better, worse in [
        ("optimal", "composite"),
        ("composite", "combined"),
        ("combined", "return"),
        ("combined", "traversal"),
        ("optimal", "largest-gap"),
        ("largest-gap", "midpoint"),
    ]:
        assert (units[better] <= units[worse]).all()
