from random import Random

import pytest

import bpc
from bpc.heuristics.construction import best_fit
from bpc.heuristics.recombination import Recombination
from pricing.oracle import Oracle
from pricing.pool import Pool
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance


def routed(oracle, batches):
    return {tuple(sorted(batch)): oracle.tour(batch) for batch in batches}


@cases(25)
def test_it_finds_the_best_cover_by_the_carts_seen(seed):
    instance = random_instance(Random(seed), 9, decimals=0)
    brute, oracle = BruteForce(instance), Oracle(instance)
    plan = routed(oracle, [[order] for order in range(9)])
    found = Recombination(oracle, False, 0).improve(plan, Pool.of(brute.batches(), oracle), 10**9)
    assert oracle.costs(found or list(plan)).sum() == pytest.approx(brute.optimum())


def test_pricing_adds_the_carts_that_were_never_seen():
    instance = bpc.generate(orders=30, capacity=25, scatter=(1, 1, 1), seed=2)
    oracle, best = Oracle(instance), bpc.solve(instance).cost
    plan, nothing = routed(oracle, best_fit(oracle)), Pool.of([], oracle)
    assert Recombination(oracle, False, 0).improve(plan, nothing, 10**5) is None
    found = Recombination(oracle, True, 0).improve(plan, nothing, 10**5)
    assert oracle.costs(found).sum() <= 1.01 * best < oracle.costs(list(plan)).sum()
