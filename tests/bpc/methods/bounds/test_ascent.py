"""Bounds without a master. They start from the worst plan, which hides no wrong bound."""

from random import Random

import pytest

import bpc
from bpc.methods.bounds.ascent import Ascent
from bpc.methods.bounds.known_batches import KnownBatches, KnownRoutes
from bpc.methods.bounds.radial import raise_radial_bound
from bpc.relaxation.routes import RouteBook
from bpc.running.standing import Standing
from instances.generators import suite
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.routing.policies import POLICIES
from tests.support.brute_force import BruteForce, reduced_costs, set_partitioning
from tests.support.clock import until
from tests.support.rules import BLOCK_RULES, RULES, BlockRuleBruteForce, RuleBruteForce
from tests.support.stock import optimum_by_routes, thin_wave
from tests.support.strategies import cases, random_instance, random_shape, shape_for_rules


def ascend(oracle, shares_stock=False):
    standing = Standing(oracle)
    standing.offer([(order,) for order in range(oracle.order_count)])
    least = raise_radial_bound(oracle, standing)
    known = KnownBatches(oracle, standing, least, None)
    if shares_stock:
        standing.share_stock()
        known = KnownRoutes(RouteBook(oracle), standing, least, None)
    ascent = Ascent(known, Decisions(), standing)
    assert ascent.run(lambda: None) or standing.proven
    return standing, ascent.duals


def draw(rng):
    kind = rng.choice(["plain", "any", "tall", "rule", "block rule"])
    if kind == "rule":
        policy = rng.choice(RULES)
        return RuleBruteForce(random_instance(rng, 9, 4), policy), policy
    if kind == "block rule":
        policy, instance = (
            rng.choice(BLOCK_RULES),
            random_instance(rng, 8, 8, "dedicated", **shape_for_rules(rng)),
        )
        return BlockRuleBruteForce(instance, policy), policy
    shape = {"plain": {}, "any": random_shape(rng), "tall": random_shape(rng) | {"blocks": 9}}
    return BruteForce(random_instance(rng, 10, 8, **shape[kind])), "optimal"


@cases(80)
def test_no_batch_pays_under_the_duals_of_a_bound(seed):
    rng = Random(seed)
    brute, policy = draw(rng)
    oracle = Oracle(brute.instance, policy=POLICIES[policy], threads=rng.choice([1, 2]))
    standing, duals = ascend(oracle)
    assert standing.bound <= brute.optimum()
    if duals is not None:
        assert duals.value == pytest.approx(duals.problem.duals.sum())
        assert min(reduced_costs(brute, duals.problem).values()) > -1e-9 * standing.cost


def test_it_comes_close_to_the_lp():
    shares = []
    for rng in map(Random, range(12)):
        brute = BruteForce(random_instance(rng, 12, 9, weights="whole", decimals=1, per_cart=3))
        costs = {batch: brute.length(batch) for batch in brute.batches()}
        lp = sum(costs[batch] * use for batch, use in set_partitioning(12, costs, False).items())
        shares.append(ascend(Oracle(brute.instance))[0].bound / lp)
    assert min(shares) > 0.9
    assert sum(shares) / len(shares) > 0.97


def test_with_shared_stock_it_holds_and_often_exceeds_all_batchings():
    stronger = 0
    for rng in map(Random, range(25)):
        brute = BruteForce(thin_wave(rng, 7))
        standing, duals = ascend(Oracle(brute.instance), shares_stock=True)
        assert max(standing.bound, duals.value - 1e-6 if duals else 0) <= optimum_by_routes(brute)
        stronger += standing.bound > brute.optimum()
    assert stronger > 8


@pytest.mark.parametrize("name", ["totes_c20_k3_n100", "blocks_b8_k3_n40", "large_k3_n1000"])
def test_the_first_bound_follows_the_first_plan_and_only_the_heuristic_has_none(name):
    instance, bounds = suite("waves-30")[name](), []

    def is_near_the_first_bound(state):
        bounds.extend([state.bound] if state.bound else [])
        return bounds and 0.4 * state.cost < bounds[0]

    result = bpc.solve(instance, time_limit=40, on_progress=until(is_near_the_first_bound))
    assert 0.4 * result.cost < next(state.bound for state in result.trace if state.bound)
    assert bpc.solve(instance, method="heuristic", time_limit=0.2).bound is None


def test_a_large_wave_on_thin_stock_goes_straight_to_its_prices(monkeypatch):
    monkeypatch.setattr("bpc.methods.proof.MOST_ORDERS", 0)
    monkeypatch.setattr("bpc.master.few_batches._MOST_BATCHES", 0)
    monkeypatch.setattr("bpc.methods.exact._SMALL_WAVE", 0)
    for rng in map(Random, range(8)):
        brute = BruteForce(thin_wave(rng, 7))
        result = bpc.solve(brute.instance)
        assert (result.status, result.cost) == ("optimal", optimum_by_routes(brute))
