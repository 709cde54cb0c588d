from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from instances import InputError, Instance, Layout, Location, Order
from instances.model import to_ticks
from pricing.routing.grid import Grid
from pricing.routing.models.goeke_schneider import GoekeSchneiderModel
from tests.support.brute_force import BruteForce
from tests.support.strategies import STORAGES, cases, random_instance


def model_of(instance, reduced=True):
    picks = {}
    for sku, wanted in BruteForce(instance).demand(range(len(instance.orders))).items():
        units = Counter()
        for at in instance.locations_of[sku]:
            units[at.x, at.y] += wanted if at.stock is None else at.stock
        picks[sku] = wanted, {point: min(n, wanted) for point, n in units.items() if n}
    grid = Grid(instance.layout, [(at.x, at.y) for at in instance.locations])
    return grid, GoekeSchneiderModel(grid, picks, reduced)


def best_tour(routing):
    routing.model.optimize()
    return routing.tour(routing.model.getBestSol())


def random_case(rng):
    shape = {"depot_ways": rng.random() < 0.3, "end_depots": rng.random() < 0.4}
    return random_instance(rng, rng.randint(1, 5), storage=rng.choice(STORAGES), **shape)


@cases(50)
def test_the_shortest_tour(seed):
    rng = Random(seed)
    instance = random_case(rng)
    brute, orders, layout = BruteForce(instance), range(len(instance.orders)), instance.layout
    grid, routing = model_of(instance, reduced=rng.random() < 0.5)
    tour = best_tour(routing)
    assert tour.units * grid.unit_ticks == brute.ticks(orders)
    assert routing.model.getObjVal() == pytest.approx(tour.units)
    assert tour.path[0] == layout.depot
    assert tour.path[-1] in (layout.depot, *layout.end_depots)
    assert all(brute.supply(sku, tour.stops) >= n for sku, n in brute.demand(orders).items())


@cases(30)
def test_every_solution_is_a_tour(seed):
    """Random costs lead to solutions that no length would, as side constraints may."""
    rng = Random(seed)
    instance = random_case(rng)
    grid, routing = model_of(instance, reduced=False)
    model, layout = routing.model, instance.layout
    length = model.getObjective() + model.getObjoffset()
    model.setObjective(sum(rng.randint(-9, 9) * variable for variable in model.getVars()))
    tour = best_tour(routing)
    assert tour.units == round(model.getVal(length))
    assert tour.path[-1] in (layout.depot, *layout.end_depots)
    assert to_ticks(grid.to_length(tour.units)) >= BruteForce(instance).ticks(
        range(len(instance.orders))
    )
    for (x, y), (to_x, to_y) in pairwise(tour.path):
        in_walkway = (x == to_x and x in layout.aisles) or (y == to_y and y in layout.cross_aisles)
        assert in_walkway or layout.depot in ((x, y), (to_x, to_y))


def two_deep_picks(depot=(0, 0)):
    locations = [Location("a", 0, 9), Location("b", 3, 9)]
    return Instance(Layout([0, 3, 7], [0, 10], depot), locations, [Order("o", ["a", "b"])])


def test_a_closed_aisle_is_bypassed_through_one_without_picks():
    _, routing = model_of(two_deep_picks(), reduced=False)
    routing.model.addCons(routing.walks((3, 10), (3, 0)) == 0)
    routing.model.addCons(routing.walks((0, 0), (0, 10)) == 1)
    tour = best_tour(routing)
    assert tour.units == 36
    assert (7, 10) in tour.path


def test_walks_beside_and_opposite_a_depot_between_aisles():
    _, routing = model_of(two_deep_picks(depot=(1, -2)))
    assert best_tour(routing).units == 30
    stretches = [((0, 10), (3, 10)), ((0, 0), (1, 0)), ((1, -2), (1, 0)), ((3, 0), (7, 0))]
    assert [routing.model.getVal(routing.walks(*way)) for way in stretches] == [1, 1, 2, 0]
    with pytest.raises(InputError, match="on one side"):
        routing.walks((0, 0), (3, 0))


def test_several_blocks_are_an_obstacle():
    assert GoekeSchneiderModel.obstacle(Layout([0], [0, 5, 9], (0, 0)), {}) == "several blocks"
    assert GoekeSchneiderModel.obstacle(Layout([0], [0, 9], (0, 0)), {}) is None
