"""Whole solves on floors that are no rectangles."""

from collections import Counter
from random import Random

import pytest

import bpc
from instances.model import from_ticks
from tests.support.any_floor import FORMS, FloorBruteForce, as_walkways, random_wave
from tests.support.brute_force import cheapest_partition
from tests.support.stock import optimum_by_routes
from tests.support.strategies import cases, random_instance

SETTINGS = [
    {},
    {"pricers": "search", "threads": 2},
    {"enumeration": False, "heuristics": False, "cuts": "none"},
]


@pytest.mark.parametrize("form", FORMS)
@cases(8)
def test_optima_are_those_of_the_brute_force(form, seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "scattered"])
    instance = random_wave(rng, form, rng.randint(1, 9), storage, skus=7)
    result = bpc.solve(instance, **rng.choice(SETTINGS))
    assert (result.status, result.cost) == ("optimal", FloorBruteForce(instance).optimum())


@pytest.mark.parametrize("form", FORMS)
@cases(8)
def test_shared_stock_is_proven(form, seed):
    rng = Random(seed)
    instance = random_wave(rng, form, rng.randint(2, 6), "stock", skus=3, per_cart=2)
    result = bpc.solve(instance, **rng.choice(SETTINGS))
    assert (result.status, result.cost) == ("optimal", optimum_by_routes(FloorBruteForce(instance)))


@cases(30)
def test_the_policy_sequence_is_that_of_the_brute_force(seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "scattered"])
    instance = random_wave(rng, rng.choice(FORMS[:-1]), 5, storage, skus=4, sequence=True)
    brute = FloorBruteForce(instance)
    costs = {batch: brute.ticks_in_sequence(batch) for batch in brute.batches()}
    result = bpc.solve(instance, policy="sequence", **rng.choice(SETTINGS))
    assert (result.status, result.cost) == ("optimal", from_ticks(cheapest_partition(5, costs)))


@cases(12)
def test_a_rectangle_given_as_walkways_has_the_same_optimum(seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.randint(4, 12), 20, blocks=rng.randint(1, 3))
    as_aisles, as_graph = bpc.solve(instance), bpc.solve(as_walkways(instance), method="exact")
    assert (as_graph.status, as_graph.cost) == (as_aisles.status, as_aisles.cost)


def test_search_trees_on_directed_floors_get_deep():
    sizes = Counter()
    for seed in range(12):
        instance = random_wave(Random(seed), "directed", 11, skus=9)
        result = bpc.solve(instance, **SETTINGS[-1], strong_branching=False)
        assert (result.status, result.cost) == ("optimal", FloorBruteForce(instance).optimum())
        sizes[result.statistics.nodes] += 1
    assert max(sizes) > 7  # which no tree of fewer than three levels below the root has
