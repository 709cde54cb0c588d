"""What the walkers share: the warehouse's measures, and the waypoints that they write."""

from collections.abc import Sequence

import numpy as np

from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import copy_words, lowest_bit
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.exact.positions import Router
from pricing.routing.grid import Grid
from pricing.routing.stops import Stops
from pricing.routing.tour import Tour, tour_along

NO_RULE = -1
_COUNT, _LENGTH = range(2)  # entries of `Walker.walked`
_AISLE, _HEIGHT = range(2)  # columns of `Walker.waypoints`


class Walker(Record):
    """A walker's kernel takes this record, and measures its tour through `router.spots`."""

    kernel: int  # its address
    router: Router
    spots: Stops
    rule: int
    blocks: int
    depot_aisle: int
    ends_at_depot: bool
    across: Ints
    height: Ints
    way_in: Ints  # by aisle: from the depot to its front end
    way_out: Ints  # [aisle, row]: to the nearest end of a tour
    is_safe: Ints  # by state; see `hmea.py`
    exact_aisles: int
    waypoints: Ints  # each is reached along the cross aisle first, then along its aisle
    walked: Ints
    # Scratch.
    sequence: Ints  # of aisles or stops
    came_from: Ints  # [place in the sequence, row]
    shortest: Ints  # [place in the sequence, row]
    stops: Ints
    taken: Ints  # by source of a scattered article
    fixed: Ints  # bit set of spots
    users: Ints  # by spot: the articles taken there


@inlined
def set_out(walker: Walker, aisle: int) -> None:
    """From the depot to the front end of an aisle."""
    walker.waypoints[0, _AISLE], walker.waypoints[0, _HEIGHT] = aisle, 0
    walker.walked[_COUNT], walker.walked[_LENGTH] = 1, walker.way_in[aisle]


@inlined
def current_aisle(walker: Walker) -> int:
    return int(walker.waypoints[walker.walked[_COUNT] - 1, _AISLE])


@inlined
def go(walker: Walker, aisle: int, height: int) -> None:
    count = walker.walked[_COUNT]
    walker.walked[_LENGTH] += abs(walker.across[aisle] - walker.across[current_aisle(walker)])
    walker.walked[_LENGTH] += abs(height - walker.waypoints[count - 1, _HEIGHT])
    walker.waypoints[count, _AISLE], walker.waypoints[count, _HEIGHT] = aisle, height
    walker.walked[_COUNT] = count + 1


@inlined
def finish(walker: Walker, row: int) -> int:
    """The tour's length, once the picker has left the current aisle on this row."""
    go(walker, current_aisle(walker), walker.height[row])
    return int(walker.walked[_LENGTH] + walker.way_out[current_aisle(walker), row])


@routine
def reverse(sequence: Ints, first: int, last: int) -> None:
    while first < last:
        sequence[first], sequence[last] = sequence[last], sequence[first]
        first, last = first + 1, last - 1


@routine
def describe(walker: Walker, spot: int, stop: Ints) -> None:
    copy_words(walker.spots.described[walker.spots.number[spot]], stop)


@routine
def list_stops(walker: Walker) -> int:
    """Describe the router's spots in `stops`, and count them."""
    count, spots = 0, walker.router.spots
    for word in range(len(spots)):
        bits = spots[word]
        while bits:
            describe(walker, 64 * word + lowest_bit(bits), walker.stops[count])
            bits &= bits - 1
            count += 1
    return count


def walked_tour(grid: Grid, walker: Walker, spots: Sequence[int]) -> Tour:
    """The tour along the waypoints that a kernel has just written."""
    waypoints = walker.waypoints[: walker.walked[_COUNT]].tolist()
    stops = [grid.point_of[spot] for spot in spots]
    y_at = dict(zip(grid.height.tolist(), grid.y, strict=True))
    for spot, (_, y) in zip(spots, stops, strict=True):
        y_at[int(grid.height[grid.subaisle_of(spot) % grid.blocks] + grid.depth[spot])] = y

    door = int(np.argmin(grid.way_in + abs(grid.across - grid.across[waypoints[0][_AISLE]])))
    path = [grid.layout.depot, (grid.x[door], grid.y[0])]
    for aisle, height in waypoints:
        path += [(grid.x[aisle], path[-1][1]), (grid.x[aisle], y_at[height])]

    aisle, height = waypoints[-1]
    walks = abs(grid.across - grid.across[aisle])[:, np.newaxis] + abs(grid.height - height)
    door, row = divmod(int(np.argmin(grid.way_out + walks)), len(grid.y))
    path += [(grid.x[aisle], grid.y[row]), (grid.x[door], grid.y[row])]
    if path[-1] not in grid.layout.end_depots:
        path.append(grid.layout.depot)
    return tour_along(grid, path, stops)
