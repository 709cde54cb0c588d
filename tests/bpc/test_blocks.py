"""`route`, `solve` and `best_batch` on layouts other than one plain block."""

import csv
import json
from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from instances.generators.scholz import scholz
from pricing.oracle import Oracle
from pricing.routing.engines.walking import InsertionEngine
from tests.support.brute_force import BruteForce, optimum
from tests.support.paths import SHARED
from tests.support.rules import BLOCK_RULES, BlockRuleBruteForce
from tests.support.strategies import (
    STORAGES,
    cases,
    random_instance,
    random_shape,
    shape_for_rules,
)

TOO_MANY = 10  # blocks for the dynamic program


def drawn(seed=0, orders=3, storage="dedicated", **shape):
    return random_instance(Random(seed), orders, storage=storage, **shape)


@pytest.mark.parametrize("method", ["auto", "search", "steiner"])
@cases(20)
def test_the_shortest_tour(method, seed):
    rng = Random(seed)
    instance = random_instance(rng, 3, skus=5, storage=rng.choice(STORAGES), **random_shape(rng))
    result = bpc.route(instance, method=method)
    assert (result.status, result.cost) == ("optimal", BruteForce(instance).length(range(3)))


@pytest.mark.parametrize("enumeration", [True, False])
@cases(25)
def test_the_best_plan(enumeration, seed):
    rng = Random(seed)
    instance = random_instance(rng, 7, **random_shape(rng))
    result = bpc.solve(instance, enumeration=enumeration)
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@cases(4)
def test_the_best_plan_by_mip_pricing(seed):
    instance = drawn(seed, 5, "scattered", blocks=2)
    result = bpc.solve(instance, pricers="mip")
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@cases(15)
def test_batches_share_the_stock(seed):
    rng = Random(seed)
    instance = random_instance(rng, 4, skus=3, storage="stock", **random_shape(rng, 2))
    result = bpc.solve(instance)
    assert optimum(instance) <= result.bound == result.cost


@pytest.mark.parametrize("rule", BLOCK_RULES)
@cases(8)
def test_the_best_plan_and_batch_under_a_rule(rule, seed):
    rng = Random(seed)
    instance = random_instance(rng, 8, 12, "dedicated", lines=2, **shape_for_rules(rng))
    brute = BlockRuleBruteForce(instance, rule)
    result = bpc.solve(instance, policy=rule, enumeration=seed % 2 == 0)
    assert (result.status, result.cost) == ("optimal", brute.optimum())
    profits = [brute.length((order,)) * rng.choice([-0.01, 0, 0.9]) for order in range(8)]
    most = max(sum(profits[o] for o in batch) - brute.length(batch) for batch in brute.batches())
    assert bpc.best_batch(instance, profits, policy=rule).profit == pytest.approx(max(0, most))


@pytest.mark.parametrize("rule", BLOCK_RULES)
@cases(6)
def test_a_rule_with_scattered_storage_claims_no_more_than_it_knows(rule, seed):
    rng = Random(seed)
    storage = rng.choice(["scattered", "stock"])
    instance = random_instance(rng, 5, 3, storage, **shape_for_rules(rng))
    result = bpc.solve(instance, policy=rule)
    assert result.bound <= BlockRuleBruteForce(instance, rule).optimum()
    assert optimum(instance) <= result.cost


@cases(10)
def test_auto_turns_to_the_steiner_model_where_the_layout_is_too_large(seed):
    rng = Random(seed)
    shape = random_shape(rng) | {"blocks": TOO_MANY}
    instance = random_instance(rng, 3, skus=5, storage=rng.choice(STORAGES), **shape)
    result = bpc.route(instance)
    assert (result.status, result.cost) == ("optimal", BruteForce(instance).length(range(3)))


@pytest.mark.parametrize("most_batches", [0, 100])
@cases(8)
def test_solve_on_too_many_blocks(most_batches, seed):
    rng = Random(seed)
    instance = random_instance(rng, 4, skus=5, **random_shape(rng) | {"blocks": TOO_MANY})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bpc.methods.unpriced._MOST_BATCHES", most_batches or 1)
        result = bpc.solve(instance)
    assert 0 < result.bound <= optimum(instance) <= result.cost <= 1.05 * optimum(instance)
    assert result.status == "optimal" or not most_batches


@pytest.mark.parametrize("policy", ["optimal", "traversal"])
def test_too_many_blocks_without_time_or_stock_to_spare(policy):
    instance = drawn(1, 6, "stock", blocks=TOO_MANY, skus=4, weights="unit")
    for time_limit in 0, None:
        result = bpc.solve(instance, policy=policy, time_limit=time_limit)
        assert result.bound <= result.cost
        assert optimum(instance) <= result.cost


def many_picks(blocks):
    return scholz(10, 60, blocks, seed=1)


