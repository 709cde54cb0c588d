"""Tour costs, and orders that stay apart or go together."""

import json
from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.heuristics.local_search.by_stops import StopAnnealer
from bpc.heuristics.local_search.by_swaps import SwapAnnealer
from bpc.heuristics.local_search.footprints import footprints_of
from bpc.master import few_batches
from pricing.oracle import Oracle
from tests.support.any_floor import FloorBruteForce, random_wave
from tests.support.boxes import boxed_wave, optimum_over_packings
from tests.support.brute_force import BruteForce
from tests.support.paths import FIXTURES
from tests.support.strategies import cases, random_instance, random_rules

LAYOUT = bpc.Layout([0, 10, 20], [0, 20], (10, 0))
BINS = [bpc.Location("left", 0, 2), bpc.Location("right", 20, 2)]
# The shortest plan has three tours, and the fewest are two.
SIDES = bpc.Instance(
    LAYOUT,
    BINS,
    [
        bpc.Order("A", {"left": 2}),
        bpc.Order("B", {"left": 2}),
        bpc.Order("C", {"right": 1}),
        bpc.Order("D", {"right": 1}),
    ],
    capacity=3,
)


def carts(result):
    return sorted("".join(sorted(batch.orders)) for batch in result.batches)


@pytest.mark.parametrize("method", ["auto", "heuristic", "compact"])
@pytest.mark.parametrize(("toll", "cost", "tours"), [(0, 72, 3), (23, 141, 3), (24.5, 145, 2)])
def test_a_tour_cost_counts_in_the_cost_and_in_no_length(method, toll, cost, tours):
    result = bpc.solve(SIDES, tour_cost=toll, method=method)
    assert (result.cost, result.bound, len(result.batches)) == (cost, cost, tours)
    assert sum(batch.length for batch in result.batches) == cost - toll * tours


@pytest.mark.parametrize("method", ["fcfs", "seed", "savings", "ils", "single-order", "fixed-bins"])
def test_the_baselines_heed_the_rules(method):
    rules = {"tour_cost": 5, "apart": [("C", "D")], "together": [("A", "C")]}
    result = bpc.solve(SIDES, method=method, time_limit=0.05, **rules)
    assert carts(result) in (["AC", "B", "D"], ["AC", "BD"])
    assert result.cost == 96 + 5 * len(result.batches)


def test_deep_trees_agree_with_the_brute_force(monkeypatch):
    monkeypatch.setattr(few_batches, "_MOST_BATCHES", 0)
    nodes = []
    for seed in range(25):
        rng = Random(seed)
        instance = random_instance(rng, 12, 8, "dedicated", "whole", per_cart=3)
        rules = random_rules(rng, instance)
        result = bpc.solve(instance, enumeration=False, heuristics=False, cuts="none", **rules)
        assert result.status == "optimal"
        assert result.cost == BruteForce(instance).under(**rules).optimum()
        nodes.append(result.statistics.nodes)
    assert max(nodes) > 7  # more than a tree of two levels holds


@cases(15)
def test_on_any_floor(seed):
    rng = Random(seed)
    instance = random_wave(rng, rng.choice(["directed", "two-way", "table"]))
    rules = random_rules(rng, instance)
    result = bpc.solve(instance, **rules)
    assert result.status == "optimal"
    assert result.cost == FloorBruteForce(instance).under(**rules).optimum()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_with_boxes_the_bound_counts_the_fewest_tours(seed, method):
    instance = boxed_wave(seed)
    result = bpc.solve(instance, tour_cost=7, method=method, time_limit=0.2)
    assert 7 <= result.bound <= optimum_over_packings(instance, tour_cost=7) <= result.cost


@pytest.mark.parametrize("by_stops", [True, False])
@pytest.mark.parametrize(("toll", "cost", "tours"), [(2, 78, 3), (500, 1096, 2)])
def test_local_search_gives_up_length_where_tours_are_dear(by_stops, toll, cost, tours):
    oracle = Oracle(SIDES, tour_cost=toll)
    prints = footprints_of(oracle)
    annealer = StopAnnealer(oracle, 0, 0) if by_stops else SwapAnnealer(oracle, 0, 0, prints)
    annealer.start_from({(order,): () for order in range(4)})
    for stage in range(10):
        annealer.cool(stage / 10, 100_000)
    assert (annealer.shortest * oracle.unit, len(annealer.best_batches())) == (cost, tours)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"apart": [("A", "C")], "together": [("A", "D"), ("D", "C")]}, "must go together, but"),
        ({"apart": [("C", "D")], "together": [("D", "C")]}, "'C' and 'D' must stay apart, but"),
        ({"together": [("A", "B")]}, "must go together, but a cart with them has 4 items"),
        ({"apart": [("A", "A")]}, "two or more different orders"),
        ({"together": [("A",)]}, "two or more different orders"),
        ({"apart": [("A", "Z")]}, "unknown order 'Z'"),
        ({"apart": ("A", "B")}, "Give pairs of order ids"),
        ({"together": {"A": "C"}}, "Give pairs of order ids"),
        ({"apart": [(0, 1)]}, "Give order ids"),
        ({"tour_cost": -1}, "zero or more"),
        ({"tour_cost": "3"}, "tour_cost"),
        ({"tour_cost": float("nan")}, "tour_cost"),
        ({"apart": [("C", "D")], "initial": [["A"], ["B"], ["C", "D"]]}, "in the initial plan"),
    ],
)
def test_contradictions_and_wrong_values_are_refused(rules, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.solve(SIDES, **rules)


def test_a_run_continues_from_its_own_plan():
    rules = {"tour_cost": 2, "together": [("C", "A")]}
    first = bpc.solve(SIDES, **rules)
    assert bpc.solve(SIDES, initial=first, time_limit=0, **rules).cost == first.cost == 100


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"apart": (("A", "D", "C"),)}, "'D' and 'C' must stay apart"),
        ({"together": (("A", "C"),)}, "'A' and 'C' must go together"),
        ({"apart": (("A", "Z"),)}, "rule on order 'Z'"),
        ({"tour_cost": 1}, "add up to 75 with a tour cost of 1"),
    ],
)
def test_the_checker_holds_a_plan_to_its_rules(change, fault):
    with pytest.raises(bpc.CheckError, match=fault):
        bpc.check(SIDES, replace(bpc.solve(SIDES), **change))


def test_the_command_saves_the_rules_with_the_plan(tmp_path):
    bpc.write(SIDES, file := tmp_path / "wave.json")
    rules = ["--tour-cost", "2.5", "--apart", "C", "D", "--together", "A", "C"]
    printed = CliRunner().invoke(main, ["solve", str(file), *rules, "--out", str(tmp_path)]).stdout
    assert "Optimal plan: cost 101," in printed
    assert "a length of 96, and 2.5 for each tour" in printed
    assert "each tour counts 2.5" in (tmp_path / "report.html").read_text()
    for plan in tmp_path / "plan.json", FIXTURES / "plan-rules-format-2.json":
        saved = bpc.read_plan(plan)
        assert (saved.tour_cost, saved.apart, saved.together) == (2.5, (("C", "D"),), (("A", "C"),))
        assert saved.to_dict() == json.loads(plan.read_text()) | {"format": 2}
        bpc.check(SIDES, plan)
