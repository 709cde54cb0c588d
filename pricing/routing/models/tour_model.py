"""What the published routing MIPs have in common."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from pyscipopt import Model

from instances.demand import PickList
from instances.model import Layout, Point
from pricing.deadline import Deadline
from pricing.routing.grid import Grid
from pricing.routing.tour import Tour
from pricing.scip import Linear

Vertex = TypeVar("Vertex")


class TourModel(ABC):
    """One tour that supplies a pick list. The objective is its length in the grid's unit.

    `reduced` allows the reductions and cuts that keep some shortest tour but not every tour, and
    so may clash with side constraints.
    """

    model: Model
    _grid: Grid

    @abstractmethod
    def __init__(self, grid: Grid, picks: PickList, reduced: bool = True) -> None: ...

    @staticmethod
    @abstractmethod
    def obstacle(layout: Layout, picks: PickList) -> str | None:
        """What this model cannot handle here, such as "several blocks", or None."""

    @abstractmethod
    def walks(self, start: Point, end: Point) -> Linear:
        """How often the tour walks all the way between two neighbouring junctions."""

    @abstractmethod
    def tour(self, solution: Any) -> Tour:
        """The very tour of a SCIP solution, not a shorter one through the same stops."""

    def first_tour(self, deadline: Deadline) -> Tour | None:
        """A good tour that takes no notice of side constraints, if the model has a heuristic."""
        return None

    def suggest_tour(self, deadline: Deadline) -> None:  # noqa: B027
        """Give SCIP the first tour, to start from if the side constraints allow it."""

    @property
    def grid(self) -> Grid:
        return self._grid


def edge_between(one: Point, other: Point) -> tuple[Point, Point]:
    return (one, other) if one < other else (other, one)


def indispensable(picks: PickList) -> set[Point]:
    """The points without which the others do not hold enough."""
    points: set[Point] = set()
    for wanted, units in picks.values():
        surplus = sum(units.values()) - wanted
        points.update(point for point, held in units.items() if held > surplus)
    return points


def still_wanted(picks: PickList, visited: set[Point]) -> PickList:
    """What is left to pick after these points."""
    rest = {}
    for sku, (wanted, units) in picks.items():
        lacking = wanted - sum(held for point, held in units.items() if point in visited)
        if lacking > 0:
            others = {at: min(held, lacking) for at, held in units.items() if at not in visited}
            rest[sku] = lacking, others
    return rest


def directed_trail(start: Vertex, arcs: Iterable[tuple[Vertex, Vertex]]) -> list[Vertex]:
    """Takes each arc once and in its direction, except for loops apart from the rest."""
    onward: dict[Vertex, list[Vertex]] = defaultdict(list)
    for tail, head in arcs:
        onward[tail].append(head)
    waiting, trail = [start], []
    while waiting:
        if heads := onward[waiting[-1]]:
            waiting.append(heads.pop())
        else:
            trail.append(waiting.pop())
    return trail[::-1]


def stops_for(
    picks: PickList, layout: Layout, stretches: Iterable[tuple[Point, Point]]
) -> set[Point]:
    """`stops_among` the points on these straight stretches."""
    spans: dict[float, list[list[float]]] = defaultdict(list)
    for start, end in [(layout.depot, layout.depot), *stretches]:
        if start[0] == end[0]:
            spans[start[0]].append(sorted((start[1], end[1])))
        else:
            for x, y in start, end:
                spans[x].append([y, y])
    return stops_among(picks, lambda at: any(low <= at[1] <= high for low, high in spans[at[0]]))


def stops_among(picks: PickList, is_passed: Callable[[Point], bool]) -> set[Point]:
    """Enough of the passed points to supply the pick list, fullest first."""
    stops = set()
    for sku, (lacking, units) in picks.items():
        for point, held in sorted(units.items(), key=lambda source: -source[1]):
            if lacking > 0 and is_passed(point):
                stops.add(point)
                lacking -= held
        if lacking > 0:
            raise ArithmeticError(f"the tour is {lacking} short of SKU {sku!r}")
    return stops
