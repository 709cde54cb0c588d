"""The rules on any layout, and the two heuristics."""

from random import Random
from statistics import fmean

import pytest

from instances.model import Instance, Layout, Location, Order
from pricing.oracle import Oracle
from pricing.routing.engines.walking import InsertionEngine
from pricing.routing.policies import POLICIES
from tests.support.brute_force import BruteForce
from tests.support.rules import BLOCK_RULES, BlockRuleBruteForce
from tests.support.strategies import (
    STORAGES,
    cases,
    random_instance,
    random_shape,
    shape_for_rules,
)
from tests.support.tours import checked_length


def one_order_each(layout, points):
    bins = [Location(str(sku), *point) for sku, point in enumerate(points)]
    return Instance(layout, bins, [Order(at.sku, [at.sku]) for at in bins])


def length_under(policy, layout, points):
    oracle = Oracle(one_order_each(layout, points), policy=POLICIES[policy])
    return checked_length(oracle, range(len(points)))


@pytest.mark.parametrize(
    ("policy", "length"),
    [
        ("optimal", 194),
        ("traversal", 278),
        ("largest-gap", 228),
        ("aisle-by-aisle", 242),
        ("combined", 238),
        ("combined+", 238),
    ],
)
def test_two_blocks_worked_on_paper(policy, length):
    heights = {0: [4], 5: [3, 22, 31, 49], 10: [24, 28, 51], 15: [2, 9, 20], 20: [6, 38, 45]}
    points = [(x, y) for x, ys in heights.items() for y in ys]
    assert length_under(policy, Layout([*heights], [0, 26, 52], (0, 0)), points) == length


def test_a_middle_block_is_entered_from_its_nearer_end():
    layout, points = Layout([0, 2, 4, 20], [0, 10, 20, 30], (0, 0)), [(0, 25), (2, 15), (20, 15)]
    # Up 20, a trip of 10, down one aisle, a trip of 10 in the other, and 10 down the first block.
    assert length_under("traversal", layout, points) == 60 + 2 + 18 + 20


def test_combined_plus_serves_part_of_the_first_block_on_the_way_out():
    layout, points = Layout([0, 2, 4], [0, 10, 20], (0, 0)), [(0, 1), (2, 5), (4, 5), (4, 11)]
    assert length_under("combined", layout, points) == 10 + 2 + 10 + 10 + 8
    assert length_under("combined+", layout, points) == 2 + 10 + 2 + 10 + 8


def test_one_more_pick_can_shorten_a_rule_s_tour():
    layout, points = Layout([0, 1, 2], [0, 10, 20], (0, 0)), [(0, 1), (1, 1), (2, 9)]
    assert length_under("traversal", layout, points) == 10 + 10 + 18 + 4
    assert length_under("traversal", layout, [*points, (1, 11)]) == 10 + 2 + 10 + 2 + 4


@pytest.mark.parametrize("rule", BLOCK_RULES)
@cases(40)
def test_a_rule_walks_what_the_checker_s_formula_says(rule, seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=25, storage="dedicated", lines=6, **shape_for_rules(rng))
    brute, oracle = BlockRuleBruteForce(instance, rule), Oracle(instance, policy=POLICIES[rule])
    for batch in (0,), (1, 2), tuple(range(6)):
        assert oracle.cost(batch) == checked_length(oracle, batch) == brute.length(batch)


@pytest.mark.parametrize("rule", BLOCK_RULES)
@cases(20)
def test_with_picks_in_the_first_block_alone_a_rule_is_that_of_one_block(rule, seed):
    instance = random_instance(Random(seed), skus=12, storage="dedicated")
    layout, points = instance.layout, [(at.x, at.y) for at in instance.locations]
    beyond = layout.back + 7 if layout.depot[1] <= layout.front else layout.front - 7
    longer = Layout(layout.aisles, sorted([*layout.cross_aisles, beyond]), layout.depot)
    assert length_under(rule, longer, points) == length_under(rule, layout, points)


@pytest.mark.parametrize("policy", [*BLOCK_RULES, "hmea"])
@cases(15)
def test_scattered_storage_gets_a_real_tour_and_the_optimal_one_as_its_bound(policy, seed):
    rng = Random(seed)
    shape = shape_for_rules(rng) | ({"depot_ways": False} if policy == "hmea" else {})
    instance = random_instance(rng, 3, skus=4, storage=rng.choice(["scattered", "stock"]), **shape)
    oracle, best = Oracle(instance, policy=POLICIES[policy]), BruteForce(instance).length(range(3))
    tour, bound, _ = oracle.search(range(3), 10_000)
    assert checked_length(oracle, range(3)) >= best
    assert bound == (oracle.sites.to_length(tour.units) if oracle.card.is_exact else best)


@cases(40)
def test_hmea_is_a_real_tour(seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=20, storage="dedicated", blocks=rng.randint(1, 3))
    oracle = Oracle(instance, policy=POLICIES["hmea"])
    best = Oracle(instance).cost(range(6))
    assert oracle.cost(range(6)) == checked_length(oracle, range(6)) >= best


@cases(80)
def test_insertion_gives_real_tours_and_true_bounds(seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=5, storage=rng.choice(STORAGES), **random_shape(rng))
    oracle, best = Oracle(instance, engine=InsertionEngine), BruteForce(instance).length(range(6))
    assert oracle.search(range(6), 0)[1] <= best <= checked_length(oracle, range(6))
    assert checked_length(oracle, range(6)) <= oracle.cost(range(6))


@pytest.mark.parametrize(
    ("policy", "quick", "most"), [("hmea", False, 1.1), ("optimal", True, 1.04)]
)
def test_the_heuristics_come_close_but_are_not_exact(policy, quick, most):
    layout, ratios = Layout(range(0, 100, 5), [0, 26, 52], (0, 0)), []
    for rng in map(Random, range(20)):
        instance = one_order_each(layout, [(5 * rng.randrange(20), y) for y in range(1, 46)])
        oracle = Oracle(
            instance, policy=POLICIES[policy], engine=InsertionEngine if quick else None
        )
        ratios.append(oracle.cost(range(45)) / Oracle(instance).cost(range(45)))
    assert 1 < fmean(ratios) < most
