"""Follows a batch's tour, on any form of floor. All lengths are in ticks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Generic, TypeVar

from bpc.plans.result import Batch, Pick, place_of
from instances.errors import shown
from instances.floors.forms import Floor, ends_of, start_of
from instances.layout import Point
from instances.location import Place
from instances.values import from_ticks, to_ticks

Spot = tuple[int, int]
"""A point in ticks."""
Step = tuple[Spot, Spot]
_At = TypeVar("_At")
_ticks = lru_cache(maxsize=1 << 16)(to_ticks)  # few distinct coordinates, each met many times


class Walker(ABC, Generic[_At]):
    """Each form of floor says which steps can be walked, and how long they are."""

    def __init__(self, floor: Floor) -> None:
        self._start = self._at(start_of(floor))
        self._ends = [self._at(end) for end in ends_of(floor)]

    def faults(self, batch: Batch) -> Iterator[str]:
        if faults := list(self._form_faults(batch)):
            yield from faults
            return
        path = self._path(batch)
        yield from self._door_faults(path[0], path[-1])
        # The first step stands still, so that a pick at the depot needs no walk.
        steps = self.steps([path[0], *path])
        if faults := [fault for a, b in steps if a != b and (fault := self._step_fault(a, b))]:
            yield from faults
            return  # such a path has no length or walking order to speak of
        walked = sum(self.length(a, b) for a, b in steps if a != b)
        if walked != to_ticks(batch.length):
            yield f"its length is given as {batch.length}, but its path is {from_ticks(walked)}"
        yield from self._order_faults(batch.picks, steps)

    def steps(self, path: Sequence[_At]) -> list[tuple[_At, _At]]:
        return list(pairwise(path))

    @abstractmethod
    def length(self, a: _At, b: _At) -> int:
        """Of a step that can be walked."""

    @abstractmethod
    def passes(self, start: _At, spot: _At, end: _At) -> bool:
        """Whether `spot` lies on a step that can be walked."""

    @abstractmethod
    def _step_fault(self, a: _At, b: _At) -> str | None:
        """Why one cannot walk straight from one place to another."""

    @abstractmethod
    def _form_faults(self, batch: Batch) -> Iterator[str]:
        """Whether its tour and its picks give their places as this floor does."""

    @abstractmethod
    def _path(self, batch: Batch) -> Sequence[_At]: ...

    @abstractmethod
    def _at(self, place: Place) -> _At: ...

    @abstractmethod
    def _shown(self, spot: _At) -> str: ...

    def _door_faults(self, first: _At, last: _At) -> Iterator[str]:
        depot = f"the depot {self._shown(self._start)}"
        if first != self._start:
            yield f"the path starts at {self._shown(first)}, not at {depot}"
        if last not in self._ends:
            due = depot if self._start in self._ends else f"the end {self._shown(self._ends[0])}"
            others = " or at an end depot" if self._ends[1:] else ""
            yield f"the path ends at {self._shown(last)}, not at {due}{others}"

    def _order_faults(
        self, picks: Sequence[Pick], steps: Sequence[tuple[_At, _At]]
    ) -> Iterator[str]:
        """Make each pick at the first chance, which leaves the most path for the others."""
        index, here = 0, steps[0][0]
        for pick in picks:
            spot = self._at(place_of(pick))
            while not self.passes(here, spot, steps[index][1]):
                index += 1
                if index == len(steps):
                    passed = any(self.passes(a, spot, b) for a, b in steps)
                    yield f"{named(pick)} is {'out of walking order' if passed else 'off the path'}"
                    return  # with the thread lost, later picks cannot be judged
                here = steps[index][0]
            here = spot


class PointWalker(Walker[Spot]):
    """For floors whose places are points."""

    def _form_faults(self, batch: Batch) -> Iterator[str]:
        if batch.nodes or any(pick.node is not None for pick in batch.picks):
            yield "it names nodes, but the layout has none"
        elif not batch.path:
            yield "it has no path"
        elif any(pick.x is None or pick.y is None for pick in batch.picks):
            yield "one of its picks lacks x or y"

    def _path(self, batch: Batch) -> Sequence[Spot]:
        return [spot_of(point) for point in batch.path]

    def _at(self, place: Place) -> Spot:
        return spot_of(place)

    def _shown(self, spot: Spot) -> str:
        return shown_spot(spot)


def spot_of(point: Point | Place) -> Spot:
    return _ticks(point[0]), _ticks(point[1])


def same_point(a: Sequence[float | None], b: Sequence[float | None]) -> bool:
    """To the tick. Either may lack its coordinates."""
    return a == b or (None not in (*a, *b) and spot_of(tuple(a)) == spot_of(tuple(b)))


def shown_spot(spot: Spot) -> str:
    return f"({from_ticks(spot[0])}, {from_ticks(spot[1])})"


def named(pick: Pick) -> str:
    place = f"({pick.x}, {pick.y})" if pick.node is None else f"node {shown(pick.node)}"
    return f"the pick of SKU {shown(pick.sku)} from bin {shown(pick.bin)} at {place}"
