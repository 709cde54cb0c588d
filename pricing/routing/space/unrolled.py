"""The passes of `recurrence.py` written out for optimal routing in one block, in registers."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined
from pricing.routing.space.state_space import FIRST, LAST, WIDEST, StateSpace
from pricing.routing.states import (
    AT_BACK,
    AT_FRONT,
    BACK,
    CLOSED,
    DOUBLE,
    EMPTY,
    FRONT,
    GAP,
    JOINED,
    ODD,
    PASS,
    SKIP,
    SPLIT,
)

Lengths = tuple[int, int, int, int, int, int, int]
"""The shortest way to each state, in the order of the states' numbers."""


@inlined
def unrolled_length(space: StateSpace, spots: Ints) -> int:
    """The shortest tour through `spots`, keeping nothing for a later pass."""
    length = space.length[0]
    lengths = _start(space)
    for aisle in range(len(space.width)):
        if len(space.octets):
            shallowest, deepest, gap, occupied = _look_up_aisle(space, spots[aisle], aisle)
        else:
            shallowest, deepest, gap, occupied = _scan_aisle(space, spots, aisle)
        skip = INFINITE if occupied else 0
        both_ends = 2 * min(length - gap, deepest)
        back = 2 * (length - shallowest)
        actions = skip, length, 2 * length, 2 * deepest, back, both_ends
        lengths = _advance(space, aisle, lengths, actions)
    return lengths[CLOSED]


@inlined
def _scan_aisle(space: StateSpace, spots: Ints, aisle: int) -> tuple[int, int, int, int]:
    """Its shallowest and its deepest spot, the widest gap before that, and whether it has any."""
    shallowest, previous, gap, occupied = space.length[0], 0, 0, 0
    for word in range(aisle * space.words, (aisle + 1) * space.words):
        bits = spots[word]
        occupied |= bits
        while bits:
            depth = space.depth[64 * word + lowest_bit(bits)]
            bits &= bits - 1
            gap = max(gap, depth - previous)
            shallowest = min(shallowest, depth)
            previous = depth
    return shallowest, previous, gap, occupied


@inlined
def _look_up_aisle(space: StateSpace, bits: int, aisle: int) -> tuple[int, int, int, int]:
    """The same, eight spots at a time. The processor has no loop's end to guess."""
    previous, gap = 0, 0
    for octet in range(space.octets.shape[1]):
        entry = space.octets[aisle, octet, bits >> 8 * octet & 255]
        gap = max(gap, int(entry[WIDEST]), int(entry[FIRST]) - previous)
        previous = max(previous, int(entry[LAST]))
    return space.depth[64 * aisle + lowest_bit(bits | 1 << 62)], previous, gap, bits


@inlined
def unrolled_forward(space: StateSpace, profile: Ints, before: Ints) -> int:
    lengths = _start(space)
    for aisle in range(len(profile)):
        for state in range(len(lengths)):
            before[aisle, state] = lengths[state]
        row = profile[aisle]
        actions = row[SKIP], row[PASS], row[DOUBLE], row[FRONT], row[BACK], row[GAP]
        lengths = _advance(space, aisle, lengths, actions)
    before[len(profile), CLOSED] = lengths[CLOSED]
    return lengths[CLOSED]


@inlined
def unrolled_backward(space: StateSpace, profile: Ints, before: Ints, rest: Ints) -> None:
    odd = at_front = at_back = joined = split = INFINITE
    closed = 0
    for aisle in range(len(profile) - 1, -1, -1):
        # Undo the crossing: the shortest way on from each state just after this aisle's action.
        width = 2 * space.width[aisle]
        odd += width
        at_front = min(at_front + width, closed)
        at_back = min(at_back + width, closed)
        joined = min(joined + 2 * width, at_front, at_back)
        split += 2 * width
        passed_odd, passed_joined = odd, joined
        if aisle == space.depot_aisle:
            at_back = closed = INFINITE
            if not space.depot_aisle_is_real:
                passed_odd = passed_joined = INFINITE

        to = before[aisle]
        open_ends = min(to[EMPTY], to[AT_FRONT], to[AT_BACK], to[SPLIT])
        rest[aisle, PASS] = min(min(open_ends, to[JOINED]) + passed_odd, to[ODD] + passed_joined)
        rest[aisle, DOUBLE] = open_ends + passed_joined
        rest[aisle, FRONT] = min(to[EMPTY], to[AT_FRONT]) + at_front
        rest[aisle, BACK] = min(to[EMPTY], to[AT_BACK]) + at_back
        rest[aisle, GAP] = min(to[ODD] + odd, to[JOINED] + joined, open_ends + split)

        row = profile[aisle]
        split = min(row[PASS] + passed_odd, row[DOUBLE] + passed_joined, row[GAP] + split)
        odd = min(row[GAP] + odd, row[PASS] + passed_joined)
        joined = min(row[GAP] + joined, row[PASS] + passed_odd)
        at_front = min(row[FRONT] + at_front, split)
        at_back = min(row[BACK] + at_back, split)
        closed = max(closed, row[SKIP])


@inlined
def _start(space: StateSpace) -> Lengths:
    far = space.depot_trip + INFINITE
    return space.depot_trip, far, far, far, far, far, far


@inlined
def _advance(
    space: StateSpace, aisle: int, lengths: Lengths, actions: tuple[int, int, int, int, int, int]
) -> Lengths:
    """One aisle and the crossing after it."""
    empty, odd, at_front, at_back, joined, split, closed = lengths
    skip, through, twice, front, back, gap = actions
    if aisle == space.depot_aisle:
        skip = back = INFINITE
        if not space.depot_aisle_is_real:
            through = twice = INFINITE
    open_ends = min(empty, at_front, at_back, split)
    now_odd = min(odd + gap, min(open_ends, joined) + through)
    now_joined = min(odd + through, joined + gap, open_ends + twice)
    now_front = min(min(empty, at_front) + front, now_joined)
    now_back = min(min(empty, at_back) + back, now_joined)
    width = 2 * space.width[aisle]
    return (
        max(empty, skip),
        now_odd + width,
        now_front + width,
        now_back + width,
        now_joined + 2 * width,
        open_ends + gap + 2 * width,
        min(closed + skip, now_front, now_back),
    )
