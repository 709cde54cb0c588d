import csv
import json
import signal
from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.tours.route import METHODS
from pricing.routing.engines.state_space import StateSpaceEngine
from pricing.routing.policies import POLICIES
from tests.support.paths import SHARED
from tests.support.plans import small_instance
from tests.support.rules import (
    ONE_BLOCK_POLICIES,
    RULES,
    brute_force,
    in_ticks,
    prescribed_paths,
    turns_of,
)
from tests.support.strategies import STORAGES, cases, random_instance, thin_stock_instance

HARD = thin_stock_instance(Random(1), aisles=12, skus=12, decimals=0)


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def parts(result):
    return [part.name for part in result.statistics.components]


def assert_paths_follow_the_rule(instance, result):
    if result.policy not in ("optimal", "composite"):
        for batch in result.batches:
            points = [(pick.x, pick.y) for pick in batch.picks]
            paths = prescribed_paths(result.policy, instance.layout, points)
            assert turns_of(in_ticks(batch.path)) in paths


@pytest.mark.parametrize("policy", ONE_BLOCK_POLICIES)
@cases(15)
def test_every_method_finds_the_shortest_tour(policy, seed):
    rng = Random(seed)
    instance = random_instance(rng, 3, skus=4, storage=rng.choice(STORAGES))
    length = brute_force(instance, policy).length(range(3))
    for method in "auto", "search", "network-flow":
        result = bpc.route(instance, policy=policy, method=method)
        assert (result.status, result.policy, result.cost) == ("optimal", policy, length)
        assert [batch.orders for batch in result.batches] == [("o0", "o1", "o2")]
        assert_paths_follow_the_rule(instance, result)


@pytest.mark.parametrize("rule", RULES)
@cases(10)
def test_a_solve_under_a_rule_finds_the_best_plan(rule, seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "scattered"])
    instance = random_instance(rng, 7, skus=9 if storage == "dedicated" else 4, storage=storage)
    result = bpc.solve(instance, policy=rule)
    assert (result.status, result.cost) == ("optimal", brute_force(instance, rule).optimum())
    assert_paths_follow_the_rule(instance, result)


@pytest.mark.parametrize("rule", RULES)
@cases(10)
def test_a_solve_with_shared_stock_follows_the_rule(rule, seed):
    instance = random_instance(Random(seed), 5, skus=3, storage="stock")
    result = bpc.solve(instance, policy=rule)
    assert brute_force(instance, rule).optimum() <= result.bound <= result.cost
    assert_paths_follow_the_rule(instance, result)


def test_a_stop_that_the_shared_stock_makes_idle_is_dropped():
    rng = Random(167)
    instance = random_instance(rng, 6, skus=rng.randint(2, 4), storage="stock", per_cart=2)
    assert_paths_follow_the_rule(instance, bpc.solve(instance, policy="return"))


def test_auto_hands_over_when_a_search_has_used_its_nodes(monkeypatch):
    easy = bpc.route(small_instance())
    assert parts(easy) == ["search"]
    monkeypatch.setattr("bpc.methods.single_tour._PLAIN_NODES", 1)
    monkeypatch.setattr("bpc.methods.single_tour._PRICED_WORK", 1)
    auto, search = bpc.route(HARD), bpc.route(HARD, method="search")
    assert parts(auto) == ["search", "priced-search", "network-flow"]
    assert parts(search) == ["search", "priced-search"]
    assert auto.bound == auto.cost == search.cost == search.bound


@pytest.mark.parametrize("method", [method for method in METHODS if method != "scholz"])
def test_without_time_there_is_still_a_tour_and_a_true_bound(method):
    result = bpc.route(HARD, method=method, time_limit=0)
    assert result.status == "feasible"
    assert result.bound <= bpc.route(HARD).cost <= result.cost


