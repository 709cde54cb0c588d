"""A good walk through the Steiner graph, for SCIP to beat."""

from collections import Counter
from itertools import pairwise

import networkx
import numpy as np

from instances.model import Point, to_ticks
from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints
from pricing.routing.grid import Grid
from pricing.routing.models.steiner.graph import SteinerGraph
from pricing.routing.models.steiner.lin_kernighan import short_cycle
from pricing.routing.models.steiner.regions import Arc
from pricing.routing.models.tour_model import edge_between

_GLUED = -(1 << 60)  # the distance of two stops that must follow each other


def first_walk(graph: SteinerGraph, grid: Grid, deadline: Deadline) -> set[Arc]:
    """The arcs of a solution of the model."""
    points = [graph.depot, *sorted(graph.required), *_chosen(graph, grid)]
    distances = _Distances(grid, points)
    finish = len(points)  # one more stop, which stands for the depot or the nearest end depot
    homes = [graph.depot, *graph.ends]
    home = np.min([distances.to(end) for end in homes], axis=0)
    number = {point: stop for stop, point in enumerate(points)}
    mates = {number[low]: number[high] for low, high in graph.forced} | {0: finish}
    mates |= {mate: stop for stop, mate in mates.items()}

    def distances_from(stop: int) -> Ints:
        if stop == finish:
            row = np.append(home, 0)
        else:
            row = np.append(distances.to(points[stop]), home[stop])
        if stop in mates:
            row[mates[stop]] = _GLUED
        return row

    cycle = short_cycle(finish + 1, distances_from, deadline)
    at = cycle.index(finish)
    order = cycle[at + 1 :] + cycle[:at]
    if order[0] != 0:
        order.reverse()
    end = min(homes, key=lambda end: distances.to(end)[order[-1]])
    return _arcs_through(graph, [*(points[stop] for stop in order), end])


def _chosen(graph: SteinerGraph, grid: Grid) -> list[Point]:
    """Enough optional points: again and again the one that supplies most for its distance."""
    points = sorted(graph.optional)
    if not points:
        return []
    distances = _Distances(grid, points)
    away = distances.to(graph.depot)
    for point in graph.required:
        away = np.minimum(away, distances.to(point))
    (skus, places, held), wanted = graph.sources(points)
    lacking = wanted.copy()
    chosen: list[int] = []
    while (lacking > 0).any():
        worth = np.bincount(places, np.clip(lacking[skus], 0, held) / wanted[skus], len(points))
        worth[chosen] = 0
        chosen.append(best := int((worth / (away + 1)).argmax()))
        lacking[skus[places == best]] -= held[places == best]
        away = np.minimum(away, distances.to(points[best]))
    for place in chosen[::-1]:  # later choices may have made it needless
        here = places == place
        if (lacking[skus[here]] + held[here] <= 0).all():
            lacking[skus[here]] += held[here]
            chosen.remove(place)
    return [points[place] for place in chosen]


def _arcs_through(graph: SteinerGraph, stops: list[Point]) -> set[Arc]:
    """Along shortest paths, with no edge more than twice."""
    times: Counter[Arc] = Counter()
    for one, other in pairwise(stops):
        _, path = networkx.bidirectional_dijkstra(graph.network, one, other, "units")
        times.update(edge_between(*edge) for edge in pairwise(path))
    arcs = {arc for edge, count in times.items() if count % 2 == 0 for arc in (edge, edge[::-1])}
    single = networkx.Graph([edge for edge, count in times.items() if count % 2])
    for part in networkx.connected_components(single):
        start = graph.depot if graph.depot in part else min(part)
        arcs.update(networkx.eulerian_path(single.subgraph(part).copy(), start))
    return arcs


class _Distances:
    """The lengths of shortest walks to a list of points, in ticks."""

    def __init__(self, grid: Grid, points: list[Point]) -> None:
        self._layout = layout = grid.layout
        self._is_depot = np.array([point == layout.depot for point in points])
        self._xs, self._ys = np.array([(to_ticks(x), to_ticks(y)) for x, y in points]).T.copy()
        self._cross_aisles = np.array([to_ticks(y) for y in layout.cross_aisles])
        ways = layout.depot_ways.items()
        self._gates = np.array([(to_ticks(x), to_ticks(way)) for (x, _), way in ways]).T

    def to(self, point: Point) -> Ints:
        xs, ys = self._xs, self._ys
        if point == self._layout.depot:
            return np.where(self._is_depot, 0, self._from_depot(xs, ys))
        x, y = map(to_ticks, point)
        below = self._cross_aisles[self._cross_aisles <= y][-1]
        above = self._cross_aisles[self._cross_aisles >= y][0]
        around = np.minimum(y - below + abs(ys - below), above - y + abs(ys - above))
        inside = np.where(xs == x, abs(ys - y), abs(xs - x) + around)
        return np.where(self._is_depot, self._from_depot(np.array([x]), np.array([y])), inside)

    def _from_depot(self, xs: Ints, ys: Ints) -> Ints:
        gates, ways = self._gates
        across: Ints = (abs(xs[:, None] - gates) + ways).min(axis=1)
        return across + abs(ys - to_ticks(self._layout.depot_junction[1]))
