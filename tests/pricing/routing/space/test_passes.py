"""The forward and backward passes, unrolled and table-driven. From Python they run uncompiled."""

from random import Random

import numpy as np
import pytest

from instances.model import Instance, Layout, Location, Order
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.space.recurrence import backward, forward
from pricing.routing.space.subaisle import length_with_spot, measure_subaisle
from pricing.routing.space.unrolled import unrolled_backward, unrolled_forward, unrolled_length
from pricing.routing.states import FINISHING
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance


def assert_passes_agree_with_brute_force(layout, locations, batch):
    """Each location is one order."""
    instance = Instance(layout, locations, [Order(at.sku, [at.sku]) for at in locations])
    brute, oracle = BruteForce(instance), Oracle(instance)
    router, to_length = oracle.engine.router, oracle.sites.to_length
    space, profile = router.space, router.profile
    spots = np.bitwise_or.reduce(router.demand.fixed[batch])
    for aisle in range(len(profile)):
        measure_subaisle(space, spots, aisle, profile)

    before, rest = router.before.copy(), router.rest.copy()
    assert to_length(unrolled_length(space, spots)) == brute.length(batch)
    assert to_length(unrolled_forward(space, profile, before)) == brute.length(batch)
    assert to_length(forward(space, profile, router.before)) == brute.length(batch)
    used = np.s_[:-1, :FINISHING]  # that last state is the rule policies' own
    assert np.array_equal(np.minimum(before, INFINITE)[used], router.before[used])

    unrolled_backward(space, profile, before, rest)
    backward(space, profile, router.before, router.after, router.rest)
    for order, at in enumerate(instance.locations):
        spot, longer = oracle.sites.spot_at[at.x, at.y], brute.length({*batch, order})
        assert to_length(length_with_spot(space, profile, rest, spot)) == longer
        assert to_length(length_with_spot(space, profile, router.rest, spot)) == longer


@cases(100)
def test_both_kinds_of_pass_give_the_length_with_and_without_one_more_spot(seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=9, storage="dedicated")
    batch = rng.sample(range(9), rng.randint(1, 8))
    assert_passes_agree_with_brute_force(instance.layout, instance.locations, batch)


@pytest.mark.parametrize("middle", [(30, 58, 80), (28, 58, 80), (42, 70, 20), (42, 72, 20)])
def test_a_spot_that_splits_the_largest_gap_leaves_the_second_largest(middle):
    # The outer aisles are so full that the best tour enters the middle one from both ends.
    points = [(x, y) for x in (0, 2) for y in (25, 50, 75)] + [(1, y) for y in middle]
    locations = [Location(f"s{index}", *point) for index, point in enumerate(points)]
    layout = Layout([0, 1, 2], [0, 100], (0, 0))
    assert_passes_agree_with_brute_force(layout, locations, list(range(8)))
