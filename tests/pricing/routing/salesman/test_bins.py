from random import Random

import pytest

import bpc
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.engines.graph import GraphEngine
from pricing.routing.exact.sequence_search import search_sequences
from pricing.routing.salesman.bins import search_bins
from pricing.routing.salesman.lanes import lanes_of
from tests.support.any_floor import FORMS, FloorBruteForce, random_floor
from tests.support.strategies import cases


def scattered(rng, form):
    layout, places = random_floor(rng, form, nodes=24)
    locations = [bpc.Location(sku, **at) for sku in "abcdefghi" for at in rng.sample(places, 3)]
    return bpc.Instance(layout, locations, [bpc.Order(sku, [sku]) for sku in "abcdefghi"])


@pytest.mark.parametrize("form", FORMS)
@cases(5)
def test_each_search_alone_finds_the_shortest_tour(form, seed):
    rng = Random(seed)
    instance = scattered(rng, form)
    brute, engine = FloorBruteForce(instance), Oracle(instance, engine=GraphEngine).engine
    errand = engine._errand
    for size in 9, 8, 8, 7, 7, 6, 4, 1:  # the later ones meet remembered sets of stops
        batch = rng.sample(range(9), size)
        units = brute.ticks(batch) // engine.sites.unit_ticks
        assert search_sequences(errand.sequences, engine._load(batch), 0, INFINITE, 10**12) == units
        for cutoff in units - 1, units + 1, INFINITE:
            search_bins(
                errand.bins, errand.free_stock, engine._load(batch), 0.0, 1.0 * cutoff, 10**12
            )
            assert errand.bins.outcome[0] == min(cutoff, units) <= errand.bins.outcome[1] <= units


@cases(20)
def test_a_search_that_is_cut_short_keeps_a_true_bound(seed):
    rng = Random(seed)
    instance = scattered(rng, rng.choice(FORMS))
    tour, bound, _ = Oracle(instance, engine=GraphEngine).search(range(9), rng.randint(0, 2))
    unit = Oracle(instance, engine=GraphEngine).sites.to_length
    assert bound <= FloorBruteForce(instance).length(range(9)) <= unit(tour.units)


def test_a_one_way_aisle_is_one_lane_and_a_two_way_aisle_is_none():
    layout = bpc.Layout([0, 3, 6], [0, 20], (-1, 0), one_way=["up", "down", "both"])
    bins = [bpc.Location(f"{x}/{y}", x, y) for x in (0, 3, 6) for y in (4, 9, 15)]
    instance = bpc.Instance(layout, bins, [bpc.Order("1", [at.sku for at in bins])])
    lanes = lanes_of(Oracle(instance).sites.ways())
    assert lanes.first[2:].tolist() == [2, 2, 2, 7, 7, 7, 8, 9, 10]
    assert lanes.place[2:].tolist() == [0, 1, 2, 2, 1, 0, 0, 0, 0]
