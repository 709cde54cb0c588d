from random import Random

import pytest

from bpc.heuristics.construction import best_fit
from bpc.heuristics.local_search import anneal
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from tests.support.brute_force import BruteForce
from tests.support.strategies import STORAGES, cases, random_instance


def checked_ticks(brute, plan):
    assert sorted(order for batch in plan for order in batch) == list(range(brute.count))
    assert all(batch and brute.fits(batch) for batch in plan)
    return sum(map(brute.ticks, plan))


def one_each(instance):
    return [(order,) for order in range(len(instance.orders))]


@cases(60)
def test_best_fit_leaves_no_two_carts_that_could_be_one(seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.choice([1, 5, 20, 70]), skus=3)
    brute, plan = BruteForce(instance), best_fit(Oracle(instance))
    checked_ticks(brute, plan)
    assert not any(brute.fits([*a, *b]) for index, a in enumerate(plan) for b in plan[:index])


@pytest.mark.parametrize("storage", STORAGES)
@cases(25)
def test_annealing_gives_a_plan_no_worse_than_its_start_and_repeats(storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.choice([1, 2, 6, 12, 70]), skus=6, storage=storage)
    brute, oracle = BruteForce(instance), Oracle(instance)
    start = rng.choice([best_fit(oracle), one_each(instance)])
    moves = rng.choice([0, 100, 3000])
    plan = anneal(oracle, start, moves, seed)
    ticks = checked_ticks(brute, plan)
    assert ticks <= checked_ticks(brute, start)
    assert anneal(Oracle(instance), start, moves, seed) == plan
    # From a good start, most of what it meets is worse.
    assert checked_ticks(brute, anneal(oracle, plan, 500, seed + 1)) <= ticks
    assert [oracle.cost(batch) for batch in plan] == [brute.length(batch) for batch in plan]


def test_annealing_solves_most_small_instances():
    solved = 0
    for seed in range(20):
        instance = random_instance(Random(seed), 7, skus=6)
        brute = BruteForce(instance)
        plan = anneal(Oracle(instance), one_each(instance), 5000, seed)
        solved += sum(map(brute.length, plan)) == pytest.approx(brute.optimum(), abs=1e-9)
    assert solved >= 15


def test_after_the_deadline_annealing_returns_its_start():
    instance = random_instance(Random(0), 12, weights="unit")
    oracle = Oracle(instance, Deadline(0))
    assert oracle.deadline.expired
    assert anneal(oracle, one_each(instance), 10**6, 0) == one_each(instance)
