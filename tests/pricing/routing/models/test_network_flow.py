from random import Random

import pytest

from instances import generate
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.models.network_flow import NetworkFlowModel
from pricing.routing.policies import OPTIMAL, POLICIES
from tests.support.brute_force import BruteForce
from tests.support.rules import ONE_BLOCK_POLICIES
from tests.support.strategies import STORAGES, cases, random_instance, random_shape


@pytest.mark.parametrize(
    "policy", [POLICIES[name] for name in ONE_BLOCK_POLICIES], ids=ONE_BLOCK_POLICIES
)
@cases(15)
def test_the_shortest_tour_with_and_without_dominance(policy, seed):
    rng = Random(seed)
    instance = random_instance(rng, 4, storage=rng.choice(STORAGES))
    oracle, brute = Oracle(instance, policy=policy), BruteForce(instance)
    batch = rng.sample(range(4), rng.randint(1, 4))
    best = brute.length(batch) if policy is OPTIMAL else oracle.cost(batch)
    for dominance in True, False:
        tour, bound = NetworkFlowModel(oracle.engine, batch, dominance).solve()
        assert oracle.sites.to_length(tour.units) == bound == best
        assert all(brute.supply(sku, tour.stops) >= n for sku, n in brute.demand(batch).items())


@cases(15)
def test_on_other_layouts(seed):
    rng = Random(seed)
    instance = random_instance(rng, 3, storage=rng.choice(STORAGES), **random_shape(rng, 3))
    oracle = Oracle(instance)
    tour, bound = NetworkFlowModel(oracle.engine, range(3)).solve()
    assert oracle.sites.to_length(tour.units) == bound == BruteForce(instance).length(range(3))


@cases(15)
def test_a_start_is_beaten_or_proven(seed):
    instance = random_instance(Random(seed), 3, storage="scattered")
    oracle = Oracle(instance)
    best = oracle.tour(range(3))
    for start in best, oracle.tour_through(oracle.sites.spot_at):
        tour, bound = NetworkFlowModel(oracle.engine, range(3)).solve(start)
        assert (tour.units, bound) == (best.units, oracle.cost(range(3)))
        assert (tour is start) == (start.units == best.units)


@pytest.mark.parametrize("patience", [0, 1, 3, 6])
def test_a_stop_claims_nothing_unproven(monkeypatch, patience):
    instance = generate(orders=4, seed=3)
    best, oracle, looks = Oracle(instance).cost(range(4)), Oracle(instance), iter(range(patience))
    monkeypatch.setattr(Deadline, "expired", property(lambda _: next(looks, None) is None))
    tour, bound = NetworkFlowModel(oracle.engine, range(4)).solve()
    assert 0 <= bound < best
    assert tour is None or oracle.sites.to_length(tour.units) >= best


def test_rows_can_be_added_before_solving():
    routing = NetworkFlowModel(Oracle(generate(orders=1)).engine, [0])
    routing.model.addCons(routing.model.getObjective() <= 1)
    assert routing.solve() == (None, float("inf"))
