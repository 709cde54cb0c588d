"""The routing MIPs against the brute force."""

from random import Random

import pytest

import bpc
from bpc.plans.picks import list_picks
from instances import InputError, Instance, Layout, Location, Order
from instances.demand import pick_list_of
from instances.generators.scholz import scholz
from instances.generators.theys import theys
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.models.catalogue import MODELS, best_tour, require_support, solve_tour_model
from pricing.routing.models.scholz.graph import ScholzGraph
from pricing.routing.models.steiner.graph import SteinerGraph
from tests.support.brute_force import BruteForce
from tests.support.strategies import SOAK, STORAGES, cases, random_instance, random_shape


def grid_and_picks(instance):
    picks = pick_list_of(instance)
    return Grid(instance.layout, [at for _, units in picks.values() for at in units]), picks


def build(method, instance, reduced=True):
    return MODELS[method](*grid_and_picks(instance), reduced)


def checked_length(instance, grid, tour):
    length = grid.to_length(tour.units)
    batches = list_picks(instance, grid, {tuple(range(len(instance.orders))): tour})
    bpc.check(instance, bpc.Result("feasible", "optimal", length, None, 0, batches))
    return length


def assert_optimal(method, instance, reduced, solve=best_tour):
    """`best_tour` has no heuristic that could hide a cut which loses the optimum."""
    model = build(method, instance, reduced)
    tour, bound = solve(model, Deadline())
    shortest = BruteForce(instance).length(range(len(instance.orders)))
    assert checked_length(instance, model.grid, tour) == bound == shortest


def pick_list(rng, storage, most_blocks=4, most_skus=12):
    shape = rng.choice([{}, *[random_shape(rng, most_blocks)] * 5])
    orders, skus = (
        rng.choice([1, 3, 8]),
        rng.choice([2, 7, most_skus] if storage == "dedicated" else [7]),
    )
    return random_instance(rng, orders, skus, storage, "unlimited", lines=4, **shape)


def one_order(layout, points):
    locations = [Location(str(sku), *point) for sku, point in enumerate(points)]
    return Instance(layout, locations, [Order("o", [at.sku for at in locations])])


@pytest.mark.parametrize("reduced", [True, False])
@pytest.mark.parametrize("storage", STORAGES)
@cases(6)
def test_the_steiner_model_finds_the_shortest_tour(storage, reduced, seed):
    assert_optimal("steiner", pick_list(Random(seed), storage), reduced)


@cases(20)
def test_the_first_tour_is_valid_and_is_beaten_if_it_can_be(seed):
    rng = Random(seed)
    instance = pick_list(rng, rng.choice(STORAGES))
    model = build("steiner", instance, reduced=rng.random() < 0.5)
    checked_length(instance, model.grid, model.first_tour(Deadline(rng.choice([0, None]))))
    assert_optimal("steiner", instance, True, solve_tour_model)


@pytest.mark.parametrize(("reduced", "most_blocks"), [(True, 4), (False, 2)])
@cases(8)
def test_the_scholz_model_finds_the_shortest_tour(reduced, most_blocks, seed):
    instance = pick_list(Random(seed), "dedicated", most_blocks, 12 if reduced or SOAK > 1 else 8)
    assert_optimal("scholz", instance, reduced)


@pytest.mark.parametrize("reduced", [True, False])
@pytest.mark.parametrize("method", MODELS)
def test_a_pick_at_the_depot_needs_no_walk(method, reduced):
    instance = one_order(Layout([0, 3], [0, 9], (3, 0)), [(3, 0)])
    tour, bound = solve_tour_model(build(method, instance, reduced), Deadline())
    assert (tour.path, tour.stops, bound) == (((3, 0),), ((3, 0),), 0)


def test_a_deadline_leaves_a_tour_and_a_valid_bound():
    instance = theys(15, 11, 60, seed=11)
    tour, shortest = solve_tour_model(model := build("steiner", instance), Deadline())
    assert checked_length(instance, model.grid, tour) == shortest
    for seconds in 0, 0.05:
        tour, bound = solve_tour_model(model := build("steiner", instance), Deadline(seconds))
        assert bound <= shortest <= checked_length(instance, model.grid, tour)


def test_a_subaisle_keeps_four_picks_and_unused_aisles_go():
    instance = one_order(
        Layout([0, 3, 6], [0, 20], (0, 0)), [(3, y) for y in (1, 2, 4, 15, 16, 18)]
    )
    graph = SteinerGraph(*grid_and_picks(instance))
    graph.reduce()
    assert graph.forced == {((3, 1), (3, 4)), ((3, 15), (3, 18))}
    assert set(graph.network) == {(0, 0), (3, 0), (3, 1), (3, 4), (3, 15), (3, 18)}


def test_an_obstacle_is_named_with_the_methods_that_have_none():
    layout = Layout([0, 3], [0, 5, 9], (0, 0))
    picks = {"tea": (1, {(0, 2): 1, (3, 7): 1})}
    with pytest.raises(
        InputError, match=r"scholz does not support a choice of bins\. Use steiner\."
    ):
        require_support("scholz", layout, picks)
    with pytest.raises(InputError, match=r"several blocks\. Use steiner or scholz\."):
        require_support("goeke-schneider", layout, {"tea": (2, picks["tea"][1])})


def size_of(graph):
    return len({vertex for arc in graph.ticks for vertex in arc}), len(graph.ticks)


@pytest.mark.parametrize("aisles", [5, 20, 30])
def test_the_plain_scholz_model_has_the_published_size(aisles):
    for blocks, arcs in (1, 24 * aisles - 10), (3, 72 * aisles - 34):
        for picks in 30, 90:
            model = build("scholz", scholz(aisles, picks, blocks), reduced=False)
            assert model.model.getNVars() == 2 * arcs


def test_the_scholz_graph_of_two_blocks():
    assert size_of(ScholzGraph(scholz(5, 30, 2).layout, [], reduced=False)) == (126, 218)


@pytest.mark.parametrize(
    ("picks", "size"),
    [
        ([], (0, 6)),
        ([2, 3, 5], (2, 10)),
        ([8, 12, 16], (2, 10)),
        ([6, 14], (4, 14)),
        ([2, 15, 18], (6, 16)),
        ([2, 5, 18], (6, 16)),
        ([2, 3, 5, 15, 18], (8, 18)),
        ([8, 16], (2, 10)),  # the gap at the cross aisle wins the tie
    ],
)
def test_the_reduced_forms_of_a_subaisle(picks, size):
    layout = Layout([0, 3, 6], [0, 20, 40, 60], (0, 0))
    around = [(0, 50), (6, 50), *((3, 20 + y) for y in picks)]
    graph = ScholzGraph(layout, around, reduced=True)
    inner = {at for arc in graph.ticks for at in arc if at.point[0] == 3 and 20 < at.point[1] < 40}
    entries = {("up", (3, 20)), ("down", (3, 40))}
    assert (len(inner), sum(tail in inner | entries for tail, _ in graph.ticks)) == size


def test_the_pyramid_narrows_away_from_the_depot():
    layout = Layout(range(6), [0, 10, 20, 30, 40], (0, 0))
    graph = ScholzGraph(layout, [(3, 25), (2, 15), (4, 5)], reduced=True)
    subaisles = {low for low, high in graph.walks if low[0] == high[0] and low != high}
    assert subaisles == {(3, 20), (2, 10), (3, 10), *((x, 0) for x in range(5))}
    crossings = {low for low, high in graph.walks if low[0] != high[0]}
    assert crossings == {(2, 20), *((x, y) for x in range(4) for y in (0, 10))}
