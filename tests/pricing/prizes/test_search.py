"""The search on prizes, and its race with the search over orders."""

from random import Random

import numpy as np
import pytest

from instances.generators import suite
from pricing import race
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.prizes.search import harvest_on_prizes, suits_prizes
from pricing.problem import PricingProblem
from pricing.routing.policies import POLICIES
from pricing.search.items import build_items
from pricing.search.tree import Limits
from pricing.searches import ExactSearch, enumerate_batches, lower_duals
from tests.support.brute_force import BruteForce, reduced_costs
from tests.support.problems import random_problem
from tests.support.rules import RULES, RuleBruteForce
from tests.support.strategies import STORAGES, cases, random_instance, random_shape, with_limits


def draw(rng, orders=9):
    policy = rng.choice(["optimal", "optimal", rng.choice(RULES)])
    shape = random_shape(rng, 3) if policy == "optimal" and rng.random() < 0.4 else {}
    skus = 8 if policy == "optimal" else 4
    instance = random_instance(rng, orders, skus, rng.choice(STORAGES), **shape)
    instance = with_limits(rng, instance) if rng.random() < 0.3 else instance
    brute = BruteForce(instance) if policy == "optimal" else RuleBruteForce(instance, policy)
    return brute, Oracle(instance, policy=POLICIES[policy])


@cases(150)
def test_it_finds_a_batch_just_below_the_threshold_and_none_above(seed):
    rng = Random(seed)
    brute, oracle = draw(rng)
    problem = random_problem(rng, brute, oracle)
    items, truth = build_items(problem), reduced_costs(brute, problem)
    if not (truth and suits_prizes(problem, items)):
        return
    least = min(truth.values())
    margin = 1e-6 * (1 + abs(least) + np.abs(problem.duals).sum())
    for threshold in least - margin, least + margin:
        if threshold < 0:
            limits = Limits(threshold, INFINITE, INFINITE, False, False, True)
            harvest = harvest_on_prizes(problem, items, limits, 100)
            assert harvest.finished or len(harvest.pool)
            assert bool(len(harvest.pool)) == (threshold > least)
            for batch, reduced in zip(unpack(harvest.pool.batches), harvest.reduced, strict=True):
                assert reduced == pytest.approx(truth[batch], abs=margin)


@pytest.mark.parametrize("on_prizes", [False, True])
@cases(60)
def test_no_batch_pays_under_lowered_duals(on_prizes, seed):
    rng = Random(seed)
    brute, oracle = draw(rng)
    race._forms[oracle] = race._Form(on_prizes)
    duals = np.array([brute.length((order,)) * rng.uniform(0.2, 1.1) for order in range(9)])
    lowered, harvest = lower_duals(PricingProblem(oracle, duals), INFINITE)
    assert harvest.finished
    assert ((lowered >= 0) & (lowered <= duals * (1 + 1e-12))).all()
    before, after = (reduced_costs(brute, PricingProblem(oracle, one)) for one in (duals, lowered))
    assert min(after.values()) > -1e-9 * duals.sum()
    assert (min(before.values()) < 0) == (lowered.sum() < duals.sum() * (1 - 1e-12))


def test_on_a_wave_with_deep_trees_it_agrees_with_the_search_over_orders():
    oracle = Oracle(suite("waves-30")["totes_c12_k1_n60"]())
    race._forms[oracle] = race._Form(on_prizes=True)
    lowered, harvest = lower_duals(PricingProblem(oracle, oracle.single_floors() / 4), INFINITE)
    assert len(harvest.pool) > 10
    listed = enumerate_batches(PricingProblem(oracle, lowered), 0.01, 50, INFINITE, False)
    assert listed.finished
    assert -1e-6 < listed.reduced.min() < 0.01


@cases(20)
def test_short_turns_change_no_answer(seed):
    rng = Random(seed)
    brute, oracle = draw(rng)
    problem = random_problem(rng, brute, oracle)
    truth = reduced_costs(brute, problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(race, "_LEAST_TURN", 50)
        patch.setattr(race, "_WORTH_A_TRIAL", 0)
        result = ExactSearch().price(problem)
    least = min(truth.values(), default=0)
    assert bool(result.batches) == (least < -problem.tolerance)
    assert (
        result.batches if result.bound is None else result.bound <= least + 1e-9 * (1 + abs(least))
    )
