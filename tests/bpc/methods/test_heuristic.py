"""The heuristic method, and when `auto` turns to it."""

from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.methods.choice import time_limit_for
from bpc.methods.reach import Reach, reach_of
from pricing.oracle import Oracle
from tests.support.brute_force import optimum
from tests.support.clock import until
from tests.support.strategies import STORAGES, cases, random_instance, random_shape, with_limits


def parts(result):
    return {part.name for part in result.statistics.components}


@cases(20)
def test_a_tiny_wave_gets_its_best_plan_and_only_true_bounds(seed):
    rng = Random(seed)
    instance = random_instance(rng, 7, **rng.choice([{}, random_shape(rng, 2)]))
    result = bpc.solve(instance, method="heuristic")
    assert result.cost == result.bound == optimum(instance)


@pytest.mark.parametrize("orders", [40, 320])
@cases(5)
def test_a_larger_wave_gets_a_checked_plan_and_no_bound(orders, seed):
    rng = Random(seed)
    instance = random_instance(rng, orders, 9, rng.choice(STORAGES), "whole", per_cart=5)
    instance = replace(with_limits(rng, instance), max_orders=4)
    policy = rng.choice(["optimal", "traversal"])
    result = bpc.solve(instance, method="heuristic", policy=policy, time_limit=0.3, threads=2)
    assert result.bound is None or "backtracking" in parts(result)
    assert result.cost < bpc.solve(instance, method="single-order", policy=policy).cost


def test_an_impatient_oracle_gives_real_tours_that_may_be_longer():
    oracle = Oracle(bpc.generate(orders=40, aisles=20, scatter=(3, 3, 3)))
    batches = [range(first, first + 4) for first in range(0, 40, 4)]
    rough = oracle.impatient(0)
    assert not rough.card.is_exact
    excess = rough.units(batches) - oracle.units(batches)
    assert excess.min() >= 0 < excess.max()


@pytest.mark.parametrize(
    ("orders", "per_cart", "reach", "seconds"),
    [
        (100, 8, Reach.PROOF, None),
        (100, 100, Reach.PROOF, None),
        (100, 25, Reach.PLAN, 10),
        (200, 4, Reach.BOUND, 60),
        (5000, 2, Reach.PLAN, 60),
        (5000, 5000, Reach.PLAN, 60),
    ],
)
def test_auto_sets_a_time_limit_unless_a_proof_is_likely(orders, per_cart, reach, seconds):
    wave = [bpc.Order(str(order), ["a"]) for order in range(orders)]
    layout, bins = bpc.Layout([0], [0, 2], (0, 0)), [bpc.Location("a", 0, 1)]
    instance = bpc.Instance(layout, bins, wave, max_orders=per_cart)
    assert (reach_of(instance), time_limit_for(instance, "auto")) == (reach, seconds)
    assert time_limit_for(instance, "exact") is None


def test_plain_solve_on_a_large_wave_ends_by_itself_and_reports_on_the_way(monkeypatch):
    monkeypatch.setattr("bpc.methods.choice._MOST_SECONDS", 1.0)
    seen = []
    result = bpc.solve(bpc.generate(orders=700), on_progress=seen.append)
    assert (result.status, result.interrupted) == ("feasible", False)
    assert seen[-1].cost == result.cost <= next(at.cost for at in seen if at.cost)


def test_a_large_wave_gets_a_useful_bound_without_the_master():
    def has_bound(progress):
        return progress.bound and 0.5 * progress.cost < progress.bound

    result = bpc.solve(bpc.generate(orders=700), on_progress=until(has_bound))
    assert (result.interrupted, has_bound(result)) == (True, True)
    assert "heuristic clustering" in parts(result)
    assert "master" not in parts(result)


def test_the_command_says_how_long_it_will_search(monkeypatch, tmp_path):
    monkeypatch.setattr("bpc.methods.choice._MOST_SECONDS", 0.2)
    bpc.write(bpc.generate(orders=700), tmp_path / "wave.json")
    shown = CliRunner().invoke(main, ["solve", str(tmp_path / "wave.json")])
    assert "Searching for up to 0.2 s" in shown.stderr
    assert shown.stdout.startswith("Best plan found")
    assert "Searching" not in CliRunner().invoke(main, ["solve", "--example"]).stderr


def test_a_wave_in_between_gets_a_plan_first_and_then_a_bound():
    result = bpc.solve(bpc.generate(orders=160, order_size=15, capacity=20))
    assert "heuristic clustering" in parts(result)
    assert result.status == "optimal"


def test_one_cart_for_a_large_wave_is_proven():
    instance = replace(bpc.generate(orders=700), capacity=None)
    result = bpc.solve(instance)
    assert (result.status, result.cost) == ("optimal", bpc.route(instance).cost)
