"""Finds the paths of tours that are known only by their stops. Only a finished plan needs them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from instances.floors.forms import Floor, start_of
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.layout import Layout, Point
from pricing.routing.network.graph import Graph
from pricing.routing.network.spreading import NOWHERE, Spread, build_spread, spread_from
from pricing.routing.network.survey import survey_of
from pricing.routing.tour import Tour, corners


def traced(floor: Floor, tours: Iterable[Tour]) -> list[Tour]:
    listed, parts = list(tours), len(start_of(floor))
    bare = [index for index, tour in enumerate(listed) if not (tour.path or tour.nodes)]
    if bare:
        stops = {index: [at[:parts] for at in listed[index].stops] for index in bare}
        graph = survey_of(floor, sorted({at for way in stops.values() for at in way})).graph
        spread = build_spread(graph.arcs)
        for index, way in stops.items():
            nodes = _nodes_by(graph, spread, [graph.node_at[at] for at in way])
            listed[index] = _along(floor, listed[index], [graph.places[node] for node in nodes])
    return listed


def _nodes_by(graph: Graph, spread: Spread, stops: Sequence[int]) -> list[int]:
    nodes = [graph.start]
    for goal in *stops, int(graph.ends[0]) if len(graph.ends) == 1 else NOWHERE:
        spread_from(spread, nodes[-1], goal)
        node = int(graph.ends[spread.away[graph.ends].argmin()]) if goal == NOWHERE else goal
        way_back = []
        while node != nodes[-1]:
            way_back.append(node)
            node = int(spread.came_from[node])
        nodes += reversed(way_back)
    return nodes


def _along(floor: Floor, tour: Tour, places: Sequence[Point]) -> Tour:
    if isinstance(floor, Layout) and not floor.depot_distances:
        return replace(tour, path=corners(places))
    if isinstance(floor, Layout | OpenFloor):
        return replace(tour, path=tuple(places))
    names = tuple(str(place[0]) for place in places)
    if isinstance(floor, Walkways) and floor.has_coordinates:
        nodes = (floor.node_named[name] for name in names)
        tour = replace(tour, path=tuple((node.x or 0, node.y or 0) for node in nodes))
    return replace(tour, nodes=names)
