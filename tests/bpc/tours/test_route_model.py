from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import networkx
import pytest

import bpc
from instances.graph import walkable_graph
from tests.support.brute_force import BruteForce
from tests.support.strategies import STORAGES, cases, random_instance, random_shape

METHODS = ["steiner", "scholz", "goeke-schneider"]
MIDDLE_AISLE = (3, 0), (3, 10)


def deep_picks(**options):
    locations = [bpc.Location("a", 0, 9), bpc.Location("b", 3, 9, **options)]
    orders = [bpc.Order("A", ["a"]), bpc.Order("B", {"b": 2})]
    return bpc.Instance(bpc.Layout([0, 3, 7], [0, 10], (0, 0)), locations, orders, capacity=2)


def random_case(rng, method):
    shape = rng.choice([{}, random_shape(rng, 3 if method == "steiner" else 1)])
    storage = "dedicated" if method == "scholz" else rng.choice(STORAGES)
    return random_instance(rng, 2, 5, storage, "unlimited", **shape)


def walks_of(layout, path):
    """By stretch, how often a polyline leads from one of its junctions to the other."""
    junctions, passed = walkable_graph(layout), [path[0]]
    for start, end in pairwise(path):
        low, high = sorted((start, end))
        straight = start[0] == end[0] or start[1] == end[1]
        on_line = [
            at for at in junctions if low[0] <= at[0] <= high[0] and low[1] <= at[1] <= high[1]
        ]
        met = on_line if straight else [at for at in (start, end) if at in junctions]
        passed += sorted(met, reverse=start > end)
    return Counter(frozenset(step) for step in pairwise(passed) if step[0] != step[1])


@pytest.mark.parametrize("method", METHODS)
def test_side_constraints_bind(method):
    assert bpc.route_model(deep_picks(), method=method).solve().cost == 26
    routing = bpc.route_model(deep_picks(), method=method)
    routing.model.addCons(routing.walks(*MIDDLE_AISLE) == 0)
    routing.model.addCons(routing.walks((0, 10), (0, 0)) == 1)
    result = routing.solve()
    assert (result.status, result.cost, result.bound) == ("optimal", 36, 36)
    assert (7, 10) in result.batches[0].path


@pytest.mark.parametrize("method", METHODS)
@cases(6)
def test_closed_cross_aisles_give_the_shortest_tour_without_them(method, seed):
    rng = Random(seed)
    instance = random_case(rng, method)
    layout, brute = instance.layout, BruteForce(instance)
    if method == "goeke-schneider":  # whose open tours are rounds with a part left out
        layout = replace(layout, end_depots=(), depot_distances=())
        brute = BruteForce(instance := replace(instance, layout=layout))
    routing = bpc.route_model(instance, method=method)
    crossings = sorted(edge for edge in walkable_graph(layout).edges if edge[0][1] == edge[1][1])
    for stretch in rng.sample(crossings, len(crossings) // 2):
        if not layout.depot_distances:
            remaining = networkx.restricted_view(brute.graph, [], [stretch])
            if networkx.is_connected(remaining):
                brute.graph.remove_edge(*stretch)
                routing.model.addCons(routing.walks(*stretch) == 0)
    result = routing.solve()
    assert (result.status, result.cost) == ("optimal", brute.length([0, 1]))


@pytest.mark.parametrize("method", METHODS)
@cases(6)
def test_the_plan_is_the_very_tour_of_the_solution(method, seed):
    rng = Random(seed)
    instance = random_case(rng, method)
    routing = bpc.route_model(instance, method=method, reduced=rng.random() < 0.3)
    stretches = sorted(walkable_graph(instance.layout).edges)
    walks = {frozenset(stretch): routing.walks(*stretch) for stretch in stretches}
    routing.model.addCons(walks[frozenset(rng.choice(stretches))] >= 1)
    routing.model.setParam("limits/solutions", 1)
    result = routing.solve()
    if result.status != "infeasible":
        counts = {at: round(routing.model.getVal(times)) for at, times in walks.items()}
        assert walks_of(instance.layout, result.batches[0].path) == +Counter(counts)
        assert result.cost == pytest.approx(routing.model.getVal(routing.length))


@pytest.mark.parametrize("method", METHODS)
def test_a_model_without_solutions_is_infeasible(method):
    too_short = bpc.route_model(deep_picks(), method=method)
    too_short.model.addCons(too_short.length <= 25)
    for routing in too_short, bpc.route_model(deep_picks(stock=1), method=method):
        result = routing.solve()
        assert (result.status, result.cost, result.batches) == ("infeasible", None, ())


def test_a_limit_leaves_the_first_tour_and_a_bound():
    routing = bpc.route_model(deep_picks())
    routing.model.setParam("limits/solutions", 1)
    result = routing.solve()
    assert result.bound <= result.cost == 26


def test_no_tour_by_the_time_limit():
    with pytest.raises(TimeoutError, match="allow more time"):
        bpc.route_model(deep_picks()).solve(time_limit=0)


def test_another_objective_is_refused():
    routing = bpc.route_model(deep_picks())
    routing.model.setObjective(routing.walks(*MIDDLE_AISLE))
    with pytest.raises(bpc.InputError, match="no longer the tour's length"):
        routing.solve()


def test_a_model_is_solved_once():
    routing = bpc.route_model(deep_picks())
    routing.solve()
    for use in routing.solve, lambda: routing.walks(*MIDDLE_AISLE):
        with pytest.raises(bpc.InputError, match="Build a new one"):
            use()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bpc.route_model("orders.txt"), "bpc.read"),
        (lambda: bpc.route_model(deep_picks(), method="search"), "steiner, scholz, goeke"),
        (lambda: bpc.route_model(deep_picks(), reduced="no"), "True or False"),
        (lambda: bpc.route_model(bpc.example(), method="scholz"), "Use steiner"),
        (lambda: bpc.route_model(deep_picks()).solve(time_limit=-1), "zero or more"),
        (lambda: bpc.route_model(deep_picks()).walks((0, 0), (7, 0)), r"to \(0, 10\) or \(3, 0\)"),
        (lambda: bpc.route_model(deep_picks()).walks((0, 0), (0, 9)), r"nearest is \(0, 10\)"),
        (lambda: bpc.route_model(deep_picks()).walks((0, 0), (3,)), "x and y"),
    ],
)
def test_bad_input_gets_a_remedy(call, message):
    with pytest.raises(bpc.InputError, match=message):
        call()
