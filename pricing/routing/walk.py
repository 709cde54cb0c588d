"""From a path through the state space to the way a picker walks it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from instances.model import Point
from pricing.arrays import Ints
from pricing.routing.aisle import GAP_START
from pricing.routing.grid import Grid
from pricing.routing.state_space import ACTION, BACK_WALKS, FRONT_WALKS
from pricing.routing.states import BACK, DOUBLE, FRONT, PASS

Junction = tuple[int, bool]
"""An aisle, and whether at its back end."""


@dataclass(frozen=True)
class Tour:
    units: int
    """The length, in units of the grid."""
    path: tuple[Point, ...]
    """The polyline from depot to depot."""
    stops: tuple[Point, ...]
    """The points to pick from, in walking order."""


def walk(grid: Grid, arcs: Ints, profile: Ints, spots: Iterable[int], units: int) -> Tour:
    """The tour that takes `arcs`, one for each aisle, and stops at `spots`."""
    edges: Counter[frozenset[Junction]] = Counter()
    for aisle, arc in enumerate(arcs.tolist()):
        edges[frozenset({(aisle, False), (aisle, True)})] = {PASS: 1, DOUBLE: 2}.get(arc[ACTION], 0)
        edges[frozenset({(aisle, True), (aisle + 1, True)})] = arc[BACK_WALKS]
        edges[frozenset({(aisle, False), (aisle + 1, False)})] = arc[FRONT_WALKS]

    trips: dict[Junction, list[Point]] = {}  # into the aisle and back
    on_the_way: dict[int, list[Point]] = {}  # through the aisle
    for spot in sorted(spots):
        aisle = grid.aisle_of(spot)
        action = arcs[aisle, ACTION]
        if action in (PASS, DOUBLE):
            on_the_way.setdefault(aisle, []).append(grid.point_of[spot])
        else:
            beyond_gap = grid.depth[spot] > profile[aisle, GAP_START]
            from_back = bool(action == BACK or (action != FRONT and beyond_gap))
            trips.setdefault((aisle, from_back), []).append(grid.point_of[spot])

    path, stops = [grid.layout.depot], []
    for junction, following in _with_successors(_circuit((grid.depot_aisle, False), edges)):
        aisle, at_back = junction
        corner = grid.x[aisle], grid.back_y if at_back else grid.front_y
        inward = -1 if at_back else 1
        path.append(corner)
        if trip := trips.pop(junction, [])[::inward]:
            stops += trip
            path += [trip[-1], corner]
        if following == (aisle, not at_back):
            stops += on_the_way.pop(aisle, [])[::inward]
    path.append(grid.layout.depot)
    return Tour(units, _corners(path), tuple(stops))


def _circuit(start: Junction, edges: Counter[frozenset[Junction]]) -> list[Junction]:
    """An Euler circuit that takes aisles as it meets them and heads outwards before it returns."""
    waiting, circuit = [start], []
    while waiting:
        aisle, at_back = here = waiting[-1]
        for there in (aisle, not at_back), (aisle + 1, at_back), (aisle - 1, at_back):
            if edges[edge := frozenset({here, there})]:
                edges[edge] -= 1
                waiting.append(there)
                break
        else:
            circuit.append(waiting.pop())
    return circuit[::-1]


def _with_successors(junctions: Sequence[Junction]) -> Iterable[tuple[Junction, Junction | None]]:
    return zip(junctions, [*junctions[1:], None], strict=True)


def _corners(points: Iterable[Point]) -> tuple[Point, ...]:
    """The polyline without the points where it goes straight on."""
    kept: list[Point] = []
    for point in points:
        if kept and point == kept[-1]:
            continue
        if len(kept) > 1 and _heading(kept[-2], kept[-1]) == _heading(kept[-1], point):
            kept.pop()
        kept.append(point)
    return tuple(kept)


def _heading(start: Point, end: Point) -> tuple[int, ...]:
    return tuple((to > at) - (to < at) for at, to in zip(start, end, strict=True))
