"""A binary for each arc, and the flow of Gavish & Graves (1978) against subtours."""

from collections import defaultdict
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, quicksum

from instances.demand import PickList
from instances.model import Layout, Point
from pricing.routing.grid import Grid
from pricing.routing.models.path import minimize_length
from pricing.routing.models.scholz.graph import Arc, ScholzGraph, Vertex
from pricing.routing.models.tour_model import TourModel, directed_trail, indispensable, still_wanted
from pricing.routing.tour import Tour, tour_along
from pricing.scip import Linear, new_model


class ScholzModel(TourModel):
    def __init__(self, grid: Grid, picks: PickList, reduced: bool = True) -> None:
        self._grid, self._stops = grid, indispensable(picks)
        self._graph = graph = ScholzGraph(grid.layout, self._stops, reduced)
        self.model = model = new_model("scholz")
        model.setSeparating(SCIP_PARAMSETTING.FAST)
        model.setParam("presolving/maxrestarts", 0)
        self._arcs = walked = {arc: model.addVar(_name("walk", arc), "B") for arc in graph.ticks}
        flow = {arc: model.addVar(_name("flow", arc)) for arc in graph.ticks}
        leaving: dict[Vertex, list[Arc]] = defaultdict(list)
        entering: dict[Vertex, list[Arc]] = defaultdict(list)
        for arc in graph.ticks:
            leaving[arc[0]].append(arc)
            entering[arc[1]].append(arc)
        vertices = sorted({*leaving, *entering} - {graph.depot})

        def total(variables: dict[Arc, Linear], *arcs: Arc) -> Linear:
            return quicksum(variables[arc] for arc in arcs)

        for vertex in vertices:
            visits = total(walked, *leaving[vertex])
            model.addCons(total(walked, *entering[vertex]) == visits)
            model.addCons(total(flow, *entering[vertex]) - total(flow, *leaving[vertex]) == visits)
        for arc in graph.ticks:
            model.addCons(flow[arc] <= (len(vertices) + 1) * walked[arc])
        for upward, downward in graph.required:
            model.addCons(total(walked, *entering[upward], *entering[downward]) >= 1)
        if graph.required:
            model.addCons(total(walked, *leaving[graph.depot]) >= 1)
        if graph.ends:
            model.addCons(quicksum(walked[end, graph.depot] for end in graph.ends) <= 1)
        lengths = (ticks // grid.unit_ticks * walked[arc] for arc, ticks in graph.ticks.items())
        minimize_length(model, grid.step, quicksum(lengths))

    @staticmethod
    def obstacle(layout: Layout, picks: PickList) -> str | None:
        return "a choice of bins" if still_wanted(picks, indispensable(picks)) else None

    def walks(self, start: Point, end: Point) -> Linear:
        arcs = self._graph.walks.get((min(start, end), max(start, end)), [])
        return quicksum(self._arcs[arc] for arc in arcs)

    def tour(self, solution: Any) -> Tour:
        walked = [arc for arc, variable in self._arcs.items() if solution[variable] > 0.5]
        steps = [arc for arc in walked if arc[0] not in self._graph.ends]
        path = [vertex.point for vertex in directed_trail(self._graph.depot, steps)]
        return tour_along(self._grid, path, self._stops)


def _name(kind: str, arc: Arc) -> str:
    return "_".join([kind, *("{}({},{})".format(name, *point) for name, point in arc)])
