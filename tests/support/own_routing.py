"""Routings as a user would write them, for any floor, and their answers by exhaustion."""

from functools import cache
from itertools import pairwise
from random import Random

import networkx

from tests.support.any_floor import FloorBruteForce
from tests.support.rules import RuleBruteForce


class Returns:
    """On one block: into the aisle and back for each stop by itself."""

    is_monotone = True

    def tour(self, layout, stops):
        door = layout.depot_junction
        trips = [at for x, y in stops for at in [(x, door[1]), (x, y), (x, door[1])]]
        return [layout.depot, door, *trips, door, layout.depot]


class InTurn:
    """Takes the shortest way from stop to stop, in a random order of the places.

    That is monotone if the order is always the same, and wildly not if it is drawn for each tour.
    """

    def __init__(self, instance, is_monotone, seed=0):
        self.is_monotone, self._seed, floor = is_monotone, seed, FloorBruteForce(instance)
        self._start, self._ends = floor.start, floor.ends
        self._ways = cache(
            lambda start: networkx.single_source_dijkstra(floor.graph, start, weight="ticks")
        )
        self._turn = cache(lambda place: Random(f"{seed}{place}").random())

    def tour(self, layout, stops):
        places = [(stop,) if isinstance(stop, str) else stop for stop in stops]
        legs = (self._ways(a)[1][b][1:] for a, b in pairwise(self._in_turn(places)))
        path = [self._start, *(place for leg in legs for place in leg)]
        return [place if len(place) == 2 else place[0] for place in path]

    def ticks(self, places):
        return sum(self._ways(a)[0][b] for a, b in pairwise(self._in_turn(places)))

    def _in_turn(self, places):
        places = sorted(places, key=self._turn)
        if not self.is_monotone:
            Random(sum(map(self._turn, places))).shuffle(places)
        return [self._start, *places, min(self._ends, key=self._ways(places[-1])[0].get)]


class OwnBruteForce(RuleBruteForce, FloorBruteForce):
    def __init__(self, instance, routing):
        super().__init__(instance, None)
        self.ticks_through = cache(routing.ticks)


class Depths:
    """A branching rule that offers nothing, and notes how deep the tree gets."""

    deepest = 0

    def branch(self, solution):
        decisions = solution.decisions
        self.deepest = max(self.deepest, 1 + len(decisions.together) + len(decisions.apart))
        return ()
