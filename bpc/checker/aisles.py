"""The checker's view of parallel aisles: which steps can be walked, and how long they are."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from bpc.checker.walker import PointWalker, Spot, Step, shown_spot, spot_of
from instances.graph import walkable_graph
from instances.model import Layout, to_ticks


class AisleWalker(PointWalker):
    """The walkable graph's edges, joined into maximal straight stretches.

    A step of a path may span many edges or turn back within one, so it is walkable exactly if
    one stretch contains it. The depot's own ways to the aisles are walked whole or not at all.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self._depot = spot_of(layout.depot)
        self._junction = self._depot[0], to_ticks(layout.depot_junction[1])
        self._depot_ways: dict[Step, int] = {}
        self._one_way: dict[int, tuple[int, int, bool]] = {}
        edges = []
        for start, end, edge in walkable_graph(layout).edges(data=True):
            a, b = sorted(map(spot_of, (start, end)))
            if layout.depot_distances and self._depot in (a, b):
                self._depot_ways[a, b] = self._depot_ways[b, a] = to_ticks(edge["length"])
            else:
                edges.append((a, b))
            if "entry" in edge:
                least, most, _ = self._one_way.get(a[0], (a[1], b[1], True))
                rises = spot_of(edge["entry"]) == a
                self._one_way[a[0]] = min(least, a[1]), max(most, b[1]), rises
        self._stretches: dict[tuple[str, int] | None, list[Step]] = defaultdict(list)
        for low, high in sorted(edges):
            stretches = self._stretches[_line(low, high)]
            if stretches and stretches[-1][1] == low:
                low = stretches.pop()[0]
            stretches.append((low, high))

    def steps(self, path: Sequence[Spot]) -> list[Step]:
        """One that runs straight from the depot's own way into the aisle is split in two."""
        if (self._depot, self._junction) not in self._depot_ways:
            return list(pairwise(path))
        steps: list[Step] = []
        for a, b in pairwise(path):
            runs_on = self._depot in (a, b) and self._junction not in (a, b)
            if runs_on and a[0] == b[0] and self.passes(a, self._junction, b):
                steps += (a, self._junction), (self._junction, b)
            else:
                steps.append((a, b))
        return steps

    def _step_fault(self, a: Spot, b: Spot) -> str | None:
        if not self._cover(a, b):
            return f"the path leaves the aisles between {shown_spot(a)} and {shown_spot(b)}"
        if a[0] == b[0] and a[0] in self._one_way:
            least, most, rises = self._one_way[a[0]]
            if (a < b) != rises and min(a, b)[1] < most and max(a, b)[1] > least:
                return (
                    f"the path goes from {shown_spot(a)} to {shown_spot(b)}, "
                    "against a one-way aisle"
                )
        return None

    def _cover(self, a: Spot, b: Spot) -> bool:
        if (a, b) in self._depot_ways:
            return True
        low, high = sorted((a, b))
        stretches = self._stretches.get(_line(low, high), [])
        index = bisect_right(stretches, low, key=lambda stretch: stretch[0])
        return index > 0 and high <= stretches[index - 1][1]

    def length(self, a: Spot, b: Spot) -> int:
        return self._depot_ways.get((a, b)) or _distance(a, b)

    def passes(self, start: Spot, spot: Spot, end: Spot) -> bool:
        if (start, end) in self._depot_ways:
            return spot in (start, end)
        return _distance(start, spot) + _distance(spot, end) == _distance(start, end)


aisles_of = lru_cache(maxsize=8)(AisleWalker)


def _line(a: Spot, b: Spot) -> tuple[str, int] | None:
    """The line of constant x or y through both points; None if they lie askew."""
    if a[0] == b[0]:
        return "x", a[0]
    return ("y", a[1]) if a[1] == b[1] else None


def _distance(a: Spot, b: Spot) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])
