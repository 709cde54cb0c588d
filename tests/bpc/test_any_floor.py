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


@pytest.mark.parametrize("form", ["directed", "two-way", "obstacles"])
def test_every_command_works_on_it(form, tmp_path):
    instance = random_wave(Random(3), form, 7, sequence=True)
    brute, recording = FloorBruteForce(instance), tmp_path / "problems.jsonl"
    for method in "heuristic", "fcfs", "seed", "savings", "ils", "fixed-bins":
        assert bpc.solve(instance, method=method, time_limit=0.1).cost >= brute.optimum()
    assert bpc.route(instance).cost == brute.length(range(7))
    best = bpc.solve(instance, enumeration=False, record=recording)
    assert bpc.solve(instance, initial=best, time_limit=0).cost == best.cost == brute.optimum()
    assert bpc.replay(recording, "exact-search")[0].hit_rate == 1
    assert bpc.check_pricer("exact-search", instance).hit_rate == 1
    profit = max(100 * len(batch) - brute.length(batch) for batch in brute.batches())
    assert bpc.best_batch(instance, [100] * 7).profit == pytest.approx(profit)
    rows = {row.name: row.result for row in bpc.compare(instance, time_limit=2).rows}
    assert rows["joint"].cost == best.cost <= rows["sequence"].cost
    assert rows["sequence"].policy == "sequence"


def test_what_needs_parallel_aisles_says_so():
    instance = random_wave(Random(0), "directed")
    calls = [
        lambda: bpc.solve(instance, policy="s-shape"),
        lambda: bpc.solve(instance, method="compact"),
        lambda: bpc.solve(instance, pricers="mip"),
        lambda: bpc.route(instance, method="steiner"),
        lambda: bpc.route(instance, method="network-flow"),
        lambda: bpc.route(instance, parking=bpc.Parking(3, 0.5)),
        lambda: bpc.route_model(instance, method="scholz"),
        lambda: bpc.state_space(instance),
        lambda: bpc.best_batch(instance, [99] * 6, method="mip"),
    ]
    for call in calls:
        with pytest.raises(bpc.InputError, match="of two-way parallel aisles, not walkways"):
            call()


def test_the_policy_sequence_asks_for_numbers():
    with pytest.raises(bpc.InputError, match="needs the bins' sequence numbers"):
        bpc.solve(bpc.example(), policy="sequence")
