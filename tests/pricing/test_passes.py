"""The forward and backward passes, unrolled and table-driven. From Python they run uncompiled."""

from dataclasses import replace
from random import Random

import numpy as np

from instances.model import Order
from pricing.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.aisle import length_with_spot, measure_aisle
from pricing.routing.recurrence import backward, forward
from pricing.routing.unrolled import unrolled_backward, unrolled_forward, unrolled_length
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance


@cases(100)
def test_both_kinds_of_pass_give_the_length_with_and_without_one_more_spot(seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=12, storage="dedicated")
    orders = [Order(at.sku, [at.sku]) for at in instance.locations]
    instance = replace(instance, orders=orders, capacity=None)
    brute, oracle = BruteForce(instance), Oracle(instance)
    router, to_length = oracle.compiled().router, oracle.grid.to_length
    space, profile = router.space, router.profile
    batch = rng.sample(range(12), rng.randint(1, 7))
    spots = np.bitwise_or.reduce(router.demand.fixed[batch])
    for aisle in range(len(profile)):
        measure_aisle(space, spots, aisle, profile)

    before, rest = router.before.copy(), router.rest.copy()
    assert to_length(unrolled_length(space, spots)) == brute.length(batch)
    assert to_length(unrolled_forward(space, profile, before)) == brute.length(batch)
    assert to_length(forward(space, profile, router.before)) == brute.length(batch)
    assert np.array_equal(np.minimum(before, INFINITE)[:-1], router.before[:-1])

    unrolled_backward(space, profile, before, rest)
    backward(space, profile, router.before, router.after, router.rest)
    for order, at in enumerate(instance.locations):
        spot, longer = oracle.grid.spot_at[at.x, at.y], brute.length({*batch, order})
        assert to_length(length_with_spot(space, profile, rest, spot)) == longer
        assert to_length(length_with_spot(space, profile, router.rest, spot)) == longer
