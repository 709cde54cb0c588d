from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.rounding import RoundingCuts
from bpc.cuts.subset_row import SubsetRowCuts
from pricing.cut import Cut
from tests.support.brute_force import BruteForce, cheapest_partition, coefficient
from tests.support.problems import as_solution, random_solution, sociable_orders
from tests.support.strategies import cases, random_instance, wide_instance

each_family = pytest.mark.parametrize("family", [CapacityCuts, SubsetRowCuts])


def violation(cut, solution):
    values = zip(solution.batches, solution.values, strict=True)
    left = sum(coefficient(cut, batch) * value for batch, value in values)
    return max(cut.lower - left, left - cut.upper)


def assert_valid(cut, brute):
    """The least and the greatest left side of any plan lie within the cut's limits."""
    lefts = {batch: coefficient(cut, batch) for batch in brute.batches()}
    assert cheapest_partition(brute.count, lefts) >= cut.lower
    assert -cheapest_partition(brute.count, {b: -left for b, left in lefts.items()}) <= cut.upper


def draw(rng):
    wide = rng.random() < 0.2
    brute = BruteForce(wide_instance(rng) if wide else random_instance(rng, rng.randint(4, 9)))
    return brute, random_solution(rng, brute)


def unit_instance(count, per_cart):
    return random_instance(Random(0), count, weights="unit", per_cart=per_cart)


@pytest.mark.parametrize("family", [RoundingCuts, CapacityCuts, SubsetRowCuts])
@cases(50)
def test_cuts_hold_for_every_plan_and_not_for_the_solution(family, seed):
    brute, solution = draw(Random(seed))
    cuts = list(family().separate(solution))
    assert len(set(cuts)) == len(cuts)
    for cut in cuts:
        assert len(set(cut.orders)) == len(cut.orders)
        assert violation(cut, solution) > 1e-3
        assert_valid(cut, brute)


@cases(70)
def test_subset_row_separation_finds_the_most_violated_cut(seed):
    brute, solution = draw(Random(seed))
    orders = sociable_orders(brute)[:9]
    triples = list(combinations(orders, 3))
    candidates = [Cut(triple, (1, 1, 1), (2,), upper=1) for triple in triples] + [
        Cut((heavy, *triple), (2, 1, 1, 1), (3,), upper=1)
        for triple in triples
        for heavy in orders
        if heavy not in triple
    ]
    worst = max(violation(cut, solution) for cut in candidates)
    found = [violation(cut, solution) for cut in SubsetRowCuts().separate(solution)]
    if worst > 0.1:
        assert max(found) == pytest.approx(worst)
    elif worst < 1e-6:
        assert not found


def test_four_orders_are_cut_where_no_three_are():
    values = {(0, 1): 1 / 3, (0, 2): 1 / 3, (0, 3): 1 / 3, (1, 2, 3): 2 / 3}
    cuts = SubsetRowCuts().separate(as_solution(unit_instance(4, 3), values))
    assert next(cuts) == Cut((0, 1, 2, 3), (2, 1, 1, 1), (3,), upper=1)


@each_family
def test_each_odd_cycle_is_cut_among_more_than_64_orders_and_batches(family):
    triples = [tuple(range(first, first + 3)) for first in range(0, 69, 3)]
    for cycles in triples, triples[21:22]:
        values = {pair: 0.5 for triple in cycles for pair in combinations(triple, 2)}
        values |= {(order,): 1.0 for triple in triples if triple not in cycles for order in triple}
        solution = as_solution(unit_instance(69, 2), values)
        cuts = list(family().separate(solution))
        assert cuts
        assert all(violation(cut, solution) == pytest.approx(0.5) for cut in cuts)
        if family is SubsetRowCuts:
            assert sorted(cut.orders for cut in cuts) == cycles


def test_a_set_that_fills_its_carts_exactly_needs_no_further_one():
    instance = unit_instance(5, 3)
    orders = [replace(order, weight=0.1) for order in instance.orders]
    instance = replace(instance, orders=orders, capacity=0.3)
    values = {(0, 1, 2): 1.0, (3, 4): 1.0}
    assert not list(CapacityCuts().separate(as_solution(instance, values)))


@cases(60)
def test_a_nearly_empty_cart_counts_only_by_its_share_of_the_rest(seed):
    """The LP packs five heavy orders into two and a half carts, and a light one into another."""
    rng = Random(seed)
    capacity = rng.choice([30, 61, 10_007])
    weights = [1, *(rng.randint(capacity // 3 + 1, capacity // 2) for _ in range(5))]
    instance = unit_instance(6, 2)
    orders = [replace(one, weight=w) for one, w in zip(instance.orders, weights, strict=True)]
    instance = replace(instance, orders=orders, capacity=capacity)
    values = {(0,): 1.0} | {(1 + at, 1 + (at + 1) % 5): 0.5 for at in range(5)}
    solution, (full, rest) = as_solution(instance, values), divmod(sum(weights), capacity)
    cuts = list(RoundingCuts().separate(solution))
    assert bool(cuts) == (full == 2 and rest > 2) or rest == 2
    for cut in cuts:
        assert violation(cut, solution) > 0.1
        assert_valid(cut, BruteForce(instance))
