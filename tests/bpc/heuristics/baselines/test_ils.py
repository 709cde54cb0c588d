import random
from functools import cache
from itertools import combinations

import pytest

import bpc
from bpc.heuristics.baselines.fcfs import first_come
from bpc.heuristics.baselines.ils import perturb
from bpc.heuristics.baselines.swap_and_shift import build_batches, improve
from bpc.heuristics.batching import END
from pricing.oracle import Oracle
from pricing.routing.policies import policy_named
from tests.support.waves import random_wave


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("policy", "blocks", "copies"), [("optimal", 1, 1), ("optimal", 1, 3), ("s-shape", 2, 1)]
)
def test_local_search_ends_where_no_swap_or_shift_pays(seed, policy, blocks, copies):
    oracle = Oracle(random_wave(seed, 20, blocks, copies), policy=policy_named(policy))
    cost = cache(lambda batch: int(oracle.units([batch])[0]) if batch else 0)
    plan, draw = build_batches(oracle), random.Random(seed)
    for batch, orders in enumerate(first_come(oracle)):
        plan.fill(batch, orders)
    for _ in range(4):
        batch = 0
        while batch != END:
            batch = improve(oracle.compiled(), plan, batch)
        batches = list(map(frozenset, plan.lists.batches()))
        assert sorted(order for batch in batches for order in batch) == list(range(20))
        assert all(map(oracle.fits, batches))
        assert plan.total() == sum(map(cost, batches))
        for one, two in combinations(batches, 2):
            for mine in [set(), *({order} for order in one)]:
                for theirs in [set(), *({order} for order in two)]:
                    after = one - mine | theirs, two - theirs | mine
                    if all(map(oracle.fits, after)):
                        assert sum(map(cost, after)) >= cost(one) + cost(two)
        for _ in range(3):
            perturb(plan, draw)


def test_a_perturbation_gives_an_order_that_does_not_fit_a_new_cart():
    orders = [bpc.Order(str(index), {"a": size}) for index, size in enumerate([1, 4, 3, 2])]
    layout = bpc.Layout([0], [0, 9], (0, 0))
    plan = build_batches(Oracle(bpc.Instance(layout, [bpc.Location("a", 0, 1)], orders, 5)))
    plan.fill(0, [0, 1])
    plan.fill(1, [2, 3])
    perturb(plan, random.Random(0))
    assert plan.lists.batches() == [[1], [3, 0], [2]]


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_optimum_of_a_small_wave(seed):
    instance = random_wave(seed, 8)
    assert bpc.solve(instance, method="ils", seed=seed).cost == bpc.solve(instance).cost
