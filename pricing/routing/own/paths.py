"""Measures a path that the user's routing gives, and believes nothing about it."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from instances.errors import InputError, shown
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.forms import Floor, ends_of, start_of
from instances.floors.walkways import Walkways
from instances.graph import walkable_graph
from instances.layout import Layout, Point
from instances.location import Place, shown_place
from instances.values import as_coordinate, to_ticks
from pricing.routing.tour import corners


class WrongPathError(Exception):
    """Its text continues "the path ..."."""


class Walk(NamedTuple):
    ticks: int
    path: tuple[Point, ...]
    stops: tuple[Place, ...]
    """In the order in which the path first comes by them."""
    nodes: tuple[str, ...]


class Paths(ABC):
    def __init__(self, floor: Floor) -> None:
        self._start, self._ends = start_of(floor), ends_of(floor)

    def walk(self, given: Sequence[object], stops: Sequence[Place]) -> Walk:
        places = self._places(given)
        if not places or places[0] != self._start:
            raise WrongPathError(f"does not start at the depot, {shown_place(self._start)}")
        if places[-1] not in self._ends:
            due = " or ".join(map(shown_place, self._ends))
            raise WrongPathError(f"ends at {shown_place(places[-1])}, not at {due}")
        ticks, made = 0, [places[0]] if places[0] in stops else []
        waiting = set(stops).difference(made)
        for one, other in pairwise(places):
            if (length := self._ticks(one, other)) is None:
                raise WrongPathError(
                    f"goes from {shown_place(one)} to {shown_place(other)}, "
                    "where no walkway leads straight in that direction"
                )
            ticks += length
            made += (passed := self._passed(one, other, waiting))
            waiting.difference_update(passed)
        if waiting:
            raise WrongPathError(f"misses the stop {shown_place(min(waiting))}")
        return self._finished(ticks, places, tuple(made))

    @abstractmethod
    def as_given(self, place: Place) -> object:
        """What the user calls it."""

    @abstractmethod
    def _places(self, given: Sequence[object]) -> list[Place]:
        """Without a step that stands still."""

    @abstractmethod
    def _ticks(self, one: Place, other: Place) -> int | None: ...

    @abstractmethod
    def _passed(self, one: Place, other: Place, waiting: set[Place]) -> list[Place]: ...

    @abstractmethod
    def _finished(self, ticks: int, places: list[Place], stops: tuple[Place, ...]) -> Walk: ...


def paths_on(floor: Floor) -> Paths:
    if isinstance(floor, Layout):
        return _InAisles(floor)
    assert isinstance(floor, Walkways | DistanceTable)
    return _ByNodes(floor)


class _InAisles(Paths):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        graph, self._depot = walkable_graph(layout), layout.depot
        self._junctions, self._door = set(graph), (layout.depot[0], layout.depot_junction[1])
        self._depot_ways: dict[tuple[Point, Point], int] = {}
        self._stretches: dict[tuple[int, float, bool], list[list[int]]] = defaultdict(list)
        for a, b, edge in graph.edges(data=True):
            for one, other in (a, b), (b, a):
                if layout.depot_distances and layout.depot in (a, b):
                    self._depot_ways[one, other] = to_ticks(edge["length"])
                elif edge.get("entry", one) == one:
                    line, span = _line_of(one, other)
                    self._stretches[line].append(span)
        self._point, self._step = cache(_as_point), cache(self._measure)

    def as_given(self, place: Place) -> object:
        return place

    def _places(self, given: Sequence[Any]) -> list[Place]:
        places: list[Place] = []
        for each in given:
            try:
                point = self._point(*each)
            except (TypeError, InputError):
                raise WrongPathError(f"holds {shown(each)}, which is not a point (x, y)") from None
            if places and self._depot_ways and self._runs_through_door(places[-1], point):
                places.append(self._door)
            if not places or point != places[-1]:
                places.append(point)
        return places

    def _runs_through_door(self, one: Point, other: Point) -> bool:
        is_straight = one[0] == other[0] and self._depot in (one, other)
        return is_straight and min(one, other) < self._door < max(one, other)

    def _ticks(self, one: Place, other: Place) -> int | None:
        return self._step(one, other)

    def _measure(self, one: Point, other: Point) -> int | None:
        if (one, other) in self._depot_ways:
            return self._depot_ways[one, other]
        if one[0] != other[0] and one[1] != other[1]:
            return None
        line, (low, high) = _line_of(one, other)
        covered = sum(max(0, min(high, b) - max(low, a)) for a, b in self._stretches[line])
        return covered if covered == high - low else None

    def _passed(self, one: Place, other: Place, waiting: set[Place]) -> list[Place]:
        if self._depot_ways and (one, other) in self._depot_ways:
            return [other] if other in waiting else []
        low, high = (one, other) if one < other else (other, one)
        passed = [at for at in waiting if low <= at <= high and low[1] <= at[1] <= high[1]]
        return sorted(passed, reverse=other < one)

    def _finished(self, ticks: int, places: list[Place], stops: tuple[Place, ...]) -> Walk:
        turns = corners(places)
        # Bounds are rounded up to the next length that a tour can have, which rests on this.
        for at in turns:
            if at not in self._junctions and at not in stops:
                raise WrongPathError(
                    f"turns back at {shown_place(at)}, which is neither a stop nor a junction"
                )
        return Walk(ticks, tuple(places) if self._depot_ways else turns, stops, ())


def _as_point(x: object, y: object) -> Point:
    return as_coordinate(x, "x"), as_coordinate(y, "y")


def _line_of(one: Point, other: Point) -> tuple[tuple[int, float, bool], list[int]]:
    """The axis of a straight step, where it crosses the other, its direction; and its span."""
    axis = int(one[0] == other[0])
    return (axis, one[1 - axis], one < other), sorted(map(to_ticks, (one[axis], other[axis])))


class _ByNodes(Paths):
    def __init__(self, floor: Walkways | DistanceTable) -> None:
        super().__init__(floor)
        self._floor, self._ways = floor, dict[tuple[str, str], int]()
        self._names = floor.node_named if isinstance(floor, Walkways) else floor.index_of
        for start, end, length, one_way in floor.walkways if isinstance(floor, Walkways) else ():
            for way in [(start, end), (end, start)][: 2 - one_way]:
                self._ways[way] = min(to_ticks(length), self._ways.get(way, to_ticks(length)))

    def as_given(self, place: Place) -> object:
        return place[0]

    def _places(self, given: Sequence[object]) -> list[Place]:
        places: list[Place] = []
        for each in given:
            if (name := str(each)) not in self._names:
                raise WrongPathError(f"holds {shown(each)}, which is not the name of a node")
            if not places or (name,) != places[-1]:
                places.append((name,))
        return places

    def _ticks(self, one: Place, other: Place) -> int | None:
        floor, start, end = self._floor, str(one[0]), str(other[0])
        if isinstance(floor, Walkways):
            return self._ways.get((start, end))
        ticks = int(floor.ticks[floor.index_of[start], floor.index_of[end]])
        return None if ticks == NO_WAY else ticks

    def _passed(self, one: Place, other: Place, waiting: set[Place]) -> list[Place]:
        return [other] if other in waiting else []

    def _finished(self, ticks: int, places: list[Place], stops: tuple[Place, ...]) -> Walk:
        floor, names = self._floor, tuple(str(place[0]) for place in places)
        if not (isinstance(floor, Walkways) and floor.has_coordinates):
            return Walk(ticks, (), stops, names)
        nodes = (floor.node_named[name] for name in names)
        return Walk(ticks, tuple((node.x or 0, node.y or 0) for node in nodes), stops, names)
