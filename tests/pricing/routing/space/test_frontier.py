"""The dynamic program on several blocks, with the depot's own ways and with end depots."""

from dataclasses import replace
from random import Random

import pytest

from instances.model import Layout
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.space.frontier import Doors, build_frontier
from pricing.routing.space.layers import estimated_states, frontier_fits, frontier_of
from pricing.routing.space.machine_code import NO_CODE
from pricing.routing.space.recurrence import forward
from pricing.routing.states import STATE_NAMES
from tests.support.brute_force import BruteForce
from tests.support.strategies import STORAGES, cases, random_instance, random_shape
from tests.support.tours import checked_length


@pytest.mark.parametrize(("rows", "states"), [(2, 7), (3, 25), (4, 113), (5, 569)])
def test_the_number_of_states(rows, states):
    """Ratliff & Rosenthal (1983) have 7, and Roodbergen & de Koster (2001) have 25."""
    assert len(build_frontier(rows, Doors.NONE).keys) == states


def test_two_rows_give_the_states_of_one_block():
    frontier = build_frontier(2, Doors.NONE)
    assert {frontier.name(state).partition(":")[0] for state in range(7)} == {*STATE_NAMES[:7]}


@pytest.mark.parametrize("doors", [{}, {"depot_distances": [1]}, {"end_depots": [(0, 1)]}])
def test_the_size_is_known_without_the_tables(doors):
    for rows in 3, 4, 5:
        layout = Layout([0], range(rows), (0, -1), **doors)
        assert estimated_states(layout) == pytest.approx(len(frontier_of(layout).keys), rel=0.35)
    assert frontier_fits(Layout([0], range(6), (0, -1), **doors))
    assert not frontier_fits(Layout([0], range(8), (0, -1), **doors))
    assert not frontier_fits(Layout([0], range(1000), (0, -1), **doors))


@cases(30)
def test_machine_code_gives_the_numbers_of_the_tables(seed):
    rng = Random(seed)
    router = Oracle(random_instance(rng, **random_shape(rng, 2))).engine.router
    assert router.space.code.any()
    # The priced search has prizes, and so lengths below zero.
    lengths = [INFINITE, *range(-50, 50, 5)]
    router.profile.flat = rng.choices(lengths, k=router.profile.size)
    tabled = router.before.copy()
    forward(replace(router.space, code=router.space.code * NO_CODE), router.profile, tabled)
    forward(router.space, router.profile, router.before)
    assert (router.before == tabled).all()


@pytest.mark.parametrize("storage", STORAGES)
@cases(80)
def test_lengths_and_tours_are_the_shortest(storage, seed):
    rng = Random(seed)
    skus = 5 if storage == "stock" else 9
    instance = random_instance(rng, skus=skus, storage=storage, lines=4, **random_shape(rng))
    brute, oracle = BruteForce(instance), Oracle(instance)
    for size in 1, 2, 6:
        batch = tuple(sorted(rng.sample(range(6), size)))
        assert oracle.cost(batch) == checked_length(oracle, batch) == brute.length(batch)
