"""What each action costs in a subaisle, given the spots that must be visited there.

A subaisle's profile is a row: the length of each action, then its two longest empty stretches.
"""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, routine
from pricing.routing.space.state_space import StateSpace
from pricing.routing.states import ACTIONS, BACK, DOUBLE, FRONT, GAP, PASS, SKIP

GAP_START, GAP_END, SECOND_GAP = range(ACTIONS, ACTIONS + 3)
PROFILE = ACTIONS + 3


@inlined
def measure_subaisle(space: StateSpace, spots: Ints, subaisle: int, profile: Ints) -> None:
    length = space.length[subaisle]
    shallowest, previous, occupied = length, 0, 0
    gap, gap_start, second_gap = 0, 0, 0
    for word in range(subaisle * space.words, (subaisle + 1) * space.words):
        bits = spots[word]
        occupied |= bits
        while bits:
            depth = space.depth[64 * word + lowest_bit(bits)]
            bits &= bits - 1
            stretch = depth - previous
            second_gap = max(second_gap, min(gap, stretch))
            gap_start = previous if stretch > gap else gap_start
            gap = max(gap, stretch)
            shallowest = min(shallowest, depth)
            previous = depth
    stretch = length - previous
    second_gap = max(second_gap, min(gap, stretch))
    gap_start = previous if stretch > gap else gap_start
    gap = max(gap, stretch)
    if space.splits_at_midpoint:
        gap_start, gap = _stretch_at_midpoint(space, spots, subaisle)

    profile[subaisle, SKIP] = INFINITE if occupied else 0
    profile[subaisle, PASS] = length
    profile[subaisle, DOUBLE] = 2 * length
    profile[subaisle, FRONT] = 2 * previous
    profile[subaisle, BACK] = 2 * (length - shallowest)
    profile[subaisle, GAP] = 2 * (length - gap)
    profile[subaisle, GAP_START] = gap_start
    profile[subaisle, GAP_END] = gap_start + gap
    profile[subaisle, SECOND_GAP] = second_gap


@routine
def _stretch_at_midpoint(space: StateSpace, spots: Ints, subaisle: int) -> tuple[int, int]:
    """Start and length of the stretch without picks. A pick at the midpoint lies before it."""
    start, end = 0, space.length[subaisle]
    for word in range(subaisle * space.words, (subaisle + 1) * space.words):
        bits = spots[word]
        while bits:
            depth = space.depth[64 * word + lowest_bit(bits)]
            bits &= bits - 1
            if 2 * depth <= space.length[subaisle]:
                start = depth
            else:
                end = min(end, depth)
    return start, end - start


@inlined
def length_with_spot(space: StateSpace, profile: Ints, rest: Ints, spot: int) -> int:
    """The shortest tour that also visits `spot`, from the best tours around each action."""
    subaisle, depth = space.subaisle_of[spot >> 6], space.depth[spot]
    length = space.length[subaisle]
    start, end = profile[subaisle, GAP_START], profile[subaisle, GAP_END]
    gap = min(end - start, max(profile[subaisle, SECOND_GAP], depth - start, end - depth))
    if space.splits_at_midpoint:
        gap = min(end - start, end - depth if 2 * depth <= length else depth - start)
    best: int = min(
        rest[subaisle, PASS] + length,
        rest[subaisle, DOUBLE] + 2 * length,
        rest[subaisle, FRONT] + max(profile[subaisle, FRONT], 2 * depth),
        rest[subaisle, BACK] + max(profile[subaisle, BACK], 2 * (length - depth)),
        rest[subaisle, GAP] + 2 * (length - gap),
    )
    return best


@inlined
def reach_of(space: StateSpace, profile: Ints, subaisle: int, action: int) -> tuple[int, int]:
    """The action visits the depths up to the first value and those from the second on."""
    if action == GAP:
        return profile[subaisle, GAP_START], profile[subaisle, GAP_END]
    if action == FRONT:
        return profile[subaisle, FRONT] >> 1, INFINITE
    if action == BACK:
        return -1, space.length[subaisle] - (profile[subaisle, BACK] >> 1)
    if action == SKIP:
        return -1, INFINITE
    return space.length[subaisle], 0
