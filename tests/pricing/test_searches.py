from dataclasses import replace
from random import Random

import numpy as np
import pytest

from pricing.kernels.bitsets import pack, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.routing.policies import POLICIES
from pricing.searches import ExactSearch, NarrowSearch, enumerate_batches
from pricing.vnd import Descent
from tests.support.brute_force import BruteForce, reduced_costs
from tests.support.problems import random_problem
from tests.support.rules import BLOCK_RULES, BlockRuleBruteForce
from tests.support.strategies import (
    cases,
    crowded_instance,
    random_instance,
    random_shape,
    shape_for_rules,
    wide_instance,
    with_limits,
)

NOISE = 1e-8
PLENTY = 10**9
SHAPES = {
    "dedicated": lambda rng: random_instance(rng, rng.randint(4, 9), storage="dedicated"),
    "scattered": lambda rng: random_instance(rng, rng.randint(4, 9), storage="scattered"),
    "stock": lambda rng: random_instance(rng, rng.randint(4, 7), skus=4, storage="stock"),
    "coarse-knapsack": lambda rng: random_instance(rng, 8, weights="huge"),
    "many-orders": wide_instance,
    "many-positions": lambda rng: crowded_instance(rng, 5),
    "limits": lambda rng: with_limits(rng, random_instance(rng, rng.randint(4, 9))),
    "blocks": lambda rng: random_instance(rng, rng.randint(4, 8), **random_shape(rng)),
    "rule": lambda rng: random_instance(rng, 8, 12, "dedicated", lines=2, **shape_for_rules(rng)),
}
each_shape = pytest.mark.parametrize("shape", SHAPES)


def rounds(rng, shape):
    """Problems and their reduced costs. As in a solve, they share one oracle and its cache."""
    instance = SHAPES[shape](rng)
    policy = rng.choice(BLOCK_RULES) if shape == "rule" else "optimal"
    brute = BlockRuleBruteForce(instance, policy) if shape == "rule" else BruteForce(instance)
    oracle = Oracle(instance, policy=POLICIES[policy], threads=rng.choice([1, 1, 2, 3]))
    for farkas in False, False, True, False, False:
        problem = random_problem(rng, brute, oracle, farkas)
        yield brute, problem, reduced_costs(brute, problem)
    batches = brute.batches()
    assert oracle.costs(batches).tolist() == close([brute.length(batch) for batch in batches])


def close(expected):
    return pytest.approx(expected, abs=NOISE)


def assert_improving(batches, problem, truth):
    assert len(set(batches)) == len(batches)
    assert all(truth[batch] < NOISE - problem.tolerance for batch in batches)


def gap_for(rng, truth):
    """A gap just beside some batch's reduced cost."""
    return rng.choice([0.0, *truth.values()]) + rng.choice([-1e-7, 1e-7])


@each_shape
@cases(20)
def test_exact_search_finds_and_proves_the_least_reduced_cost(shape, seed):
    rng = Random(seed)
    for _, drawn, drawn_truth in rounds(rng, shape):
        # Proofs matter most where the best batch barely pays, or barely does not.
        least = min(drawn_truth.values(), default=0.0)
        for shift in 0.0, least + 1e-4, least:
            problem = replace(drawn, batch_dual=drawn.batch_dual + shift)
            truth = {batch: value - shift for batch, value in drawn_truth.items()}
            result = ExactSearch().price(problem)
            assert_improving(result.batches, problem, truth)
            best = min([-problem.tolerance, *truth.values()])
            assert result.bound == close(best)
            assert min([-problem.tolerance, *map(truth.get, result.batches)]) == close(best)


@each_shape
@cases(15)
def test_enumeration_lists_every_batch_below_the_gap(shape, seed):
    rng = Random(seed)
    for brute, problem, truth in rounds(rng, shape):
        gap = gap_for(rng, truth)
        harvest = enumerate_batches(problem, gap, 1000, PLENTY, rng.random() < 0.5)
        batches = unpack(harvest.pool.batches)
        assert harvest.finished
        assert harvest.complete
        assert sorted(batches) == sorted(batch for batch in truth if truth[batch] < gap)
        assert harvest.reduced.tolist() == close([truth[batch] for batch in batches])
        if not problem.farkas:
            assert harvest.pool.costs.tolist() == close([*map(brute.length, batches)])


