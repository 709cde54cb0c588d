"""Seed and savings against plain versions that follow every tie."""

from functools import cache
from itertools import combinations

import pytest

import bpc
from pricing.oracle import Oracle
from pricing.routing.policies import policy_named
from tests.support.waves import random_wave

CASES = [
    (seed, policy, blocks, copies)
    for seed in range(4)
    for policy, blocks, copies in [
        ("optimal", 1, 1),
        ("optimal", 1, 3),
        ("optimal", 2, 1),
        ("s-shape", 2, 1),
        ("largest-gap", 1, 2),
    ]
]


def plan_of(result):
    return frozenset(frozenset(map(int, batch.orders)) for batch in result.batches)


def savings_plans(oracle):
    cost = cache(oracle.cost)

    @cache
    def ends(plan):
        saved = {
            (one, other): cost(one) + cost(other) - cost(one | other)
            for one, other in combinations(plan, 2)
            if oracle.fits(one | other)
        }
        best = [pair for pair in saved if saved[pair] == max(saved.values()) >= 0]
        return {end for a, b in best for end in ends(plan - {a, b} | {a | b})} or {plan}

    return ends(frozenset(frozenset([order]) for order in range(oracle.order_count)))


def seed_plans(oracle):
    cost = cache(oracle.cost)

    @cache
    def ends(cart, waiting):
        scores = {
            order: cost(frozenset([order])) - (cost(cart | {order}) if cart else 0)
            for order in waiting
            if oracle.fits(cart | {order})
        }
        if not scores:
            rest = ends(frozenset(), waiting) if waiting else [frozenset()]
            return {plan | {cart} for plan in rest}
        best = [order for order in scores if scores[order] == max(scores.values())]
        return {plan for order in best for plan in ends(cart | {order}, waiting - {order})}

    return ends(frozenset(), frozenset(range(oracle.order_count)))


@pytest.mark.parametrize(("method", "plans"), [("savings", savings_plans), ("seed", seed_plans)])
@pytest.mark.parametrize(("seed", "policy", "blocks", "copies"), CASES)
def test_the_plan_is_one_that_the_rule_allows(method, plans, seed, policy, blocks, copies):
    instance = random_wave(seed, 12, blocks, copies)
    result = bpc.solve(instance, method=method, policy=policy, seed=seed)
    assert plan_of(result) in plans(Oracle(instance, policy=policy_named(policy)))
