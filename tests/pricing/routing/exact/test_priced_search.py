from random import Random

import pytest

from instances.model import Instance, Layout, Location, Order
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.policies import POLICIES
from tests.support.rules import ONE_BLOCK_POLICIES, brute_force
from tests.support.strategies import cases, random_instance, random_shape, thin_stock_instance


def everywhere(oracle):
    """The longest tour, which leaves all the work to the search."""
    return oracle.tour_through(oracle.sites.spot_at)


def assert_supplies(instance, tour):
    brute = brute_force(instance, "optimal")
    for sku, wanted in brute.demand(range(len(instance.orders))).items():
        assert brute.supply(sku, tour.stops) >= wanted


@pytest.mark.parametrize("policy", ONE_BLOCK_POLICIES)
@cases(20)
def test_the_tour_is_that_of_the_brute_force(policy, seed):
    rng = Random(seed)
    instance = random_instance(rng, 3, skus=4, storage=rng.choice(["scattered", "stock"]))
    oracle = Oracle(instance, policy=POLICIES[policy])
    tour, bound, _ = oracle.engine.improve(range(3), everywhere(oracle), INFINITE)
    assert oracle.sites.to_length(tour.units) == bound
    assert bound == brute_force(instance, policy).length(range(3))
    assert_supplies(instance, tour)


@pytest.mark.filterwarnings("error")
def test_the_last_order_of_a_word_is_routed_without_a_warning():
    oracle = Oracle(random_instance(Random(0), 64, skus=4, storage="scattered"))
    _, bound, _ = oracle.engine.improve([63], everywhere(oracle), INFINITE)
    assert bound == oracle.cost([63])


@pytest.mark.parametrize("policy", ONE_BLOCK_POLICIES)
@cases(15)
def test_both_searches_agree_and_bound_the_optimum_wherever_they_stop(policy, seed):
    instance = thin_stock_instance(Random(seed))
    optimum = Oracle(instance, policy=POLICIES[policy]).cost([0])
    oracle = Oracle(instance, policy=POLICIES[policy])
    for nodes in 0, 1, 3, 10, 30, INFINITE:
        plain = oracle.search([0], nodes)
        for tour, bound, _ in (
            plain,
            oracle.engine.improve([0], everywhere(oracle), min(5000 * nodes, INFINITE)),
        ):
            assert bound <= optimum <= oracle.sites.to_length(tour.units)
            assert nodes < INFINITE or bound == oracle.sites.to_length(tour.units)
            assert_supplies(instance, tour)


@cases(40)
def test_on_other_layouts(seed):
    rng = Random(seed)
    storage = rng.choice(["scattered", "stock"])
    instance = random_instance(rng, 3, skus=4, storage=storage, **random_shape(rng))
    oracle = Oracle(instance)
    tour, bound, _ = oracle.engine.improve(range(3), everywhere(oracle), INFINITE)
    assert oracle.sites.to_length(tour.units) == bound
    assert bound == brute_force(instance, "optimal").length(range(3))
    assert_supplies(instance, tour)


def test_the_prices_prove_with_like_work_what_the_plain_search_cannot():
    oracle = Oracle(thin_stock_instance(Random(1), aisles=25, skus=20, bins=10, decimals=0))
    tour, bound, _ = oracle.search([0], 20_000)
    assert bound < oracle.sites.to_length(tour.units)
    spent = oracle.work
    tour, bound, _ = oracle.engine.improve([0], tour, 2 * spent)
    assert bound == oracle.sites.to_length(tour.units)


def test_the_largest_lengths_and_quantities_do_not_overflow():
    far, many = 10**7, 10**11
    layout = Layout([-far, 0.000001, far], [-far, far], (0, -far))
    bins = [Location("a", x, y, stock=many + 1) for x in layout.aisles for y in (-3, 5, far - 1)]
    oracle = Oracle(Instance(layout, bins, [Order("o", {"a": 4 * many}, 1)]))
    tour, bound, _ = oracle.engine.improve([0], everywhere(oracle), INFINITE)
    assert bound == oracle.sites.to_length(tour.units) == oracle.cost([0])


def test_after_the_deadline_the_start_is_returned():
    oracle = Oracle(thin_stock_instance(Random(0)), Deadline(0))
    assert oracle.deadline.expired
    assert oracle.engine.improve([0], everywhere(oracle), INFINITE) == (everywhere(oracle), 0, 0)
