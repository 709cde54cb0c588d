"""The searches for one tour, each by itself and in turns, against the brute force."""

from dataclasses import replace
from random import Random

import pytest

from pricing.kernels.arrays import INFINITE, ints
from pricing.kernels.bitsets import pack, unpack
from pricing.lengths.oracle_kernels import FLOOR, LENGTH, ROUTE, cached_length, load_fixed_spots
from pricing.oracle import Oracle
from pricing.routing.exact import tour_searches
from pricing.routing.exact.tour_searches import POSITIONS, PRIZES, SEQUENCES
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance, random_shape, thin_stock_instance


def only(oracle, ranking, budget=INFINITE):
    """Without a cache or a first glance, and with turns that begin as short as can be."""
    compiled = oracle.compiled()
    record = ints(len(compiled.searches.record), 2 + len(ranking)) + [1, 0, *ranking]  # noqa: RUF005
    searches = replace(compiled.searches, glance=0, record=record)
    recent = replace(compiled.recent, length=ints(0))
    return replace(
        compiled, searches=searches, cache=compiled.cache[:0], recent=recent, budget=budget
    )


def ask(oracle, compiled, batch, asked=LENGTH, cutoff=INFINITE):
    packed = pack([batch], oracle.order_count)[0]
    load_fixed_spots(compiled.router, packed)
    return cached_length(compiled, packed, 0, int(cutoff), asked)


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
    best, compiled = oracle.grid.to_units(brute.length(batch)), only(oracle, ranking)
    for cutoff in INFINITE, best + 1, best, best - 1, best // 2:
        assert (
            min(best, cutoff) <= ask(oracle, compiled, batch, cutoff=max(1, cutoff)) <= max(1, best)
        )
    for budget in 300, 3000, 30_000:
        assert ask(oracle, only(oracle, ranking, budget), batch, FLOOR) <= best
    assert ask(oracle, compiled, batch, ROUTE) == best
    stops = [oracle.grid.point_of[spot] for spot in unpack(compiled.router.spots[None])[0]]
    assert oracle.tour_through(stops).units == best
    assert all(brute.supply(sku, stops) >= units for sku, units in brute.demand(batch).items())


@cases(60)
def test_sequences_and_their_trees_meet_the_dynamic_program_on_longer_lists(seed):
    rng = Random(seed)
    storage = rng.choice(["dedicated", "dedicated", "scattered"])
    oracle = Oracle(random_instance(rng, 9, 15, storage, lines=5, **several_blocks(rng)))
    best = ask(oracle, only(oracle, [POSITIONS]), range(9))
    assert ask(oracle, only(oracle, [SEQUENCES]), range(9)) == best
    floor = ask(oracle, only(oracle, [SEQUENCES], 10_000), range(9), FLOOR)
    assert (0.8 * best if storage == "dedicated" else 0) <= floor <= best


def test_the_search_that_finishes_moves_to_the_front():
    oracle = Oracle(thin_stock_instance(Random(1), aisles=25, skus=16, bins=10, decimals=0))
    compiled = only(oracle, [POSITIONS, PRIZES])
    for _ in range(tour_searches._MOST_DOUBT):
        ask(oracle, compiled, [0])
    assert PRIZES in compiled.searches.record[:, 2]
