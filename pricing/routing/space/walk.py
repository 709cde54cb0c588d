"""From a path through the state space to the way a picker walks it."""

from collections.abc import Iterable, Sequence

import numpy as np

from instances.model import Point
from pricing.kernels.arrays import Ints, ints
from pricing.routing.grid import Grid
from pricing.routing.space.subaisle import GAP_START
from pricing.routing.states import BACK, DOUBLE, FRONT, PASS
from pricing.routing.tour import Tour, corners, euler_trail

Junction = tuple[int, int]
"""An aisle and a row."""


def walk(
    grid: Grid,
    actions: Sequence[int],
    crossings: Ints,
    profile: Ints,
    spots: Iterable[int],
    units: int,
    sweeps: bool = False,
) -> Tour:
    """The tour that takes an action and a crossing for each subaisle, and stops at `spots`.

    A row of `crossings` has the fields of a `Crossing`. A picker who `sweeps` works through one
    block from left to right, as its rules prescribe.
    """
    trips: dict[Junction, dict[int, list[Point]]] = {}  # into a subaisle and back, by direction
    on_the_way: dict[Junction, list[Point]] = {}  # through a subaisle, by its front end
    listed = sorted(spots)
    subaisles = [grid.subaisle_of(spot) for spot in listed]
    beyond_gaps = (grid.depth[listed] > profile[subaisles, GAP_START]).tolist()
    for spot, subaisle, beyond_gap in zip(listed, subaisles, beyond_gaps, strict=True):
        action, (aisle, block) = actions[subaisle], divmod(subaisle, grid.blocks)
        if action in (PASS, DOUBLE):
            stops = on_the_way.setdefault((aisle, block), [])
        else:
            from_back = action == BACK or (action != FRONT and beyond_gap)
            stops = trips.setdefault((aisle, block + from_back), {}).setdefault(
                1 - 2 * from_back, []
            )
        stops.append(grid.point_of[spot])

    if sweeps:
        aisles = [aisle for aisle, _ in (*on_the_way, *trips)]
        junctions, start = _sweep(grid.depot_aisle, min(aisles), max(aisles), actions)
    else:
        junctions, start = _trail(grid, actions, crossings, trips), 0
    later = set(junctions[start:])

    path, stops = [grid.layout.depot], []
    for place, junction in enumerate(junctions):
        aisle, row = junction
        corner = grid.x[aisle], grid.y[row]
        if place and junctions[place - 1][0] == aisle:
            previous = junctions[place - 1][1]
            stops += on_the_way.pop((aisle, min(row, previous)), [])[:: row - previous]
        path.append(corner)
        if junction in trips and (place >= start or junction not in later):
            for inward, trip in trips.pop(junction).items():
                stops += trip[::inward]
                path += [stops[-1], corner]
    if path[-1] not in grid.layout.end_depots:
        path.append(grid.layout.depot)
    return Tour(units, corners(path), tuple(stops))


def _sweep(depot: int, first: int, last: int, actions: Sequence[int]) -> tuple[list[Junction], int]:
    """Along the front to the first aisle, on to the last, and home; and where the sweep starts."""
    junctions = [(aisle, 0) for aisle in range(depot, first, 1 if depot < first else -1)]
    start, row = len(junctions), 0
    for aisle in range(first, last + 1):
        junctions.append((aisle, row))
        if actions[aisle] == PASS:
            row = 1 - row
            junctions.append((aisle, row))
    homeward = 1 if last < depot else -1
    junctions += [(aisle + homeward, 0) for aisle in range(last, depot, homeward)]
    return junctions, start


def _trail(
    grid: Grid, actions: Sequence[int], crossings: Ints, trips: Iterable[Junction]
) -> list[Junction]:
    """It takes subaisles as it meets them, and heads outwards before it returns.

    Junctions that it only walks past are left out.
    """
    rows, taken = len(grid.y), np.reshape(actions, (-1, grid.blocks))
    back, front, starts = crossings[:, :3].T.reshape(3, -1, grid.blocks)
    start = int(starts[:, 0].argmax()) if starts.any() else grid.depot_aisle
    # By junction: how often the tour walks on to the back, and on to the right.
    up, right = ints(2, len(grid.x), rows)
    up[:, :-1] = (taken == PASS) + 2 * (taken == DOUBLE)
    right[:, :-1], right[:, -1] = front, back[:, -1]
    matters = up > 0
    matters[:, 1:] |= up[:, :-1] > 0
    matters[1:] |= right[1:] != right[:-1]
    matters[0] = True
    matters[tuple(zip((start, 0), *trips, strict=True))] = True

    through = [(low, low + 1) for low in np.arange(up.size).repeat(up.ravel()).tolist()]
    row, aisle = np.nonzero(matters.T)
    along, walks = aisle * rows + row, right[aisle, row][:-1]
    across = zip(along[:-1].repeat(walks).tolist(), along[1:].repeat(walks).tolist(), strict=True)
    stretches = through + list(across)[::-1]
    return [divmod(junction, rows) for junction in euler_trail(start * rows, stretches)]
