"""Spots as the stops of a travelling salesman, with the shortest ways between them."""

from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, routine
from pricing.routing.exact.positions import Router
from pricing.routing.walkers.walker import Walker

# Columns of `Walker.stops`. LOW and HIGH are the heights of the cross aisles around the stop.
AISLE, BLOCK, ACROSS, HEIGHT, LOW, HIGH, FROM_DEPOT, TO_END = range(8)
COLUMNS = 8


@routine
def describe(router: Router, walker: Walker, spot: int, stop: Ints) -> None:
    aisle, block = divmod(router.space.subaisle_of[spot >> 6], walker.blocks)
    low, high = walker.height[block], walker.height[block + 1]
    height = low + router.space.depth[spot]
    stop[AISLE], stop[BLOCK], stop[ACROSS] = aisle, block, walker.across[aisle]
    stop[HEIGHT], stop[LOW], stop[HIGH] = height, low, high
    stop[FROM_DEPOT] = walker.way_in[aisle] + height
    way_out = walker.way_out[aisle]
    stop[TO_END] = min(height - low + way_out[block], high - height + way_out[block + 1])


@routine
def list_stops(router: Router, walker: Walker) -> int:
    """Describe `router.spots`, and count them."""
    count = 0
    for word in range(len(router.spots)):
        bits = router.spots[word]
        while bits:
            describe(router, walker, 64 * word + lowest_bit(bits), walker.stops[count])
            bits &= bits - 1
            count += 1
    return count


@inlined
def distance(one: Ints, other: Ints) -> int:
    along = abs(one[HEIGHT] - other[HEIGHT])
    if (one[LOW] == other[LOW]) & (one[ACROSS] != other[ACROSS]):
        both = one[HEIGHT] + other[HEIGHT]
        along = min(both - 2 * one[LOW], 2 * one[HIGH] - both)
    return int(along + abs(one[ACROSS] - other[ACROSS]))
