import logging
from random import Random

import networkx
import pytest

import bpc
from pricing.oracle import Oracle
from pricing.routing.engines.graph import GraphEngine
from pricing.routing.engines.narrow import NarrowEngine
from pricing.routing.engines.state_space import StateSpaceEngine
from pricing.routing.network import survey
from pricing.routing.network.sites import NetworkSites
from pricing.routing.ways import BARRED
from tests.support.any_floor import FORMS, FloorBruteForce, random_floor
from tests.support.strategies import cases


def wave(layout, *places):
    bins = [bpc.Location(f"s{number}", **at) for number, at in enumerate(places)]
    return bpc.Instance(layout, bins, [bpc.Order("1", [at.sku for at in bins])])


@pytest.mark.parametrize("contracts", [False, True])
@cases(30)
def test_the_table_has_the_shortest_ways(contracts, seed):
    rng = Random(seed)
    layout, places = random_floor(rng, rng.choice(FORMS), nodes=40)
    instance = wave(layout, *rng.sample(places, 6))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(survey, "_WORTH_CONTRACTING", 0 if contracts else 100)
        sites, brute = NetworkSites(instance), FloorBruteForce(instance)
    for start, row in zip(sites.points[2:], sites.ways().table[2:].tolist(), strict=True):
        away = brute._distances_from(start)
        assert row[1] * sites.unit_ticks == min(away[end] for end in brute.ends)
        ticks = [None if units == BARRED else units * sites.unit_ticks for units in row[2:]]
        assert ticks == [away.get(place) for place in sites.points[2:]]


def test_a_very_long_walkway_among_short_ones_is_measured_exactly():
    graph = networkx.path_graph(50)
    networkx.set_edge_attributes(graph, 0.001, "length")
    graph.add_edge(49, "far", length=5000)
    assert bpc.solve(wave(bpc.floor_plan(graph, depot=0), {"node": "far"})).cost == 10000.098


def test_a_way_leads_around_a_concave_obstacle_and_not_through_its_corners():
    cup = [(0, 0), (6, 0), (6, 4), (5, 4), (5, 1), (1, 1), (1, 4), (0, 4)]
    floor = bpc.floor_plan(obstacles=[cup], depot=(0, 0), end=(1, 1))
    (batch,) = bpc.solve(wave(floor, {"x": 1, "y": 1})).batches
    assert (batch.length, batch.path) == (8, ((0, 0), (0, 4), (1, 4), (1, 1)))


def test_a_bin_that_obstacles_shut_in_is_named():
    walls = [(0, 0, 9, 1), (0, 8, 9, 9), (0, 0, 1, 9), (8, 0, 9, 9)]
    ring = [[(a, b), (c, b), (c, d), (a, d)] for a, b, c, d in walls]
    floor = bpc.floor_plan(obstacles=ring, depot=(-1, -1))
    with pytest.raises(bpc.InputError, match=r"bin 'x4/y4' of SKU 's1' off from the depot"):
        bpc.solve(wave(floor, {"x": 10, "y": 0}, {"x": 4, "y": 4}))


def test_bins_on_branches_that_exclude_each_other_are_named():
    graph = networkx.DiGraph(["sa", "sb", "at", "bt"])
    networkx.set_edge_attributes(graph, 1, "length")
    with pytest.raises(
        bpc.InputError, match=r"no way leads from bin 'a' .* to bin 'b' .* nor back"
    ):
        bpc.solve(wave(bpc.floor_plan(graph, depot="s", end="t"), {"node": "a"}, {"node": "b"}))


def test_a_table_that_breaks_the_triangle_inequality_is_pointed_out_once(caplog):
    floor = bpc.floor_plan([[0, 1, 9], [1, 0, 2], [3, 2, 0]], names=["D", "A", "B"], depot="D")
    with caplog.at_level(logging.WARNING):
        results = [bpc.solve(wave(floor, {"node": "B"})) for _ in range(2)]
    assert (results[1].cost, results[1].batches[0].nodes) == (6, ("D", "A", "B", "D"))
    (warning,) = caplog.messages
    assert "From 'D' to 'B' it lists 9, but by way of other nodes it is 3." in warning


def test_each_floor_gets_the_quickest_engine_that_takes_it():
    def engine(layout, place):
        return type(Oracle(wave(layout, place)).engine)

    def grid(rows):
        graph = networkx.grid_2d_graph(rows, 20)
        networkx.set_edge_attributes(graph, 1, "length")
        return bpc.floor_plan(graph, depot=(0, 0))

    at, aisles = {"x": 3, "y": 1}, [0, 3, 6]
    assert engine(bpc.Layout(aisles, [0, 9], (0, 0)), at) is StateSpaceEngine
    assert engine(bpc.Layout(aisles, range(12), (0, 0)), at) is GraphEngine
    assert engine(bpc.Layout(aisles, [0], (0, 0)), at) is NarrowEngine
    assert (
        engine(bpc.Layout(aisles, [0, 9], (0, 0), one_way=["up", "down", "up"]), at) is GraphEngine
    )
    assert engine(grid(3), {"node": (1, 9)}) is NarrowEngine
    assert engine(grid(12), {"node": (1, 9)}) is GraphEngine
