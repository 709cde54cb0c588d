from dataclasses import replace
from itertools import count, product
from random import Random

import numpy as np
import pytest

from instances import generate
from instances.model import Instance, Layout, Location, Order
from pricing.cut import Cut
from pricing.deadline import Deadline
from pricing.hash_table import HashTable
from pricing.mip import ExactMip, ReducedMip, pricers
from pricing.mip.model import Outcome
from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from pricing.routing.policies import OPTIMAL, POLICIES
from pricing.scip import add_knapsack, new_model, optimize
from tests.support.brute_force import BruteForce, reduced_costs
from tests.support.problems import random_problem
from tests.support.rules import RULES
from tests.support.strategies import STORAGES, cases, random_instance, random_shape


def drawn(seed, policy=OPTIMAL, farkas=False, **shape):
    """A pricing problem, and the reduced cost of each batch that it allows."""
    rng = Random(seed)
    instance = random_instance(rng, 6, storage=rng.choice(STORAGES), **shape)
    oracle, brute = Oracle(instance, policy=policy), BruteForce(instance)
    if policy is not OPTIMAL:
        brute.length = oracle.cost
    problem = random_problem(rng, brute, oracle, farkas)
    return problem, reduced_costs(brute, problem)


def assert_exact(problem, reduced):
    least, tolerance = min(reduced.values(), default=np.inf), problem.tolerance
    best = ExactMip(to_the_end=True).price(problem)
    assert best.bound == pytest.approx(min(least, 0), abs=2 * tolerance)
    assert min((reduced[b] for b in best.batches), default=0) == pytest.approx(min(least, 0))
    for result in best, ExactMip().price(problem):
        assert result.bound is None or result.bound <= least
        assert all(reduced[batch] < 0 for batch in result.batches)
        assert result.batches or result.bound >= -2 * tolerance


@cases(60)
def test_the_least_reduced_cost(seed):
    assert_exact(*drawn(seed))


@pytest.mark.parametrize("policy", RULES)
@cases(15)
def test_under_a_rule(policy, seed):
    assert_exact(*drawn(seed, POLICIES[policy]))


@cases(12)
def test_on_other_layouts(seed):
    assert_exact(*drawn(seed, **random_shape(Random(seed), 2)))


@cases(30)
def test_farkas_pricing(seed):
    assert_exact(*drawn(seed, farkas=True))


@cases(25)
def test_the_proof_holds_just_around_zero(seed):
    problem, reduced = drawn(seed)
    for least in (0, -5 * problem.tolerance) if reduced else ():
        shift = min(reduced.values()) - least
        result = ExactMip().price(replace(problem, batch_dual=problem.batch_dual + shift))
        assert bool(result.batches) == (least < 0)
        assert result.batches or -2 * problem.tolerance <= result.bound <= 0


def one_spot(weights, capacity):
    orders = [Order(str(index), ["a"], weight) for index, weight in enumerate(weights)]
    return Oracle(Instance(Layout([0], [0, 2], (0, 0)), [Location("a", 0, 1)], orders, capacity))


def test_two_light_orders_of_a_four_row_cut_are_not_charged():
    cuts = (Cut((0, 1, 2, 3), (2, 1, 1, 1), (3,), upper=1),)
    duals = np.array([0, 2, 2, 0.5])
    problem = PricingProblem(one_spot([1] * 4, 4), duals, cuts=cuts, cut_duals=np.array([-9.0]))
    assert ExactMip(to_the_end=True).price(problem).bound == pytest.approx(-2, abs=1e-5)


def test_a_millionth_too_much_does_not_fit():
    oracle = one_spot([500_000, 500_000.000001, 499_999.999999], 999_999.999999)
    result = ExactMip(to_the_end=True).price(PricingProblem(oracle, np.array([10.0, 11, 3])))
    assert result.batches[0] == (0, 2)
    assert result.bound == pytest.approx(-11, abs=1e-5)


@cases(30)
def test_knapsack_rows_are_exact_for_large_weights(seed):
    rng = Random(seed)
    base = rng.choice([4095, 10**9, 10**14])
    weights = [rng.randint(0, 3) * base + rng.randint(0, 3) for _ in range(7)]
    capacity, values = sum(weights[:3]), [rng.randint(1, 20) for _ in weights]
    model = new_model("knapsack")
    chosen = [model.addVar(vtype="B", obj=-value) for value in values]
    add_knapsack(model, list(zip(weights, chosen, strict=True)), capacity)
    subsets = [s for s in product((0, 1), repeat=7) if np.dot(s, weights) <= capacity]
    assert -optimize(model, Deadline()) == pytest.approx(max(np.dot(subsets, values)))
    model.free()


def test_a_batch_that_pays_only_within_tolerances_is_ruled_out(monkeypatch):
    solve = pricers.solve_mip

    def mistaken_at_first(problem, orders, limits, excluded):
        return solve(problem, orders, limits, excluded) if excluded else Outcome([(0,)], True, -9)

    monkeypatch.setattr(pricers, "solve_mip", mistaken_at_first)
    result = ExactMip().price(PricingProblem(one_spot([1, 1], 2), np.array([1.0, 1.5])))
    assert result.batches == [(0, 1)]


def test_a_stop_claims_nothing_unproven(monkeypatch):
    instance = generate(orders=8, capacity=20, seed=1)
    duals = 0.6 * Oracle(instance).costs([(order,) for order in range(8)])
    least = ExactMip(to_the_end=True).price(PricingProblem(Oracle(instance), duals)).bound
    bounds = []
    for patience in 0, 2, 8, 16, 24:
        looks = count(-patience)
        monkeypatch.setattr(Deadline, "expired", property(lambda _, at=looks: next(at) >= 0))
        bounds.append(
            ExactMip(to_the_end=True).price(PricingProblem(Oracle(instance), duals)).bound
        )
    assert bounds[0] is None
    assert any(bound is not None and bound < least - 1 for bound in bounds)
    assert all(bound is None or bound <= least + 1e-6 for bound in bounds)


def test_the_heuristics_find_allowed_batches_and_prove_nothing():
    table, found = HashTable(), 0
    for seed in range(25):
        problem, reduced = drawn(seed)
        result = ReducedMip(table).price(problem)
        again = table.price(problem)
        assert (result.bound, again.bound) == (None, None)
        assert set(result.batches) <= set(again.batches) <= {b for b in reduced if reduced[b] < 0}
        found += len(result.batches)
    assert found > 0


def test_the_hash_table_reprices_the_oracle_s_cache():
    oracle = Oracle(generate(orders=4, capacity=10, order_size=5))
    problem = PricingProblem(oracle, np.full(4, 1000.0))
    assert not HashTable().price(problem).batches
    oracle.costs([(0, 1), (2,), (0, 1, 2)])
    assert HashTable().price(problem).batches == [(0, 1), (2,)]
