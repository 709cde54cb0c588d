"""The heuristic that Scholz & Wäscher (2017) derive from the exact program.

Past the first quarter of the aisles no subaisle is passed twice, and between two aisles only two
states are kept: the cheapest, and the cheapest safe one.
"""

import math

from instances.model import Layout
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, kernel
from pricing.routing.grid import Grid
from pricing.routing.space.frontier import ORIGIN
from pricing.routing.space.layers import frontier_of
from pricing.routing.space.recurrence import advance, begin, trace
from pricing.routing.space.subaisle import measure_subaisle
from pricing.routing.states import DOUBLE, SKIP
from pricing.routing.walkers.walker import Walker

_EXACT_SHARE = 0.25


def exact_aisles(grid: Grid) -> int:
    aisles = grid.layout.aisles
    return grid.x.index(aisles[math.ceil(_EXACT_SHARE * len(aisles)) - 1]) + 1


def safe_states(layout: Layout) -> Ints:
    """A safe tour could end as it is, and can reach each subaisle by a return trip."""
    states = frontier_of(layout)
    touches = states.touches
    safe = states.is_round_trip & (touches[:, :-1] | touches[:, 1:]).all(axis=1)
    safe[ORIGIN] = True
    flags: Ints = safe.astype("int64")
    return flags


@kernel
def hmea(walker: Walker) -> int:
    """The tour's arcs are left in `router.path`."""
    space, profile, before = walker.router.space, walker.router.profile, walker.router.before
    for exact in walker.exact_aisles, len(walker.across):  # the second if no tour is left
        last = 0
        for subaisle in range(len(profile)):
            measure_subaisle(space, walker.router.spots, subaisle, profile)
            if profile[subaisle, SKIP] > 0:
                last = subaisle // walker.blocks
        begin(space, before)
        for subaisle in range(len(profile)):
            aisle, block = divmod(subaisle, walker.blocks)
            if aisle >= exact:
                profile[subaisle, DOUBLE] = INFINITE
                if block == 0 and aisle <= last:
                    _keep_two(walker, before[subaisle], space.closed)
            advance(space, profile, before, subaisle)
        if before[len(profile), space.closed] < INFINITE:
            break
    trace(space, profile, before, walker.router.path)
    return int(before[len(profile), space.closed])


@inlined
def _keep_two(walker: Walker, lengths: Ints, closed: int) -> None:
    lengths[closed] = INFINITE  # there is more to pick
    cheapest = safe = closed
    for state in range(len(lengths)):
        if lengths[state] < lengths[cheapest]:
            cheapest = state
        if walker.is_safe[state] and lengths[state] < lengths[safe]:
            safe = state
    for state in range(len(lengths)):
        if state != cheapest and state != safe:
            lengths[state] = INFINITE
