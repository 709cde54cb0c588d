from collections import Counter
from random import Random

import networkx
import pytest

import bpc
from tests.support.plans import small_instance
from tests.support.rules import RULES
from tests.support.strategies import cases, random_instance, random_shape

# Example 1 of Lüke, Heßler & Irnich (2024), as its text describes it: aisle, cell, article.
CELLS = [(1, 1, 4), (1, 7, 1), (1, 9, 2), (2, 2, 3), (2, 4, 1), (2, 8, 3), (2, 9, 2)]
CELLS += [(3, 4, 2), (3, 9, 1)]


def example(demand=(1, 1, 1, 1), stock=None):
    locations = [bpc.Location(str(sku), 3 * aisle, cell, stock=stock) for aisle, cell, sku in CELLS]
    order = bpc.Order("all", dict(zip("1234", demand, strict=True)))
    return bpc.Instance(bpc.Layout([3, 6, 9], [0, 11], (3, 0)), locations, [order])


def actions(space, aisle):
    return {
        (arc.action, *(y for _, y in arc.turning_points)): arc
        for arc in space.arcs
        if arc.tail.stage == f"{aisle}-"
    }


def test_the_published_example():
    space, whole = bpc.state_space(example()), bpc.state_space(example(), dominance=False)
    assert space.stages == ("1-", "1+", "2-", "2+", "3-", "3+", "4-")
    assert (space.origin, space.destination) == (("1-", "000c"), ("4-", "001c"))
    assert {("bottom", 1), ("bottom", 7), ("gap", 1, 9)} <= actions(space, 1).keys()
    kept = {("top", 4), ("top", 8), ("bottom", 2), ("bottom", 4), ("gap", 4, 9)}
    assert kept <= actions(space, 2).keys()
    dominated = {("bottom", 8), ("gap", 2, 8)}
    assert dominated <= actions(whole, 2).keys() - actions(space, 2).keys()
    assert not {("void",), ("top", 9)} & actions(whole, 2).keys()
    assert {("top", 9), ("bottom", 4), ("void",)} <= actions(space, 3).keys()
    # The paper keeps gap(2, 9). Here a gap may have an empty half, and that arc is cheaper still.
    published, ours = actions(whole, 2)["gap", 2, 9], actions(space, 2)["gap", 8]
    assert published.supply == ours.supply == {"2": 1, "3": 1}
    assert (published.cost, ours.cost) == (8, 6)


def test_with_general_demand_a_second_bin_counts():
    second = actions(bpc.state_space(example((3, 3, 6, 3), stock=3)), 2)
    assert second["bottom", 9].supply == {"1": 3, "2": 3, "3": 6}
    assert ("gap", 2, 8) in second
    assert ("gap", 2, 9) not in second


@cases(25)
def test_the_shortest_path_that_supplies_the_demand_is_the_shortest_tour(seed):
    rng = Random(seed)
    policy, shape = rng.choice([(rng.choice(RULES), {}), ("optimal", random_shape(rng, 2))])
    instance = random_instance(rng, 1, skus=3, storage=rng.choice(["scattered", "stock"]), **shape)
    space = bpc.state_space(instance, policy=policy)
    graph, demand = space.to_networkx(), Counter(space.demand)
    assert (len(graph), graph.number_of_edges()) == (len(space.states), len(space.arcs))
    assert networkx.descendants(graph, space.origin) == set(space.states[1:])
    assert networkx.ancestors(graph, space.destination) == set(space.states[:-1])
    shortest = {state: {} for state in graph} | {space.origin: {(): 0}}
    for state in networkx.topological_sort(graph):
        for _, head, arc in graph.out_edges(state, data=True):
            for picked, cost in shortest[state].items():
                more = tuple(
                    sorted(((Counter(picked) + Counter(arc["supply"])) & demand).elements())
                )
                shortest[head][more] = min(shortest[head].get(more, 1e9), cost + arc["cost"])
    best = shortest[space.destination][tuple(sorted(demand.elements()))]
    assert best == pytest.approx(bpc.solve(instance, policy=policy).cost)


def test_bad_input():
    with pytest.raises(bpc.InputError, match="SKU 'nut'"):
        bpc.state_space(small_instance(nuts_in_front=1))
    with pytest.raises(bpc.InputError, match="not an Instance"):
        bpc.state_space("orders.txt")
