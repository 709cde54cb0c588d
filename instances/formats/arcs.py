"""The graph that a file lists, held against the layout that it is read as."""

from collections.abc import Mapping, Sequence

from instances.errors import InputError
from instances.formats.fields import Value
from instances.graph import walkable_graph
from instances.model import Layout, Point, to_ticks

_ONLY_AISLES = "only parallel aisles with straight cross aisles can be read"


class Arcs:
    """The arcs of a file. Their ends are the file's numbers of vertices."""

    def __init__(self, line: int) -> None:
        self._line = line  # where the list starts
        self._lengths: dict[int, dict[int, Value]] = {}

    def add(self, start: int, end: int, length: Value) -> None:
        known = self._lengths.setdefault(start, {}).setdefault(end, length)
        if length.distance() != known.distance():
            raise length.error(
                f" from vertex {start} to {end}, but {known.text} in line {known.line}. "
                "Give the arc one length."
            )

    def leaving(self, start: int) -> Mapping[int, Value]:
        return self._lengths.get(start, {})

    def line_of(self, start: int) -> int:
        return next((length.line for length in self.leaving(start).values()), self._line)

    def length(self, start: int, end: int) -> Value:
        if end not in self.leaving(start):
            raise InputError(
                f"no arc leads from vertex {start} to its neighbour {end}. "
                "Add it; closed and one-way walkways cannot be read.",
                line=self.line_of(start),
            )
        return self._lengths[start][end]

    def depot_ways(self, depot: int, aisle_ends: Sequence[int]) -> dict[int, float]:
        """The lengths of the depot's arcs, which lead to one of these vertices or to all."""
        reached = [end for end in aisle_ends if end in self.leaving(depot)]
        if len(reached) not in (1, len(aisle_ends)):
            raise InputError(
                f"the depot has arcs to {len(reached)} of the {len(aisle_ends)} aisles. "
                "Give it an arc to the near end of one aisle, or of each.",
                line=self.line_of(depot),
            )
        return {end: float(self.length(depot, end).distance()) for end in reached}

    def check_both_ways(self) -> None:
        for start, lengths in self._lengths.items():
            for end, there in lengths.items():
                if end not in self._lengths:
                    raise InputError(
                        f"an arc leads to vertex {end}, but none leaves it. "
                        "Correct the number, or check that the file is not cut off.",
                        line=there.line,
                    )
                back = self.length(end, start)
                if there.distance() != back.distance():
                    raise there.error(
                        f" from vertex {start} to {end}, but {back.text} on the way back in line "
                        f"{back.line}. Give both ways one length."
                    )

    def check_layout(self, layout: Layout, points: Mapping[int, Point]) -> None:
        """Refuse unless these are just the layout's walkways, with the vertices at `points`."""
        vertex_at: dict[Point, int] = {}
        for vertex, point in points.items():
            if point != layout.depot and not layout.front <= point[1] <= layout.back:
                raise InputError(
                    f"vertex {vertex} lies beyond the cross aisles. Correct it; {_ONLY_AISLES}.",
                    line=self.line_of(vertex),
                )
            if vertex_at.setdefault(point, vertex) != vertex:
                raise InputError(
                    f"the vertices {vertex_at[point]} and {vertex} lie at one point. "
                    "Merge them, or correct the position of one.",
                    line=self.line_of(vertex),
                )
        graph = walkable_graph(layout, (point for point in vertex_at if point != layout.depot))
        for point in graph:
            if point not in vertex_at:
                raise InputError(
                    f"no vertex lies where aisle {layout.aisles.index(point[0])} meets cross aisle "
                    f"{layout.cross_aisles.index(point[1])}. Add one; {_ONLY_AISLES}.",
                    line=self._line,
                )
        for start, lengths in self._lengths.items():
            for end, length in lengths.items():
                are_placed = start in points and end in points
                if not (are_placed and graph.has_edge(points[start], points[end])):
                    raise InputError(
                        f"an arc joins the vertices {start} and {end}, which are no neighbours in "
                        f"the layout. Remove it; {_ONLY_AISLES}.",
                        line=length.line,
                    )
                due = graph.edges[points[start], points[end]]["length"]
                if to_ticks(float(length.distance())) != to_ticks(due):
                    raise length.error(
                        f" from vertex {start} to {end}, which lie {due} apart in the layout. "
                        f"Correct it; {_ONLY_AISLES}."
                    )
        for first, second in graph.edges:
            self.length(vertex_at[first], vertex_at[second])
            self.length(vertex_at[second], vertex_at[first])
