"""S-shape, largest gap, combined and combined+ on any blocks (Scholz & Wäscher 2017).

The picker climbs the leftmost aisle with picks up to the farthest block with picks, and serves one
block after the other on the way down. Each such leg ends on the front cross aisle of its block.
"""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.routing.policies import COMBINED_PLUS, LARGEST_GAP, S_SHAPE
from pricing.routing.space.subaisle import GAP_END, GAP_START, measure_subaisle
from pricing.routing.states import BACK, FRONT, PASS, SKIP
from pricing.routing.walkers.walker import Walker, current_aisle, finish, go, reverse, set_out


@kernel
def follow_rule(walker: Walker) -> int:
    profile, first, first_above, top = walker.router.profile, INFINITE, INFINITE, 0
    for aisle in range(len(walker.across)):
        for block in range(walker.blocks):
            measure_subaisle(
                walker.router.space, walker.router.spots, aisle * walker.blocks + block, profile
            )
            if _has_picks(walker, profile, aisle, block):
                first, top = min(first, aisle), max(top, block)
                first_above = min(first_above, aisle if block else INFINITE)
    best, turn = INFINITE, first
    if walker.rule == COMBINED_PLUS and top > 0:
        for aisle in range(first, len(walker.across)):
            if aisle == first or _has_picks(walker, profile, aisle, 0):
                length = _tour(walker, profile, first, first_above, top, aisle)
                if length < best:
                    best, turn = length, aisle
    return _tour(walker, profile, first, first_above, top, turn)


@routine
def _tour(walker: Walker, profile: Ints, first: int, first_above: int, top: int, turn: int) -> int:
    """The first block is served up to the aisle `turn` on the way out."""
    climb = first
    if turn > first:
        count = _list_aisles(walker, profile, 0, first, turn + 1)
        set_out(walker, walker.sequence[0])
        _choose_sides(walker, profile, 0, count, 0, 1)
        _follow_sides(walker, profile, 0, count, 0)
        climb = first_above if top > 1 else turn
    elif walker.rule == LARGEST_GAP:
        _set_out_with_trips(walker, profile, first)
    else:
        set_out(walker, first)
    go(walker, climb, walker.height[top])

    for block in range(top, -1, -1):
        side = int(block < top)
        start = 1 + (climb if block else turn) if side else 0
        count = _list_aisles(walker, profile, block, start, len(walker.across))
        if count == 0:
            go(walker, current_aisle(walker), walker.height[block])
        elif walker.rule == LARGEST_GAP and count + side > 1:
            _around(walker, profile, block, count, side)
        else:
            if side and (block == 0 or _is_right_end_nearer(walker, count)):
                reverse(walker.sequence, 0, count - 1)
            if walker.rule == S_SHAPE:
                _alternate_sides(walker, count, side)
            else:
                _choose_sides(walker, profile, block, count, side, 0)
            _follow_sides(walker, profile, block, count, side)
    return finish(walker, 0)


@inlined
def _has_picks(walker: Walker, profile: Ints, aisle: int, block: int) -> bool:
    return bool(profile[aisle * walker.blocks + block, SKIP] > 0)


@routine
def _list_aisles(walker: Walker, profile: Ints, block: int, start: int, end: int) -> int:
    count = 0
    for aisle in range(start, end):
        walker.sequence[count] = aisle
        count += _has_picks(walker, profile, aisle, block)
    return count


@inlined
def _is_right_end_nearer(walker: Walker, count: int) -> bool:
    left, right = walker.across[walker.sequence[0]], walker.across[walker.sequence[count - 1]]
    return bool(2 * walker.across[current_aisle(walker)] >= left + right)


# A leg's sides are 0 for the front of its block and 1 for the back. The next two routines leave
# the side after each listed aisle in the first column of `came_from`.


@inlined
def _alternate_sides(walker: Walker, count: int, side: int) -> None:
    for place in range(count):
        side = 1 - side if place < count - 1 else 0
        walker.came_from[place, 0] = side


@routine
def _choose_sides(
    walker: Walker, profile: Ints, block: int, count: int, side: int, last_side: int
) -> None:
    front, back = side * INFINITE, (1 - side) * INFINITE
    for place in range(count):
        row = profile[walker.sequence[place] * walker.blocks + block]
        walker.came_from[place, 0] = back + row[PASS] < front + row[FRONT]
        walker.came_from[place, 1] = back + row[BACK] <= front + row[PASS]
        front, back = (
            min(front + row[FRONT], back + row[PASS]),
            min(back + row[BACK], front + row[PASS]),
        )
    for place in range(count - 1, -1, -1):
        earlier = walker.came_from[place, last_side]
        walker.came_from[place, 0], last_side = last_side, earlier


@routine
def _follow_sides(walker: Walker, profile: Ints, block: int, count: int, side: int) -> None:
    for place in range(count):
        aisle, next_side = walker.sequence[place], walker.came_from[place, 0]
        if next_side == side:
            trip = profile[aisle * walker.blocks + block, BACK if side else FRONT] >> 1
            go(walker, aisle, walker.height[block + side] + (-trip if side else trip))
        go(walker, aisle, walker.height[block + next_side])
        side = next_side


@inlined
def _around(walker: Walker, profile: Ints, block: int, count: int, side: int) -> None:
    """Right along the back of the block, down its last aisle, and left along the front."""
    front, back = walker.height[block], walker.height[block + 1]
    go(walker, walker.sequence[0], back)
    for place in range(1 - side, count - 1):
        aisle = walker.sequence[place]
        row = profile[aisle * walker.blocks + block]
        if 2 * row[GAP_END] <= row[FRONT]:
            go(walker, aisle, front + row[GAP_END])
            go(walker, aisle, back)
    go(walker, walker.sequence[count - 1], front)
    for place in range(count - 2, -side, -1):
        if block > 0 or walker.sequence[place] >= walker.depot_aisle:
            _front_trip(walker, profile, walker.sequence[place], block)


@inlined
def _set_out_with_trips(walker: Walker, profile: Ints, first: int) -> None:
    """The way home does not pass the aisles left of the depot."""
    set_out(walker, max(first, walker.depot_aisle))
    for place in range(_list_aisles(walker, profile, 0, first + 1, len(walker.across)) - 2, -1, -1):
        if walker.sequence[place] < walker.depot_aisle:
            _front_trip(walker, profile, walker.sequence[place], 0)


@routine
def _front_trip(walker: Walker, profile: Ints, aisle: int, block: int) -> None:
    """To the picks before the largest gap, if there are any."""
    row = profile[aisle * walker.blocks + block]
    if row[PASS] - (row[BACK] >> 1) <= row[GAP_START]:
        go(walker, aisle, walker.height[block] + row[GAP_START])
        go(walker, aisle, walker.height[block])
