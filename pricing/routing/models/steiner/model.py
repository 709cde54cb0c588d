"""A binary for each arc of the Steiner graph, and a flow that ties the picks to the depot."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import networkx
from pyscipopt import SCIP_PARAMSETTING, quicksum

from instances.demand import PickList
from instances.model import Layout, Point
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.models.path import minimize_length
from pricing.routing.models.steiner.first_walk import first_walk
from pricing.routing.models.steiner.graph import Edge, SteinerGraph
from pricing.routing.models.steiner.regions import Arc, entrances
from pricing.routing.models.steiner.separator import ConnectivitySeparator
from pricing.routing.models.tour_model import TourModel, directed_trail, edge_between, stops_for
from pricing.routing.tour import Tour, tour_along
from pricing.scip import Linear, add_knapsack, new_model


class SteinerModel(TourModel):
    """Without `cuts` it is the plain flow model, which serves to measure what they gain."""

    def __init__(
        self, grid: Grid, picks: PickList, reduced: bool = True, cuts: bool = True
    ) -> None:
        self._grid, self._picks = grid, picks
        self._graph = graph = SteinerGraph(grid, picks)
        if reduced:
            graph.reduce()
        self.model = model = new_model("steiner")
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setParam("presolving/maxrestarts", 0)
        network = graph.network
        self._arcs = {
            (tail, head): model.addVar(f"walk_{_name(tail)}_{_name(head)}", "B")
            for tail in network
            for head in network[tail]
        }
        self._ends = {end: model.addVar(f"end_{_name(end)}", "B") for end in graph.ends}
        self._stops = {at: model.addVar(f"stop_{_name(at)}", "B") for at in sorted(graph.optional)}
        self._walks: dict[Edge, Linear] = {}
        self._loops_tied = False
        self._first_tour: Tour | None = None
        self._add_tour()
        self._add_choices()
        self._add_pick_flow(tightened=cuts)
        if cuts:
            self._add_connectivity_cuts()
            if reduced:
                self._forbid_dead_ends()
                self._add_patterns()
            else:
                self._tie_loops()
        lengths = (network.edges[arc]["units"] * walked for arc, walked in self._arcs.items())
        minimize_length(model, grid.step, quicksum(lengths))

    @staticmethod
    def obstacle(layout: Layout, picks: PickList) -> str | None:
        return None

    def walks(self, start: Point, end: Point) -> Linear:
        self._tie_loops()
        link = edge_between(start, end)
        if link not in self._walks:
            chain = self._graph.links[link]
            self._walks[link] = quicksum(map(self._walks_along, (chain, chain[::-1])))
        return quicksum([self._walks[link]])

    def tour(self, solution: Any) -> Tour:
        walked = {arc for arc, variable in self._arcs.items() if solution[variable] > 0.5}
        return self._tour_on(
            walked, {at for at, stop in self._stops.items() if solution[stop] < 0.5}
        )

    def first_tour(self, deadline: Deadline) -> Tour:
        if self._first_tour is None:
            self._first_tour = self._tour_on(first_walk(self._graph, self._grid, deadline), set())
        return self._first_tour

    def suggest_tour(self, deadline: Deadline) -> None:
        walk, partial = first_walk(self._graph, self._grid, deadline), self.model.createPartialSol()
        for arc, walked in self._arcs.items():
            self.model.setSolVal(partial, walked, arc in walk)
        self.model.setParam("heuristics/completesol/maxunknownrate", 1)
        self.model.addSol(partial)

    def _tour_on(self, walked: set[Arc], passed_by: set[Point]) -> Tour:
        steps: list[Arc] = []
        for chain in self._graph.links.values():
            for way in chain, chain[::-1]:
                arcs = [arc for arc in pairwise(way) if arc in walked]
                # In one piece, so that the tour does not turn where the model passes through.
                steps += [(way[0], way[-1])] if len(arcs) == len(way) - 1 else arcs
        path = directed_trail(self._graph.depot, steps)
        picks = {
            sku: (wanted, {at: held for at, held in units.items() if at not in passed_by})
            for sku, (wanted, units) in self._picks.items()
        }
        stops = stops_for(picks, self._grid.layout, pairwise(path))
        return tour_along(self._grid, path, stops)

    def _entering(self, vertex: Point, but: Point | None = None) -> Linear:
        tails = self._graph.network[vertex]
        return quicksum(self._arcs[tail, vertex] for tail in tails if tail != but)

    def _leaving(self, vertex: Point) -> Linear:
        heads = self._graph.network[vertex]
        walks_on = quicksum(self._arcs[vertex, head] for head in heads)
        return walks_on + self._ends.get(vertex, 0)

    def _add_tour(self) -> None:
        model, graph = self.model, self._graph
        for vertex in graph.network:
            if vertex != graph.depot:  # its balance follows from the others
                model.addCons(self._entering(vertex) == self._leaving(vertex))
            if vertex in graph.required:
                model.addCons(self._entering(vertex) >= 1)
        for low, high in sorted(graph.forced):
            model.addCons(self._arcs[low, high] + self._arcs[high, low] >= 1)
        if self._ends:
            model.addCons(quicksum(self._ends.values()) <= 1)

    def _add_choices(self) -> None:
        for point, stop in self._stops.items():
            self.model.addCons(self._entering(point) >= stop)
        for wanted, units in self._graph.choices.values():
            supply = [(held, self._stops[point]) for point, held in units.items()]
            self.model.addCons(quicksum(held / wanted * stop for held, stop in supply) >= 1)
            if min(units.values()) < wanted:  # exactly, however large the numbers
                left = [(held, 1 - stop) for held, stop in supply]
                add_knapsack(self.model, left, sum(units.values()) - wanted)

    def _add_pick_flow(self, tightened: bool) -> None:
        """Each pick takes its unit at the first visit, so less is left behind other picks."""
        graph = self._graph
        served = networkx.single_source_dijkstra_path_length(
            graph.network,
            graph.depot,
            weight=lambda _tail, head, _: tightened and head in graph.required,
        )
        takes = dict.fromkeys(graph.required, 1) | self._stops
        self._add_flow("flow", takes, lambda tail: len(takes) - served[tail])

    def _tie_loops(self) -> None:
        """A second flow, or a loop apart from the tour could meet a side constraint."""
        if not self._loops_tied:
            self._loops_tied = True
            takes = {vertex: self._entering(vertex) for vertex in self._graph.network}
            self._add_flow("tie", takes, lambda _: len(self._arcs))

    def _add_flow(
        self, name: str, takes: Mapping[Point, Linear], most: Callable[[Point], float]
    ) -> None:
        model, graph = self.model, self._graph
        flow = {}
        for (tail, head), walked in self._arcs.items():
            if head != graph.depot:
                flow[tail, head] = model.addVar(f"{name}_{_name(tail)}_{_name(head)}")
                model.addCons(flow[tail, head] <= most(tail) * walked)
        for vertex, others in graph.network.adjacency():
            if vertex != graph.depot:
                stays = quicksum(flow[at, vertex] - flow.get((vertex, at), 0) for at in others)
                model.addCons(stays == takes.get(vertex, 0))

    def _add_connectivity_cuts(self) -> None:
        for arcs in entrances(self._graph, self._grid.layout):
            self.model.addCons(quicksum(self._arcs[arc] for arc in arcs) >= 1)
        separator = ConnectivitySeparator(self._graph, self._arcs, self._stops)
        self.model.includeSepa(separator, "connectivity", "", priority=100_000, freq=1)

    def _forbid_dead_ends(self) -> None:
        """No shortest tour walks to a vertex just to turn there, unless it picks."""
        graph = self._graph
        for vertex, others in graph.network.adjacency():
            if vertex != graph.depot and vertex not in graph.required:
                stop = self._stops.get(vertex, 0)
                for at in others:
                    self.model.addCons(self._arcs[vertex, at] <= self._entering(vertex, at) + stop)

    def _add_patterns(self) -> None:
        """Whoever walks part of a subaisle in one direction walks its forced edges that way too.

        For either the tour passes once, or it walks each edge in both directions or not at all.
        """
        for chain in self._graph.links.values():
            edges = [edge for edge in pairwise(chain) if edge in self._arcs]
            for forced in (edge for edge in edges if edge in self._graph.forced):
                for edge in (edge for edge in edges if edge not in self._graph.forced):
                    self.model.addCons(self._arcs[edge] <= self._arcs[forced])
                    self.model.addCons(self._arcs[edge[::-1]] <= self._arcs[forced[::-1]])

    def _walks_along(self, way: list[Point]) -> Linear:
        """One if the tour walks all these arcs."""
        if any(arc not in self._arcs for arc in pairwise(way)):
            return 0
        arcs = [self._arcs[arc] for arc in pairwise(way)]
        if len(arcs) == 1:
            return arcs[0]
        passes = self.model.addVar(f"pass_{_name(way[0])}_{_name(way[-1])}", "B")
        for arc, back in zip(arcs, pairwise(way), strict=True):
            self.model.addCons(passes <= arc)
            self.model.addCons(passes >= arc - self._arcs[back[::-1]])
        self.model.addCons(passes >= quicksum(arcs) - len(arcs) + 1)
        return passes


def _name(point: Point) -> str:
    return "({},{})".format(*point)
