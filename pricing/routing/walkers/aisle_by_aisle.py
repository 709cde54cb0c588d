"""Each aisle is served once, from left to right, between the best cross aisles.

The rule is that of Vaughan & Petersen (1999).
"""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, kernel
from pricing.routing.space.subaisle import measure_subaisle
from pricing.routing.states import BACK, FRONT, SKIP
from pricing.routing.walkers.walker import Walker, finish, go, set_out

_LOWEST, _HIGHEST, _LEFT_ON = range(3)  # columns of `Walker.stops`, here by aisle with picks


@kernel
def aisle_by_aisle(walker: Walker) -> int:
    count, height, shortest = _list_aisles(walker), walker.height, walker.shortest
    for row in range(len(height)):
        shortest[0, row] = INFINITE if row else 0
    for place in range(count):
        low, high = walker.stops[place, _LOWEST], walker.stops[place, _HIGHEST]
        to_low, before_low = _best_entry(shortest[place], height, low)
        to_high, before_high = _best_entry(shortest[place], height, high)
        for row in range(len(height)):
            upwards, downwards = to_low + abs(high - height[row]), to_high + abs(low - height[row])
            shortest[place + 1, row] = min(upwards, downwards) + high - low
            walker.came_from[place, row] = before_low if upwards <= downwards else before_high
    row = 0
    for place in range(count - 1, -1, -1):
        walker.stops[place, _LEFT_ON] = row
        row = walker.came_from[place, row]

    set_out(walker, walker.sequence[0])
    for place in range(count):
        stop, aisle = walker.stops[place], walker.sequence[place]
        upwards = row <= stop[_LEFT_ON]
        row = stop[_LEFT_ON]
        go(walker, aisle, stop[_LOWEST if upwards else _HIGHEST])
        go(walker, aisle, stop[_HIGHEST if upwards else _LOWEST])
        go(walker, aisle, height[row])
    return finish(walker, 0)


@inlined
def _best_entry(shortest: Ints, height: Ints, target: int) -> tuple[int, int]:
    """The shortest way to a height in the next aisle, and the row on which it enters."""
    least, entry = INFINITE, 0
    for row in range(len(height)):
        if shortest[row] + abs(height[row] - target) < least:
            least, entry = shortest[row] + abs(height[row] - target), row
    return least, entry


@inlined
def _list_aisles(walker: Walker) -> int:
    count = 0
    for aisle in range(len(walker.across)):
        low, high = INFINITE, -1
        for block in range(walker.blocks):
            measure_subaisle(
                walker.router.space,
                walker.router.spots,
                aisle * walker.blocks + block,
                walker.router.profile,
            )
            row = walker.router.profile[aisle * walker.blocks + block]
            if row[SKIP] > 0:
                low = min(low, walker.height[block + 1] - (row[BACK] >> 1))
                high = walker.height[block] + (row[FRONT] >> 1)
        if high >= 0:
            walker.sequence[count] = aisle
            walker.stops[count, _LOWEST], walker.stops[count, _HIGHEST] = low, high
            count += 1
    return count