def test_without_time_a_large_state_space_is_not_searched(monkeypatch):
    instance = many_picks(5)
    best = bpc.route(instance)
    monkeypatch.setattr("bpc.running.run.warm_up", lambda *_: None)
    monkeypatch.setattr("pricing.routing.engines.state_space.trace_spots", None)
    for call in bpc.route, bpc.solve:
        assert best.cost <= call(instance, time_limit=0).cost <= 1.1 * best.cost


@pytest.mark.parametrize("blocks", [5, TOO_MANY])
def test_an_initial_plan_keeps_paths_that_insertion_would_not_find(blocks):
    instance = many_picks(blocks)
    best = bpc.route(instance)
    assert best.cost < Oracle(instance, engine=InsertionEngine).cost([0])
    assert bpc.solve(instance, initial=best, time_limit=0).cost == best.cost


def test_a_rule_on_too_many_blocks_is_bounded_by_its_scattered_articles():
    layout = bpc.Layout([0, 4], range(0, 110, 10), (0, 0))
    bins = [bpc.Location("a", 4, 35), bpc.Location("a", 4, 72)]
    result = bpc.route(bpc.Instance(layout, bins, [bpc.Order("A", ["a"])]), policy="traversal")
    assert (result.status, result.bound) == ("optimal", 78)


@cases(5)
def test_too_many_blocks_take_the_search_and_the_user_s_own_parts(seed):
    instance = drawn(seed, 6, blocks=TOO_MANY)
    result, tour = bpc.solve(instance, pricers="search"), bpc.route(instance, method="search")
    assert result.status == tour.status == "optimal"
    assert (result.cost, tour.cost) == (bpc.solve(instance).cost, bpc.route(instance).cost)


def test_the_command_says_why_the_bound_is_weak(tmp_path):
    instance = drawn(1, 9, blocks=TOO_MANY, skus=30, weights="unit", per_cart=4)
    bpc.write(instance, tmp_path / "tall.json")
    shown = CliRunner().invoke(main, ["solve", str(tmp_path / "tall.json"), "--json"])
    assert (json.loads(shown.stdout)["status"], shown.stderr.count("too many")) == ("optimal", 0)
    shown = CliRunner().invoke(
        main, ["solve", str(tmp_path / "tall.json"), "--json", "--time-limit", "0"]
    )
    assert json.loads(shown.stdout)["status"] == "feasible"
    assert "11 cross aisles are too many for the dynamic program" in shown.stderr


@pytest.mark.parametrize(
    ("call", "shape", "message"),
    [
        (lambda i: bpc.route(i, policy="return"), {"blocks": 2}, "several blocks. Use optimal, tr"),
        (lambda i: bpc.solve(i, policy="midpoint"), {"depot_ways": True}, "own way.*largest-gap"),
        (lambda i: bpc.solve(i, policy="combined"), {"end_depots": True}, "depots. Use optimal.$"),
        (lambda i: bpc.route(i, policy="hmea"), {"blocks": 10}, "11 cross aisles. Use optimal"),
        (lambda i: bpc.route(i, method="network-flow"), {"blocks": 10}, "Use auto or steiner"),
        (lambda i: bpc.route(i, method="goeke-schneider"), {"blocks": 2}, "Use steiner"),
        (lambda i: bpc.route(i, method="steiner", policy="return"), {}, "policy return. Use auto"),
        (lambda i: bpc.solve(i, method="compact"), {"blocks": 10}, "Use the method exact"),
        (
            lambda i: bpc.solve(i, pricers="mip"),
            {"blocks": 10},
            "11 cross aisles. Use the pricing search",
        ),
        (lambda i: bpc.solve(i, pricers="mip", policy="hmea"), {}, "Use the pricing search"),
        (lambda i: bpc.best_batch(i, [9] * 3, method="mip"), {"blocks": 10}, "the method search"),
        (lambda i: bpc.state_space(i, policy="combined"), {"blocks": 2}, "Use the policy optimal"),
    ],
)
def test_what_is_not_supported_names_what_is(call, shape, message):
    with pytest.raises(bpc.InputError, match=message):
        call(drawn(**shape))


@pytest.mark.parametrize("rule", BLOCK_RULES)
def test_the_checker_holds_a_tour_against_its_rule(rule):
    instance = replace(drawn(4, 6, blocks=3, skus=20, lines=6), capacity=None)
    shortest = bpc.route(instance)
    assert shortest.cost < bpc.route(instance, policy=rule).cost
    with pytest.raises(bpc.CheckError, match="but the policy"):
        bpc.check(instance, replace(shortest, policy=rule))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are absent")
def test_published_optima_of_foodmart():
    folder = SHARED / "foodmart"
    rows = list(csv.DictReader((folder / "values.csv").read_text().splitlines()))
    for row in rows[0], rows[8], rows[21], rows[36]:
        instance = bpc.read(folder / row["instance"], layout=folder / "warehouse_8_1_3_1560")
        result = bpc.solve(instance)
        assert (result.status, round(result.cost, 2)) == ("optimal", float(row["value"]))