def test_ctrl_c_keeps_the_best_tour(monkeypatch):
    improve = StateSpaceEngine.improve

    def interrupted(engine, *arguments):
        signal.raise_signal(signal.SIGINT)
        while not engine.deadline.expired:
            pass
        return improve(engine, *arguments)

    monkeypatch.setattr("bpc.methods.single_tour._PLAIN_NODES", 1)
    monkeypatch.setattr(StateSpaceEngine, "improve", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = bpc.route(HARD)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.interrupted, len(result.batches)) == ("feasible", True, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instance": "file.txt"}, "bpc.read"),
        ({"policy": "zigzag"}, "largest-gap"),
        ({"method": "exact"}, "network-flow"),
        ({"time_limit": float("nan")}, "time limit"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.route(**{"instance": small_instance()} | arguments)


def test_the_command_ignores_the_capacity_and_saves_a_plan(tmp_path):
    file = tmp_path / "small.json"
    bpc.write(small_instance(), file)
    file.write_text(json.dumps(json.loads(file.read_text()) | {"capacity": 1}))
    shown = run("route", file, "--policy", "s-shape", "--statistics", "--out", tmp_path)
    assert shown.exit_code == 0
    assert shown.stdout.startswith("Optimal traversal tour: length 36.8, 5 picks")
    assert "\nbolt  A4 " in shown.stdout
    assert "\nsearch " in shown.stdout
    assert run("check", file, tmp_path / "plan.json", "--capacity", 6).exit_code == 0
    assert json.loads(run("route", file, "--json").stdout)["cost"] == 36.8


def test_the_command_parks_the_cart(tmp_path):
    file, parked = tmp_path / "small.json", ("--park-capacity", 2, "--park-pace", 0.5)
    bpc.write(replace(small_instance(), capacity=None), file)
    plan = json.loads(run("route", file, *parked, "--json", "--out", tmp_path).stdout)
    assert plan["cost"] == bpc.route(small_instance(), parking=bpc.Parking(2, 0.5)).cost
    assert plan["cost"] < bpc.route(small_instance()).cost
    assert run("check", file, tmp_path / "plan.json").exit_code == 0
    assert "Give both" in run("route", file, *parked[:2]).stderr


def test_short_stock_is_infeasible(tmp_path):
    bpc.write(small_instance(nuts_in_front=1), tmp_path / "short.json")
    result = run("route", tmp_path / "short.json")
    assert (result.exit_code, result.stdout[:11]) == (1, "Infeasible:")


def test_the_routing_table_holds_the_means_of_routed_tours():
    report = json.loads(run("routing-table", "--lists", 1, "--json").stdout)
    assert len(report["classes"]) == 45
    first = bpc.generate(orders=1, order_size=5, scatter=(1, 1, 3), seed=0)
    assert report["classes"][0]["means"] == {
        p: bpc.route(first, policy=p).cost for p in ONE_BLOCK_POLICIES
    }
    diagonal = [cell["means"]["return"] for cell in report["classes"][36:]]
    assert report["means"]["return"]["diagonal"] == pytest.approx(sum(diagonal) / 9)
    rows = [line.split() for line in run("routing-table", "--lists", 1).stdout.splitlines()]
    assert rows[-2][::5] == ["return", f"{sum(diagonal) / 9:.1f}"]


@pytest.mark.parametrize("rule", RULES)
@cases(15)
def test_the_checker_holds_a_tour_against_its_policy(rule, seed):
    instance = replace(random_instance(Random(seed), storage="dedicated"), capacity=None)
    due = bpc.route(instance, policy=rule).cost
    most = bpc.route(instance, policy="combined").cost
    for policy in [name for name in POLICIES if name != "sequence"]:  # which needs numbers
        result = bpc.route(instance, policy=policy)
        bpc.check(instance, replace(result, policy="another tool's rule"))
        if result.cost == due or (rule == "composite" and result.cost <= most):
            bpc.check(instance, replace(result, policy=rule))
        else:
            with pytest.raises(bpc.CheckError, match=f"but the policy {rule} takes"):
                bpc.check(instance, replace(result, policy=rule))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are absent")
@pytest.mark.parametrize("folder", ["sprp", "sprp_ss"])
@pytest.mark.parametrize(("blocks", "values"), [(None, "values.csv"), (2, "values_two_block.csv")])
def test_published_optima(folder, blocks, values):
    rows = list(csv.DictReader((SHARED / folder / values).read_text().splitlines()))
    assert rows
    for row in rows[::5]:
        result = bpc.route(bpc.read(SHARED / folder / row["instance"], blocks=blocks))
        assert (result.status, result.cost) == ("optimal", float(row["value"]))
