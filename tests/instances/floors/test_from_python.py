import networkx as nx
import numpy as np
import pytest

import bpc
from instances.floors.distance_table import NO_WAY


def test_a_directed_graph_has_one_way_edges():
    graph = nx.DiGraph([(1, 2, {"length": 3, "weight": 9}), (2, 1, {"weight": 4})])
    floor = bpc.floor_plan(graph, depot=1, end=2)
    assert floor.walkways == (("1", "2", 3, True), ("2", "1", 4, True))
    assert (floor.depot, floor.end) == ("1", "2")


def test_a_depot_is_a_node_before_it_is_a_point():
    graph = nx.grid_2d_graph(1, 2)
    nx.set_node_attributes(graph, {node: (0, 10 * node[1]) for node in graph}, "pos")
    floor = bpc.floor_plan(graph, depot=(0, 1), end=(1, 4))
    assert [floor.node_named[door][1:3] for door in (floor.depot, floor.end)] == [(0, 10), (0, 4)]
    assert [way.length for way in floor.walkways] == [4, 6]


def test_a_matrix_is_copied():
    matrix = np.array([[7, 1.5], [np.inf, 0]])
    floor = bpc.floor_plan(matrix, names=["dock", "a"], depot="dock", end="a")
    matrix[:] = 1
    assert floor.ticks.tolist() == [[0, 1_500_000], [NO_WAY, 0]]


@pytest.mark.parametrize(
    ("ways", "keywords", "message"),
    [
        (None, {}, "Give one of them"),
        ([[0]], {"obstacles": []}, "Give one of them"),
        (nx.path_graph(2), {"names": ["a", "b"]}, "names are for the rows of a matrix"),
        (nx.path_graph(2), {}, "the walkway from 0 to 1 has no length"),
        (nx.Graph([(1, 2, {"length": 1})]), {}, "the depot is at the unknown node '0'"),
        (np.ones((2, 3)), {}, "not square"),
        (np.ones(2), {}, "not square"),
        (np.ones((2, 2, 2)), {}, "not a number"),
        ("plan.csv", {}, "must be a list"),
    ],
)
def test_bad_arguments_are_refused(ways, keywords, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.floor_plan(ways, depot=0, **keywords)
