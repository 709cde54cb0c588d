from random import Random

import pytest

from bpc.heuristics.construction import best_fit
from bpc.heuristics.local_search.clustering import cluster
from bpc.heuristics.local_search.footprints import footprints_of
from instances.model import Instance, Layout, Location, Order
from pricing.oracle import Oracle
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance, random_shape, with_limits


def checked_ticks(brute, plan):
    assert sorted(order for batch in plan for order in batch) == list(range(brute.count))
    assert all(batch and brute.fits(batch) for batch in plan)
    return sum(map(brute.ticks, plan))


def clustered(oracle):
    return cluster(oracle, footprints_of(oracle))


@cases(60)
def test_best_fit_leaves_no_two_carts_that_could_be_one(seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.choice([1, 5, 20, 70]), skus=3)
    brute, plan = BruteForce(instance), best_fit(Oracle(instance))
    checked_ticks(brute, plan)
    assert not any(brute.fits([*a, *b]) for index, a in enumerate(plan) for b in plan[:index])


@pytest.mark.parametrize("construct", [best_fit, clustered])
@cases(30)
def test_a_first_plan_keeps_to_all_limits(construct, seed):
    rng = Random(seed)
    shape = rng.choice([{}, random_shape(rng, 2)])
    instance = with_limits(rng, random_instance(rng, rng.choice([5, 20, 70]), skus=3, **shape))
    checked_ticks(BruteForce(instance), construct(Oracle(instance)))


def test_clustering_joins_orders_of_the_same_aisles():
    locations = [Location(f"{x}-{y}", x, y) for x in (0, 10, 20) for y in (11, 12, 13)]
    orders = [Order(at.sku, [at.sku]) for at in sorted(locations, key=lambda at: at.y)]
    instance = Instance(Layout([0, 10, 20], [0, 30], (0, 0)), locations, orders, 3)
    assert sorted(clustered(Oracle(instance))) == [
        (0, 3, 6),
        (1, 4, 7),
        (2, 5, 8),
    ]
