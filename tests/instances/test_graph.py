import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances import InputError, Layout
from instances.graph import walkable_graph


def edges(graph):
    return {(*sorted([a, b]), length) for a, b, length in graph.edges(data="length")}


def test_only_the_depots_cross_aisle_extends_to_it():
    graph = walkable_graph(Layout([2.4, 7.2], [0, 5], (9, 6)), [(2.4 * 3, 2), (2.4, 5)])
    assert edges(graph) == {
        ((2.4, 0), (2.4, 5), 5),
        ((7.2, 0), (7.2, 2), 2),
        ((7.2, 2), (7.2, 5), 3),
        ((2.4, 0), (7.2, 0), 4.8),
        ((2.4, 5), (7.2, 5), 4.8),
        ((7.2, 5), (9, 5), 1.8),
        ((9, 5), (9, 6), 1),
    }


def test_one_aisle():
    assert edges(walkable_graph(Layout([0], [0, 5], (0, 0)))) == {((0, 0), (0, 5), 5)}


@settings(derandomize=True, deadline=None)
@given(st.data())
def test_shortest_paths_match_the_closed_form(data):
    aisles = sorted(data.draw(st.sets(st.integers(0, 12), min_size=1, max_size=4)))
    depot = data.draw(st.tuples(st.integers(-3, 15), st.sampled_from([-2, 0, 10, 13])))
    point = st.tuples(st.sampled_from(aisles), st.integers(0, 10))
    a, b = data.draw(point), data.draw(point)
    graph = walkable_graph(Layout(aisles, [0, 10], depot), [a, b])
    distance = nx.single_source_dijkstra_path_length(graph, a, weight="length")
    around = abs(a[0] - b[0]) + min(a[1] + b[1], 20 - a[1] - b[1])
    assert distance[b] == (abs(a[1] - b[1]) if a[0] == b[0] else around)
    assert distance[depot] == abs(a[0] - depot[0]) + abs(a[1] - depot[1])


@pytest.mark.parametrize("point", [(1, 2), (0, 6), (4, 0), (3, -1)])
def test_a_point_off_the_walkways_is_refused(point):
    with pytest.raises(InputError, match="on no walkway"):
        walkable_graph(Layout([0, 3], [0, 5], (0, -2)), [point])
