"""Whole solves on floors that are no rectangles."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

import bpc
from instances.floors.walkways import Walkways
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
    assert rows["joint"].bound <= best.cost <= rows["joint"].cost <= rows["sequence"].cost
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


def flow_line(**numbers):
    ways = [(a, b, 2, True) for a, b in pairwise(["Dock", *numbers, "Pack"])]
    bins = [bpc.Location(node, node=node, sequence=number) for node, number in numbers.items()]
    return bpc.Instance(Walkways(ways, (), "Dock", "Pack"), bins, [bpc.Order("1", [*numbers])])


def test_compare_leaves_out_a_sequence_that_cannot_be_walked(caplog):
    rows = bpc.compare(flow_line(A=3, B=1, C=2), time_limit=0.5).rows
    assert (rows[-1].cost, "sequence" in [row.name for row in rows]) == (8, False)
    assert "The row sequence is left out: no way leads from bin" in caplog.text


def test_an_empty_bin_may_lie_behind_the_picker():
    whole = flow_line(A=1, B=2)
    bins = [bpc.Location("B", node="A", stock=0), whole.locations[1]]
    rest = bpc.Instance(replace(whole.layout, depot="B"), bins, [bpc.Order("1", ["B"])])
    assert bpc.solve(rest).cost == bpc.solve(rest, method="fixed-bins").cost == 2


def test_stock_at_the_depot_does_not_upset_the_scale_of_the_lps():
    places = {"a": [(0, 0), (4, 82), (34, 34)], "b": [(0, 0), (25, 21), (40, 37)]}
    bins = [bpc.Location(sku, *at, stock=2 if any(at) else 3) for sku in "ab" for at in places[sku]]
    wanted = [{"a": 1, "b": 1}, {"b": 2}, {"a": 2}, {"a": 2, "b": 1}]
    orders = [bpc.Order(str(number), lines) for number, lines in enumerate(wanted)]
    instance = bpc.Instance(bpc.floor_plan(obstacles=[], depot=(0, 0)), bins, orders, max_orders=3)
    for settings in SETTINGS:
        result = bpc.solve(instance, **settings)
        assert (result.status, result.cost) == ("optimal", 96.544307)

    ways = [("n1", "n0", 1e4), ("n2", "n1", 0.5), ("n3", "n1", 1e4), ("n0", "n3", 3)]
    bins = [bpc.Location("a", node=node, stock=4) for node in ("n2", "n3")]
    orders = [bpc.Order(str(number), {"a": units}) for number, units in enumerate((2, 1, 2, 1, 2))]
    instance = bpc.Instance(Walkways(ways, (), "n3"), bins, orders, max_orders=2)
    result = bpc.solve(instance, **SETTINGS[-1])
    assert (result.status, result.cost) == ("optimal", 20001)

    loop = Walkways([("n0", "n1", 1e4, True), ("n1", "n0", 3, True)], (), "n1")
    bins = [bpc.Location("a", node=node, stock=3) for node in ("n0", "n1")]
    result = bpc.solve(bpc.Instance(loop, bins, orders[:3], max_orders=2), **SETTINGS[-1])
    assert (result.status, result.cost) == ("optimal", 10003)