@cases(30)
def test_enumeration_without_room_keeps_the_best_or_gives_up(seed):
    rng = Random(seed)
    for _, problem, truth in rounds(rng, rng.choice([*SHAPES])):
        gap = gap_for(rng, truth)
        below = sorted(value for value in truth.values() if value < gap)
        most = max(1, rng.choice([1, len(below) // 2, len(below) - 1, len(below) + 1]))
        harvest = enumerate_batches(problem, gap, most, PLENTY, False)
        batches = unpack(harvest.pool.batches)
        assert harvest.finished
        assert len(set(batches)) == len(batches)
        assert sorted(truth[batch] for batch in batches) == close(below[:most])
        for outcome in harvest, enumerate_batches(problem, gap, most, PLENTY, True):
            if len(below) != most:  # a pool that is just full may count as either
                assert outcome.complete == (len(below) < most)


@cases(30)
def test_enumeration_out_of_evaluations_claims_nothing(seed):
    rng = Random(seed)
    for _, problem, truth in rounds(rng, "scattered"):
        gap = gap_for(rng, truth)
        needed = enumerate_batches(problem, gap, 1000, PLENTY, False).evaluations
        harvest = enumerate_batches(problem, gap, 1000, rng.randint(0, needed) - 1, False)
        assert not harvest.finished
        assert not harvest.complete
        assert all(truth[batch] < gap for batch in unpack(harvest.pool.batches))


@cases(30)
def test_narrow_search_returns_improving_batches_and_no_bound(seed):
    rng = Random(seed)
    for _, problem, truth in rounds(rng, rng.choice([*SHAPES])):
        result = NarrowSearch().price(problem)
        assert result.bound is None
        assert_improving(result.batches, problem, truth)
        # It looks at every single order, so it cannot miss one that pays.
        if any(len(batch) == 1 and value < -1e-5 for batch, value in truth.items()):
            assert result.batches


@cases(30)
def test_descent_returns_improving_batches_and_no_bound(seed):
    rng = Random(seed)
    for brute, problem, truth in rounds(rng, rng.choice([*SHAPES])):
        result = Descent().price(replace(problem, support=rng.choices(brute.batches(), k=6)))
        assert result.bound is None
        assert_improving(result.batches, problem, truth)


@cases(30)
def test_problem_and_pool_agree_with_enumeration(seed):
    rng = Random(seed)
    for brute, problem, truth in rounds(rng, rng.choice([*SHAPES])):
        everything, allowed = brute.batches(), list(truth)
        pool = Pool(pack(everything, brute.count), problem.oracle.costs(everything))
        pool = pool.select(problem.decisions.allow(pool.batches))
        assert unpack(pool.batches) == [*filter(problem.allows, everything)] == allowed
        assert problem.reduced_costs(allowed).tolist() == close([*truth.values()])

        ranked, gap = sorted(truth.values()), gap_for(rng, truth)
        assert unpack(pool.within(problem, gap).batches) == [b for b in truth if truth[b] < gap]
        assert [truth[b] for b in unpack(pool.best(problem, 5).batches)] == close(ranked[:5])


@cases(10)
def test_exact_search_among_many_orders_that_all_combine(seed):
    rng = Random(seed)
    instance = random_instance(rng, orders=70, skus=6, weights="unit", per_cart=2)
    brute = BruteForce(instance)
    problem = random_problem(rng, brute, Oracle(instance))
    truth = reduced_costs(brute, problem)
    result = ExactSearch().price(problem)
    assert_improving(result.batches, problem, truth)
    assert result.bound == close(min(-problem.tolerance, *truth.values()))


@pytest.mark.parametrize("dual", [0.0, 1000.0])
@pytest.mark.parametrize("storage", ["dedicated", "scattered"])
def test_an_expired_deadline_proves_nothing(storage, dual):
    oracle = Oracle(random_instance(Random(1), storage=storage))
    problem = PricingProblem(oracle, np.full(6, dual))
    assert ExactSearch().price(problem).bound is not None
    oracle.deadline.expire()
    assert ExactSearch().price(problem).bound is None
    harvest = enumerate_batches(problem, 1.0, 1000, PLENTY, False)
    assert not harvest.finished
    assert not harvest.complete


@pytest.mark.parametrize("most", [1000, 2500, 9000])
def test_threads_that_split_a_large_quota_skip_no_better_batch(most):
    instance = random_instance(Random(1), 12, weights="unit", per_cart=12)
    duals = np.random.default_rng(1).uniform(0, 30, 12)
    alone, shared = (
        enumerate_batches(
            PricingProblem(Oracle(instance, threads=threads), duals), 1e9, most, PLENTY, False
        )
        for threads in (1, 3)
    )
    assert shared.complete == alone.complete == (most == 9000)
    assert most / 4 < len(set(unpack(shared.pool.batches))) == len(shared.pool) <= most
    assert np.sort(shared.reduced) == close(np.sort(alone.reduced)[: len(shared.pool)])


def test_threads_that_crowd_a_small_cache_read_no_wrong_length(monkeypatch):
    monkeypatch.setattr("pricing.oracle._FIRST_CACHE_ROWS", 64)
    monkeypatch.setattr("pricing.oracle._MOST_CACHE_BYTES", 8000)
    instance = random_instance(Random(2), 70, 30, "scattered", weights="unit", per_cart=3)
    alone, shared = Oracle(instance), Oracle(instance, threads=4)
    for _ in range(3):
        pool = enumerate_batches(
            PricingProblem(shared, np.zeros(70)), 1e9, 10**6, PLENTY, False
        ).pool
        assert len(set(unpack(pool.batches))) == len(pool) == 70 + 2415 + 54740
        assert pool.costs.tolist() == alone.costs(unpack(pool.batches)).tolist()
