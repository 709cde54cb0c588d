"""Finds the connectivity cuts that an LP solution violates, by maximum flows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pyscipopt import SCIP_RESULT, Sepa

from instances.model import Point
from pricing.routing.models.steiner.graph import SteinerGraph
from pricing.scip import Linear

_ZERO = 1e-6
_VIOLATION = 1e-3

_Row = tuple[list[tuple[float, int]], float]
"""(coefficient, column) pairs, and the least that they add up to."""


class ConnectivitySeparator(Sepa):
    def __init__(
        self,
        graph: SteinerGraph,
        arcs: Mapping[tuple[Point, Point], Linear],
        stops: Mapping[Point, Linear],
    ) -> None:
        number = {vertex: index for index, vertex in enumerate(graph.network)}
        self._variables = [*arcs.values(), *stops.values()]
        self._depot = number[graph.depot]
        self._required = [number[point] for point in sorted(graph.required)]
        self._entering: list[list[tuple[int, int]]] = [[] for _ in number]
        for column, (tail, head) in enumerate(arcs):
            self._entering[number[head]].append((number[tail], column))
        self._stops = {number[point]: len(arcs) + rank for rank, point in enumerate(stops)}
        self._shares = [
            {number[point]: held / wanted for point, held in units.items()}
            for wanted, units in graph.choices.values()
        ]

    def sepaexeclp(self) -> dict[str, Any]:
        model = self.model
        columns = [model.getTransformedVar(variable) for variable in self._variables]
        result = SCIP_RESULT.DIDNOTFIND
        for terms, least in self._violated([column.getLPSol() for column in columns]):
            row = model.createEmptyRowSepa(self, "connectivity", lhs=least, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for coefficient, column in terms:
                model.addVarToRow(row, columns[column], coefficient)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return {"result": SCIP_RESULT.CUTOFF}
            result = SCIP_RESULT.SEPARATED
        return {"result": result}

    def _violated(self, values: Sequence[float]) -> Iterator[_Row]:
        support = [
            {tail: values[column] for tail, column in arcs if values[column] > _ZERO}
            for arcs in self._entering
        ]
        # A vertex that has been dealt with joins the depot, which keeps later searches short.
        reached = {self._depot}
        for vertex in self._required:
            if region := _starved(support, reached, {vertex: 1}, 1):
                yield self._entrances(region), 1
            reached.add(vertex)
        for shares in self._shares:
            sinks = {at: share * values[self._stops[at]] for at, share in shares.items()}
            if region := _starved(support, reached, sinks, 1):
                outside = [
                    (part, self._stops[at]) for at, part in shares.items() if at not in region
                ]
                yield self._entrances(region) + outside, 1
        for vertex, stop in self._stops.items():
            if region := _starved(support, reached, {vertex: 1}, values[stop]):
                yield [*self._entrances(region), (-1, stop)], 0

    def _entrances(self, region: set[int]) -> list[tuple[float, int]]:
        arcs = (arc for vertex in region for arc in self._entering[vertex])
        return [(1, column) for tail, column in arcs if tail not in region]


def _starved(
    support: Sequence[dict[int, float]], sources: set[int], sinks: dict[int, float], need: float
) -> set[int]:
    """The sinks' side of a cut that lets less than `need` pass, or nothing.

    `support` has the capacities by head and tail, and `sinks` what each can take.
    """
    changed: dict[int, dict[int, float]] = {}
    while need > _VIOLATION:
        after = {sink: sink for sink, room in sinks.items() if room > _ZERO}
        queue = list(after)
        for vertex in queue:
            if vertex in sources:
                break
            for tail, room in changed.get(vertex, support[vertex]).items():
                if room > _ZERO and tail not in after:
                    after[tail] = vertex
                    queue.append(tail)
        else:
            return set(after)
        path = []
        while after[vertex] != vertex:
            path.append((vertex, after[vertex]))
            vertex = after[vertex]
        for end in {end for arc in path for end in arc} - changed.keys():
            changed[end] = dict(support[end])
        flow = min([sinks[vertex], *(changed[head][tail] for tail, head in path)])
        for tail, head in path:
            changed[head][tail] -= flow
            changed[tail][head] = changed[tail].get(head, 0) + flow
        sinks[vertex] -= flow
        need -= flow
    return set()
