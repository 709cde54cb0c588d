from collections import Counter
from random import Random

import pytest

import bpc
from bpc.heuristics.construction import best_fit
from bpc.methods.reservations import branch_on_reservations
from bpc.running.run import run
from tests.support.rules import ONE_BLOCK_POLICIES, brute_force
from tests.support.strategies import SOAK, random_layout, random_shape


def contested(rng, **shape):
    """The bins hold what the orders ask for, and hardly more."""
    layout = random_layout(rng, rng.choice([0, 2]), **shape)
    lines = [Counter(rng.choices("ab", k=size)) for size in (1, 1, 2, 2, rng.randint(1, 3))]
    locations = []
    for sku, wanted in sum(lines, Counter()).items():
        stock = Counter(rng.choices(range(3), k=wanted + rng.randint(0, 1)))
        for shelf in range(3):
            y = min(max(round(rng.uniform(layout.front, layout.back)), layout.front), layout.back)
            locations.append(bpc.Location(sku, rng.choice(layout.aisles), y, stock=stock[shelf]))
    orders = [bpc.Order(str(number), each, weight=1) for number, each in enumerate(lines)]
    return bpc.Instance(layout, locations, orders, capacity=rng.randint(1, 3))


def solve(instance, policy, work):
    def method(oracle, standing, tally):
        standing.offer(best_fit(oracle))
        branch_on_reservations(oracle, standing, tally, work)

    return run(instance, method, policy)


@pytest.mark.parametrize("has_blocks", [False, True])
def test_against_trying_every_bin_for_every_unit(has_blocks):
    nodes = []
    for seed in range(15 * SOAK):
        rng = Random(seed)
        policy = "optimal" if has_blocks else rng.choice(ONE_BLOCK_POLICIES)
        instance = contested(rng, **random_shape(rng) if has_blocks else {})
        best = brute_force(instance, policy).optimum_unit_by_unit()
        result = solve(instance, policy, 10**6)
        assert (result.status, result.cost, result.bound) == ("optimal", best, best), seed
        nodes.append(result.statistics.nodes)
        cut_short = solve(instance, policy, rng.randint(0, 60))
        assert (cut_short.bound or 0) <= best <= cut_short.cost, seed
    assert sum(count >= 16 for count in nodes) >= 3  # which takes a tree four levels deep
