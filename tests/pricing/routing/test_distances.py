from itertools import pairwise, product
from random import Random

import networkx
import numpy as np

from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.distances import LONGEST_WAY
from pricing.routing.engines.walking import InsertionEngine
from pricing.routing.walkers.insertion import start_from_sequence
from pricing.routing.ways import FINISH, START
from tests.support.brute_force import BruteForce
from tests.support.strategies import cases, random_instance, random_shape


def floor(seed, decimals=None):
    rng = Random(seed)
    instance = random_instance(rng, decimals=decimals, **rng.choice([{}, random_shape(rng)]))
    grid = Oracle(instance, engine=InsertionEngine).sites
    return rng, instance, grid, grid.distances()


@cases(60)
def test_ways_are_the_shortest_on_the_walkable_graph_rounded_up(seed):
    _, instance, grid, distances = floor(seed)
    graph, layout, points = BruteForce(instance).graph, instance.layout, grid.points
    ticks = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="ticks"))
    for one, other in product(range(len(points)), range(FINISH + 1, len(points))):
        ends = [points[one], *layout.end_depots * (one == FINISH)]
        shortest = min(ticks[end][points[other]] for end in ends)
        assert distances.table[one, other] == -(-shortest // (grid.unit_ticks << distances.shift))
    assert np.array_equal(distances.table, distances.table.T)
    assert distances.table[START, FINISH] == 0 <= distances.table.max() <= LONGEST_WAY


@cases(60)
def test_a_tour_along_a_sequence_is_no_longer_than_its_ways(seed):
    rng, instance, grid, distances = floor(seed, decimals=0)
    oracle, points = Oracle(instance, Deadline(0), engine=InsertionEngine), grid.points
    assert oracle.deadline.expired  # so that the sequence stays as it is
    stops = rng.sample(range(FINISH + 1, len(points)), rng.randint(1, len(points) - 2))
    listed = [points[stop] for stop in stops]
    tour, anew = oracle.engine.tour_along(listed), oracle.tour_through(listed)
    given = sum(distances.table[leg] for leg in pairwise([START, *stops, FINISH]))
    assert tour.units == min(given, anew.units)
    start_from_sequence(oracle.engine._walker, [grid.spot_at[at] for at in listed])
    assert oracle.tour_through(listed).units == given
    assert set(tour.stops) == {points[stop] for stop in stops}
