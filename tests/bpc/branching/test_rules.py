from random import Random

import pytest

from bpc.branching.batch_count import BatchCountBranching
from bpc.branching.load import LoadBranching
from bpc.branching.ryan_foster import RyanFosterBranching
from bpc.branching.zone import ZoneBranching
from pricing.decisions import Decisions
from tests.support.brute_force import BruteForce, coefficient, respects
from tests.support.problems import as_solution, random_solution
from tests.support.strategies import cases, random_instance


def admits(decisions, batches, count, values=None):
    for row in decisions.rows:
        uses = zip(batches, [1] * len(batches) if values is None else values, strict=True)
        if not row.lower <= sum(coefficient(row, b) * value for b, value in uses) <= row.upper:
            return False
    within = decisions.min_batches - 1e-6 <= count <= decisions.max_batches + 1e-6
    return within and all(respects(decisions, batch) for batch in batches)


def draw(rng):
    """A fractional solution at some node, and the plans of that node."""
    brute = BruteForce(random_instance(rng, rng.randint(4, 7)))
    plans = brute.plans()
    plan = rng.choice(plans)
    decisions = Decisions()
    for _ in range(rng.choice([0, 1, 3])):
        pair = tuple(rng.sample(range(brute.count), 2))
        joined = any(set(pair) <= set(batch) for batch in plan)
        decisions &= Decisions(together=(pair,)) if joined else Decisions(apart=(pair,))
    solution = random_solution(rng, brute, decisions)
    return solution, [plan for plan in plans if admits(decisions, plan, len(plan))]


@pytest.mark.parametrize(
    "rule", [BatchCountBranching, LoadBranching, ZoneBranching, RyanFosterBranching]
)
@cases(40)
def test_each_plan_is_in_one_child_and_the_solution_in_none(rule, seed):
    solution, plans = draw(Random(seed))
    count = solution.values.sum()
    branchings = list(rule().branch(solution))
    if rule is BatchCountBranching:
        assert bool(branchings) == (abs(count - round(count)) > 1e-3)
    elif rule is RyanFosterBranching and min(solution.values) < 1 - 1e-6:
        assert branchings
    for branching in branchings:
        children = [solution.decisions & child for child in branching]
        assert not any(
            admits(child, solution.batches, count, solution.values) for child in children
        )
        for plan in plans:
            assert sum(admits(child, plan, len(plan)) for child in children) == 1


@pytest.mark.parametrize("share", [0.5, 1e-3, 1e-5])
def test_a_slight_fraction_beyond_order_64_is_branched_on(share):
    instance = random_instance(Random(0), 70, weights="unit", per_cart=2)
    values = {(order,): 1.0 for order in range(70)}
    values |= {(3, 68): share, (3,): 1 - share, (68,): 1 - share}
    branchings = RyanFosterBranching().branch(as_solution(instance, values))
    assert list(branchings) == [(Decisions(together=((3, 68),)), Decisions(apart=((3, 68),)))]


@pytest.mark.parametrize(
    "rule", [BatchCountBranching, LoadBranching, ZoneBranching, RyanFosterBranching]
)
def test_a_plan_is_not_branched_on(rule):
    instance = random_instance(Random(0), 4, weights="unit", per_cart=2)
    assert not list(rule().branch(as_solution(instance, {(0, 2): 1.0, (1,): 1.0, (3,): 1.0})))


def test_half_a_light_cart_is_branched_on():
    instance = random_instance(Random(0), 5, weights="unit", per_cart=4)
    values = {(0,): 0.5, (1, 2, 3, 4): 0.5, (0, 1, 2): 0.5, (3, 4): 0.5}
    branchings = LoadBranching().branch(as_solution(instance, values))
    rows = [(fewer.rows[0], more.rows[0]) for fewer, more in branchings]
    assert [(a.thresholds, a.upper, b.lower) for a, b in rows] == [((2,), 1, 2), ((4,), 0, 1)]
