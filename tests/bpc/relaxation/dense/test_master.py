"""The dense LP against SoPlex on the same rows and all batches."""

import math
from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest
from pyscipopt import LP

from bpc.relaxation.dense import master as master_module
from bpc.relaxation.dense import start as start_module
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import cold_start, least
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.kernels.bitsets import pack, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.tally import Tally
from tests.support.brute_force import BruteForce, coefficient, respects
from tests.support.problems import random_cut, random_decisions
from tests.support.strategies import cases, random_instance

FAR = 1e7


def relaxation(costs, count, cuts, decisions):
    """The LP's value by SoPlex, or infinity."""
    lp, cuts = LP(), [*cuts, *decisions.rows]
    sides = [(1, 1)] * count + [(decisions.min_batches, min(count, decisions.max_batches))]
    sides += [(max(cut.lower, -1e9), min(cut.upper, 1e9)) for cut in cuts]
    lp.addRows([[] for _ in sides], *zip(*sides, strict=True))
    for batch, cost in costs.items():
        if respects(decisions, batch):
            in_cuts = [(count + 1 + row, coefficient(cut, batch)) for row, cut in enumerate(cuts)]
            entries = [(row, 1) for row in (*batch, count)] + [e for e in in_cuts if e[1]]
            lp.addCol(entries, obj=cost)
    value = lp.solve()
    return value if lp.isOptimal() else math.inf


def draw(rng, count=10):
    brute = BruteForce(random_instance(rng, count, per_cart=rng.choice([2, 3, 4])))
    costs = {batch: brute.length(batch) for batch in brute.batches()}
    oracle, limits = Oracle(brute.instance), Decisions(max_batches=count)
    pool = Pool(pack(list(costs), count), np.array([*costs.values()], float))
    return costs, oracle, limits, cold_start(pool, PricingProblem(oracle, np.zeros(count)))


@pytest.fixture(autouse=True)
def few_columns(monkeypatch):
    """Most batches must then be priced in, as in a large pool."""
    monkeypatch.setattr(start_module, "_NEAR", 30)
    monkeypatch.setattr(start_module, "_COLUMNS_PER_ROW", 1)
    monkeypatch.setattr(start_module, "_SPARE_COLUMNS", 0)
    monkeypatch.setattr(master_module, "_NEW_COLUMNS", 5)


@cases(60)
def test_bounds_down_a_path_of_cuts_and_decisions(seed):
    rng = Random(seed)
    costs, oracle, decisions, start = draw(rng)
    orders, cutoff = list(range(10)), 100 * max(costs.values()) + 1
    for _ in range(4):
        master = LinearMaster(oracle, decisions, start.only(decisions.allow), Tally())
        master.solve(cutoff)
        cuts = [*master.start().basis.cuts, *(random_cut(rng, orders) for _ in range(3))]
        master.add_cuts(cuts)
        bound, truth = master.solve(cutoff).value, relaxation(costs, 10, cuts, decisions)
        if truth >= cutoff:
            assert bound >= cutoff
            return
        assert truth - 1e-6 * cutoff <= bound <= truth + 1e-9 * cutoff
        solution = master.solution()
        assert solution.values @ solution.members == pytest.approx(np.ones(10), abs=1e-5)
        start, pairs = master.start(), random_decisions(rng, orders)
        decisions &= Decisions(pairs.together[:1], pairs.apart, rng.randint(0, 5))


@cases(40)
def test_fixing_keeps_every_batch_of_a_plan_below_the_cutoff(seed):
    rng = Random(seed)
    costs, oracle, decisions, start = draw(rng, 7)
    plans = sorted(BruteForce(oracle.instance).plans(), key=lambda p: sum(map(costs.get, p)))
    kept = plans[: rng.randint(1, 5)]
    master = LinearMaster(oracle, decisions, start, Tally())
    master.solve(sum(map(costs.get, kept[-1])) + 1e-3)
    assert {batch for plan in kept for batch in plan} <= set(unpack(master.listed.batches))


@cases(20)
def test_estimates_equal_the_child_s_lp_and_leave_the_parent_alone(seed):
    costs, oracle, decisions, start = draw(Random(seed), 8)
    master = LinearMaster(oracle, decisions, replace(start, columns=start.alive), Tally())
    row = Cut((0, 1, 2, 3), (1, 1, 1, 1), (1,), lower=4)
    master.add_cuts([row.without_sides()])
    children = [Decisions(apart=(pair,)) for pair in combinations(range(4), 2)]
    children += [Decisions(rows=(row,)), Decisions(min_batches=6), Decisions(together=((0, 7),))]
    for child in [*children, Decisions()]:
        truth = min(FAR, relaxation(costs, 8, [], decisions & child))
        assert master.estimate(child, 1000, FAR) == pytest.approx(truth, rel=1e-6, abs=1e-4)


def test_a_damaged_inverse_is_rebuilt():
    """Damage shows in the basic values, and those of a whole-numbered solution may all be zero."""
    for seed in range(100):
        costs, oracle, decisions, start = draw(Random(seed))
        master = LinearMaster(oracle, decisions, start, Tally())
        master.solve(FAR)
        if not master.solution().is_integral:
            break
    master._lp.inverse[:] *= 1.01
    assert master.solve(FAR).value == pytest.approx(relaxation(costs, 10, [], decisions))


def test_the_least_values_with_ties():
    assert least(np.array([3.0, 1, 2, 1, 2, 2]), 3).tolist() == [1, 2, 3]
    assert least(np.array([3.0, 1]), 3).tolist() == [0, 1]
