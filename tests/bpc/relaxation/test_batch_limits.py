from dataclasses import replace
from random import Random

from bpc.relaxation.batch_limits import batch_limits
from pricing.oracle import Oracle
from tests.support.brute_force import BruteForce, cheapest_partition
from tests.support.strategies import cases, random_instance


@cases(200)
def test_the_least_count_lies_between_the_weight_bound_and_true_bin_packing(seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.randint(1, 9), skus=1, per_cart=rng.randint(1, 3))
    brute = BruteForce(instance)
    fewest = cheapest_partition(brute.count, dict.fromkeys(brute.batches(), 1))
    limits = batch_limits(Oracle(instance))
    assert sum(brute.weights) / brute.capacity <= limits.min_batches <= fewest
    assert fewest <= limits.max_batches


@cases(60)
def test_some_best_plan_is_within_the_limits(seed):
    rng = Random(seed)
    instance = random_instance(rng, rng.randint(1, 7))
    brute, limits = BruteForce(instance), batch_limits(Oracle(instance))
    ticks = {batch: brute.ticks(batch) for batch in brute.batches()}
    plans = [(sum(map(ticks.get, plan)), len(plan)) for plan in brute.plans()]
    assert limits.min_batches <= min(plans)[1] <= limits.max_batches


def test_room_too_small_for_any_order_does_not_count():
    instance = random_instance(Random(0), 4)
    weights = 7, 7, 7, 4
    orders = [replace(o, weight=w) for o, w in zip(instance.orders, weights, strict=True)]
    assert batch_limits(Oracle(replace(instance, orders=orders, capacity=10))).min_batches == 4
