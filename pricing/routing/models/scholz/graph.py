"""A graph whose size follows the subaisles, not the picks, and in which a tour is a cycle."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from instances.model import Layout, Point, to_ticks

Stretch = tuple[Point, Point]
"""The lesser end first."""


class Vertex(NamedTuple):
    """At a junction it is named after the next move, within a subaisle after the direction."""

    name: str
    point: Point


Arc = tuple[Vertex, Vertex]


class ScholzGraph:
    """A cycle through `depot` is a tour if it meets each of the `required` groups of vertices."""

    def __init__(self, layout: Layout, picks: Collection[Point], reduced: bool) -> None:
        self.depot = Vertex("depot", layout.depot)
        self.ticks: dict[Arc, int] = {}
        self.required: list[tuple[Vertex, Vertex]] = []
        self.walks: dict[Stretch, list[Arc]] = defaultdict(list)
        """By stretch between junctions, an arc for each time that it takes the tour along."""
        self._reduced = reduced
        gates = {gate: to_ticks(way) for gate, way in layout.depot_ways.items()}
        in_subaisle = defaultdict(list)
        for x, y in sorted(picks):
            low, high = _block_of(layout, y)
            in_subaisle[(x, low), (x, high)].append(y)
        subaisles, crossings = _stretches(layout, [*picks, *layout.end_depots], gates, reduced)

        self._moves: dict[Point, list[Vertex]] = defaultdict(list)
        for stretches, names in (crossings, ("right", "left")), (subaisles, ("up", "down")):
            for stretch in stretches:
                for name, end in zip(names, stretch, strict=True):
                    self._moves[end].append(Vertex(name, end))
        self.ends = [Vertex("end", end) for end in sorted(set(layout.end_depots))]
        for vertex in *self.ends, *(Vertex("home", gate) for gate in gates):
            self._moves[vertex.point].append(vertex)

        for vertex in self.ends:
            self.ticks[vertex, self.depot] = 0
        for gate, ticks in gates.items():
            arcs = [(self.depot, move) for move in self._moves[gate]]
            arcs.append((Vertex("home", gate), self.depot))
            self.ticks.update(dict.fromkeys(arcs, ticks))
            self.walks[min(gate, layout.depot), max(gate, layout.depot)] += arcs
        for left, right in crossings:
            self.walks[left, right] += self._arrive(Vertex("right", left), right, "left")
            self.walks[left, right] += self._arrive(Vertex("left", right), left, "right")
        for subaisle in subaisles:
            self._add_subaisle(subaisle, in_subaisle.get(subaisle, []))

    def _join(self, tail: Vertex, head: Vertex) -> Arc:
        ends = zip(tail.point, head.point, strict=True)
        self.ticks[tail, head] = sum(abs(to_ticks(one) - to_ticks(other)) for one, other in ends)
        return tail, head

    def _arrive(self, tail: Vertex, junction: Point, back: str) -> list[Arc]:
        """Arcs to each next move but the way `back`, since no shortest tour turns for nothing."""
        return [self._join(tail, move) for move in self._moves[junction] if move.name != back]

    def _add_subaisle(self, subaisle: Stretch, picks: list[float]) -> None:
        (x, low), (_, high) = lower, upper = subaisle
        bottom, top = Vertex("up", lower), Vertex("down", upper)
        passes = self.walks[subaisle]
        if self._reduced and not picks:
            passes += self._arrive(bottom, upper, "down") + self._arrive(top, lower, "up")
            return
        below, above = _around_largest_gap(low, picks, high)
        if self._reduced and not (below and above):
            # Whichever way the tour enters, it gets all the picks.
            ups = [Vertex(f"upward{low}", (x, picks[0]))]
            downs = [Vertex(f"downward{low}", (x, picks[-1]))]
            turns = [(bottom, downs[0]), (top, ups[0])]
            self.required.append((ups[0], downs[0]))
        else:
            groups = [
                [*ys[:1], *ys[-1:]] or [end, end] for ys, end in ((below, low), (above, high))
            ]
            if self._reduced:
                groups = [sorted(set(group)) for group in groups]
            ups, downs = (
                [
                    Vertex(f"{name}{low}_{rank}", (x, y))
                    for rank, y in enumerate(groups[0] + groups[1])
                ]
                for name in ("upward", "downward")
            )
            gap = len(groups[0])
            turns = [(bottom, downs[-1]), (top, ups[0]), (bottom, downs[gap - 1]), (top, ups[gap])]
            sides = (gap - 1, below), (gap, above)
            self.required += [(ups[rank], downs[rank]) for rank, group in sides if group]
        passes += self._join(bottom, ups[0]), self._join(top, downs[-1])
        for entry, turn in turns:
            self._join(entry, turn)
            if {entry.point, turn.point} == {lower, upper}:
                passes += [(entry, turn)] * 2
        for tail, head in *pairwise(ups), *pairwise(downs[::-1]):
            self._join(tail, head)
        self._arrive(ups[-1], upper, "down")
        self._arrive(downs[0], lower, "up")


def _around_largest_gap(
    low: float, picks: list[float], high: float
) -> tuple[list[float], list[float]]:
    """The picks below and above it. Of equal gaps, one that touches a cross aisle is taken."""
    gaps = [to_ticks(end) - to_ticks(start) for start, end in pairwise([low, *picks, high])]
    largest = max([0, len(picks), *range(1, len(picks))], key=gaps.__getitem__)
    return picks[:largest], picks[largest:]


def _block_of(layout: Layout, y: float) -> tuple[float, float]:
    """Its two cross aisles. A point on a middle one counts to the block nearer the depot."""
    ys = layout.cross_aisles
    upper = bisect_left(ys, y)
    upper += y == ys[upper] and layout.depot_junction[1] == layout.back
    upper = min(max(upper, 1), layout.blocks)
    return ys[upper - 1], ys[upper]


def _stretches(
    layout: Layout, stops: Sequence[Point], gates: Iterable[Point], pyramid: bool
) -> tuple[list[Stretch], list[Stretch]]:
    """The subaisles, and the stretches of the cross aisles.

    In the `pyramid`, a block is only as wide as the stops in it and beyond it. That keeps a
    shortest way between any two: from the farther one straight towards the depot, then across.
    """
    near = layout.depot_junction[1]
    rows = layout.cross_aisles[:: 1 if near == layout.front else -1]
    xs_in = defaultdict(list)
    for x, y in *stops, *gates:
        xs_in[_block_of(layout, y)].append(x)
    subaisles: list[Stretch] = []
    crossings: list[Stretch] = []
    used = [] if pyramid else list(layout.aisles)

    def within(xs: Iterable[float]) -> list[float]:
        least, most = min(used, default=math.inf), max(used, default=-math.inf)
        return [x for x in xs if least <= x <= most]

    def along(xs: Iterable[float], y: float) -> Iterator[Stretch]:
        return pairwise((x, y) for x in within(xs))

    for nearer, farther in reversed(list(pairwise(rows))):
        low, high = sorted((nearer, farther))
        used += xs_in[low, high]
        subaisles += [((x, low), (x, high)) for x in within(layout.aisles)]
        crossings += along(layout.aisles, farther)
    crossings += along(sorted({*layout.aisles, *(x for x, _ in gates)}), near)
    return subaisles, crossings
