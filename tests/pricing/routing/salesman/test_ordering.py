from random import Random

import pytest

import bpc
from pricing.kernels.arrays import INFINITE, ints
from pricing.oracle import Oracle
from pricing.routing.engines.graph import GraphEngine, QuickGraphEngine
from tests.support.any_floor import FloorBruteForce, as_walkways, random_floor
from tests.support.strategies import cases, random_layout


def one_order_each(layout, places):
    locations = [bpc.Location(str(number), **place) for number, place in enumerate(places)]
    return bpc.Instance(layout, locations, [bpc.Order(at.sku, [at.sku]) for at in locations])


@pytest.mark.parametrize("form", ["directed", "two-way", "table", "aisles", "obstacles"])
@cases(6)
def test_branch_and_cut_agrees_with_all_subsets(form, seed):
    rng = Random(seed)
    layout, places = random_floor(rng, form, nodes=20)
    instance = one_order_each(layout, rng.sample(places, 14))
    brute, oracle = FloorBruteForce(instance), Oracle(instance, engine=GraphEngine)
    for size in 14, 14, 13, 13, 12, 12, 11, 10, 5:
        batch = rng.sample(range(14), size)
        ticks = brute.ticks_through(frozenset(instance.locations[one].place for one in batch))
        units = ticks // oracle.sites.unit_ticks
        for cutoff in units - rng.randint(0, 3), units + 1, INFINITE:
            (found,) = oracle._measure(oracle._pack([batch]), ints(1) + cutoff)
            assert min(cutoff, units) <= found <= units


@cases(12)
def test_long_tours_are_those_of_the_state_space(seed):
    rng = Random(seed)
    layout = random_layout(rng, 0, blocks=rng.randint(1, 4))
    places = [
        {"x": rng.choice(layout.aisles), "y": round(rng.uniform(layout.front, layout.back))}
        for _ in range(45)
    ]
    instance = one_order_each(layout, places)
    batches = [rng.sample(range(45), rng.randint(15, 45)) for _ in range(6)]
    shortest, graph = Oracle(instance).costs(batches), as_walkways(instance)
    assert Oracle(graph, engine=GraphEngine).costs(batches) == pytest.approx(shortest)
    assert (Oracle(graph, engine=QuickGraphEngine).costs(batches) >= shortest - 1e-9).all()
