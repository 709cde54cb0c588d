"""The searches for one tour, each by itself and in turns, against the brute force."""

from dataclasses import replace
from random import Random

import pytest

from pricing.kernels.arrays import INFINITE, ints
from pricing.kernels.bitsets import pack, unpack
from pricing.oracle import Oracle
from pricing.routing.exact import tour_searches
from pricing.routing.exact.shortest import searched_length
from pricing.routing.exact.tour_searches import POSITIONS, PRIZES, SEQUENCES
from pricing.routing.measure import load_fixed_spots
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance, random_shape, thin_stock_instance


def only(oracle, ranking, budget=INFINITE):
    """Without a first glance, and with turns that begin as short as can be."""
    request = oracle.engine.request
    record = ints(len(request.searches.record), 2 + len(ranking)) + [1, 0, *ranking]  # noqa: RUF005
    searches = replace(request.searches, glance=0, record=record)
    recent = replace(request.recent, length=ints(0))
    return replace(request, searches=searches, recent=recent, budget=budget)


def ask(oracle, request, batch, cutoff=INFINITE):
    packed = pack([batch], oracle.order_count)[0]
    load_fixed_spots(request.router.query, packed)
    return searched_length(request, packed, 0, int(cutoff))


def several_blocks(rng):
    return random_shape(rng) | {"blocks": rng.randint(2, 4)}


@pytest.mark.parametrize("ranking", [[SEQUENCES], [PRIZES], [SEQUENCES, PRIZES, POSITIONS]])
@cases(40)
def test_lengths_cutoffs_floors_and_routes(ranking, seed):
    rng = Random(seed)
    storage = rng.choice(["scattered", "stock"])
    brute = BruteForce(random_instance(rng, 4, 9, storage, lines=5, **several_blocks(rng)))
    oracle, batch = Oracle(brute.instance), rng.sample(range(4), rng.randint(1, 4))
    if not oracle.has_choices:
        return
    best, request = oracle.sites.to_units(brute.length(batch)), only(oracle, ranking)
    for cutoff in INFINITE, best + 1, best, best - 1, best // 2:
        assert (
            min(best, cutoff) <= ask(oracle, request, batch, cutoff=max(1, cutoff)) <= max(1, best)
        )
    for budget in 300, 3000, 30_000:
        assert ask(oracle, only(oracle, ranking, budget), batch) <= best
    assert ask(oracle, replace(request, is_route=True), batch) == best
    stops = [oracle.sites.point_of[spot] for spot in unpack(request.router.spots[None])[0]]
    assert oracle.tour_through(stops).units == best
    assert all(brute.supply(sku, stops) >= units for sku, units in brute.demand(batch).items())


@cases(60)
def test_sequences_and_their_trees_meet_the_dynamic_program_on_longer_lists(seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "dedicated", "scattered"])
    oracle = Oracle(random_instance(rng, 9, 15, storage, lines=5, **several_blocks(rng)))
    best = ask(oracle, only(oracle, [POSITIONS]), range(9))
    assert ask(oracle, only(oracle, [SEQUENCES]), range(9)) == best
    floor = ask(oracle, only(oracle, [SEQUENCES], 10_000), range(9))
    assert (0.8 * best if storage == "dedicated" else 0) <= floor <= best


def test_the_search_that_finishes_moves_to_the_front():
    oracle = Oracle(thin_stock_instance(Random(1), aisles=25, skus=16, bins=10, decimals=0))
    request = only(oracle, [POSITIONS, PRIZES])
    for _ in range(tour_searches._MOST_DOUBT):
        ask(oracle, request, [0])
    assert PRIZES in request.searches.record[:, 2]
