"""The Lagrangian relaxation of one tour's demand: a shortest path that collects prizes.

Each article has a price, which a spot pays in proportion to the share of the demand that it
supplies. Whatever the prices, the shortest tour less its prizes, plus all prices, is a lower bound.
Lengths and prizes are scaled integers, and rounding only ever lowers the bound.

A visit to a subaisle is a pair of cuts in its row of spots. It passes the spots before the first
cut from the front and those after the second from the back. Cut j of a subaisle lies before spot j,
and has the index j + subaisle.
"""

from pricing.kernels.arrays import INFINITE, Floats, Ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.layers import ACTION, CROSSING
from pricing.routing.recurrence import backward, forward, trace
from pricing.routing.state_space import StateSpace
from pricing.routing.states import BACK, DOUBLE, FRONT, GAP, PASS, SKIP

NO, OPEN, YES = -1, 0, 1
SPOT, ARTICLE, SUPPLY = range(3)
_SAFETY = 1e-9  # far above the rounding error of a sum of prices


class Relaxation(Record):
    """The second index of `share`, `prize` and `trips` is 0 from the front and 1 from the back."""

    space: StateSpace  # with scaled lengths
    first_spot: Ints  # by subaisle
    depth: Ints  # by spot
    sources: Ints  # (spot, article, supply), sorted
    first_source: Ints  # by subaisle
    wanted: Ints  # by article
    decided: Ints  # by spot: whether the tour passes it
    passed: Ints  # by spot: 1 if the last shortest path does
    lacking: Ints  # by article: what the spots decided on do not supply
    tally: Ints  # by article
    share: Floats  # by source: how much more of what is lacking a trip supplies by passing it
    prize: Ints  # by spot
    trips: Ints  # by cut: length less prizes of the trip that turns there
    best_trips: Ints  # by cut: the best trip that leaves out no more than open spots up to there
    cuts: Ints  # [subaisle, action]: the best visit
    profile: Ints
    before: Ints
    after: Ints
    rest: Ints
    path: Ints
    bound_if: Ints  # [spot]: the shortest path that does not pass it, and that does


@routine
def apply_decisions(relaxation: Relaxation) -> None:
    """Work out what is still lacking, and the share of it that each open source supplies."""
    sources, decided = relaxation.sources, relaxation.decided
    lacking, tally = relaxation.lacking, relaxation.tally
    for article in range(len(lacking)):
        lacking[article] = relaxation.wanted[article]
    for source in range(len(sources)):
        if decided[sources[source, SPOT]] == YES:
            lacking[sources[source, ARTICLE]] -= sources[source, SUPPLY]
    for subaisle in range(len(relaxation.path)):
        first, end = relaxation.first_source[subaisle], relaxation.first_source[subaisle + 1]
        for side in range(2):
            for source in range(first, end):
                tally[sources[source, ARTICLE]] = lacking[sources[source, ARTICLE]]
            for step in range(end - first):
                source = end - 1 - step if side else first + step
                article = sources[source, ARTICLE]
                relaxation.share[source, side] = 0.0
                if decided[sources[source, SPOT]] == OPEN and tally[article] > 0:
                    units = min(tally[article], sources[source, SUPPLY])
                    relaxation.share[source, side] = units / lacking[article]
                    tally[article] -= units


@routine
def lower_bound(relaxation: Relaxation, prices: Floats) -> int:
    """The bound for these prices, which are zero for articles that are not lacking."""
    sources, prize = relaxation.sources, relaxation.prize
    for spot in range(len(prize)):
        prize[spot, 0] = prize[spot, 1] = 0
    for source in range(len(sources)):
        price = prices[sources[source, ARTICLE]] * (1 + _SAFETY)
        for side in range(2):
            amount = price * relaxation.share[source, side]
            prize[sources[source, SPOT], side] += int(amount) + (amount > 0)
    for subaisle in range(len(relaxation.profile)):
        _price_visits(relaxation, subaisle)
    bound = forward(relaxation.space, relaxation.profile, relaxation.before)
    for article in range(len(prices)):
        bound += int(prices[article])
    return bound


@inlined
def _price_visits(relaxation: Relaxation, subaisle: int) -> None:
    decided, depth, trips = relaxation.decided, relaxation.depth, relaxation.trips
    length, halves = relaxation.space.length[subaisle], relaxation.space.splits_at_midpoint
    first, end = relaxation.first_spot[subaisle], relaxation.first_spot[subaisle + 1]
    balance = 0
    for spot in range(end - 1, first - 1, -1):
        balance = INFINITE if decided[spot] == NO else balance - relaxation.prize[spot, 1]
        trips[spot + subaisle, 1] = balance + 2 * (length - depth[spot])

    # Going from cut to cut: the best trips that leave out no spot decided on.
    balance, skip = 0, 0
    front, front_cut, half, half_cut = 0, first, 0, first
    back, back_cut, gap, gap_front, gap_back = INFINITE, end, INFINITE, first, end
    for cut in range(first, end + 1):
        from_back = trips[cut + subaisle, 1]
        relaxation.best_trips[cut + subaisle, 0] = front
        if skip == 0 and from_back < back:
            back, back_cut = from_back, cut
        if half + from_back < gap and (not halves or cut == end or 2 * depth[cut] > length):
            gap, gap_front, gap_back = half + from_back, half_cut, cut
        if cut == end:
            break
        if decided[cut] == YES:
            skip = front = half = INFINITE
        balance = INFINITE if decided[cut] == NO else balance - relaxation.prize[cut, 0]
        from_front = trips[cut + 1 + subaisle, 0] = balance + 2 * depth[cut]
        if from_front < front:
            front, front_cut = from_front, cut + 1
        if from_front < half and (not halves or 2 * depth[cut] <= length):
            half, half_cut = from_front, cut + 1

    _set_visit(relaxation, subaisle, SKIP, skip, first, end)
    _set_visit(relaxation, subaisle, PASS, balance + length, end, end)
    _set_visit(relaxation, subaisle, DOUBLE, balance + 2 * length, end, end)
    _set_visit(relaxation, subaisle, FRONT, front, front_cut, end)
    _set_visit(relaxation, subaisle, BACK, back, first, back_cut)
    _set_visit(relaxation, subaisle, GAP, gap, gap_front, gap_back)


@inlined
def _set_visit(
    relaxation: Relaxation, subaisle: int, action: int, cost: int, front_cut: int, back_cut: int
) -> None:
    relaxation.profile[subaisle, action] = cost
    relaxation.cuts[subaisle, action, 0] = front_cut
    relaxation.cuts[subaisle, action, 1] = back_cut


@routine
def follow_path(relaxation: Relaxation, shortfall: Floats) -> int:
    """After a finite `lower_bound`: fill in `passed`, and the share of each article not supplied.

    Returns the tour's length if it supplies everything.
    """
    space, sources, tally = relaxation.space, relaxation.sources, relaxation.tally
    trace(space, relaxation.profile, relaxation.before, relaxation.path)
    for article in range(len(tally)):
        tally[article] = relaxation.wanted[article]
        shortfall[article] = 1.0 if relaxation.lacking[article] > 0 else 0.0
    length = space.depot_trip
    for subaisle in range(len(relaxation.path)):
        arc = relaxation.path[subaisle]
        action, crossing = space.arcs[arc, ACTION], space.toll[subaisle, space.arcs[arc, CROSSING]]
        front_cut, back_cut = (
            relaxation.cuts[subaisle, action, 0],
            relaxation.cuts[subaisle, action, 1],
        )
        length += relaxation.profile[subaisle, action] + crossing
        for spot in range(relaxation.first_spot[subaisle], relaxation.first_spot[subaisle + 1]):
            passed = (spot < front_cut) | (spot >= back_cut)
            relaxation.passed[spot] = passed
            length += passed * relaxation.prize[spot, int(spot >= back_cut)]
        for source in range(
            relaxation.first_source[subaisle], relaxation.first_source[subaisle + 1]
        ):
            spot, article = sources[source, SPOT], sources[source, ARTICLE]
            if relaxation.passed[spot]:
                tally[article] -= sources[source, SUPPLY]
                shortfall[article] -= relaxation.share[source, int(spot >= back_cut)]
    for article in range(len(tally)):
        if tally[article] > 0:
            return INFINITE
    return length


@routine
def price_spots(relaxation: Relaxation, bound: int) -> None:
    """After `lower_bound` returned `bound`: fill in `bound_if` for the open spots.

    The midpoint is ignored, which can only lower them.
    """
    space, rest, decided = relaxation.space, relaxation.rest, relaxation.decided
    trips, best, bound_if = relaxation.trips, relaxation.best_trips, relaxation.bound_if
    backward(space, relaxation.profile, relaxation.before, relaxation.after, rest)
    prices = bound - relaxation.before[len(rest), space.closed]
    for subaisle in range(len(rest)):
        first, end = relaxation.first_spot[subaisle], relaxation.first_spot[subaisle + 1]
        passing = min(
            rest[subaisle, PASS] + relaxation.profile[subaisle, PASS],
            rest[subaisle, DOUBLE] + relaxation.profile[subaisle, DOUBLE],
        )
        # A trip from one end alone is possible only until a spot decided on is left out.
        alone, from_back = rest[subaisle, FRONT], 0
        for spot in range(end - 1, first - 1, -1):
            cut = spot + subaisle
            others = min(alone, rest[subaisle, GAP] + from_back)
            passing = min(passing, others + trips[cut + 1, 0])
            bound_if[spot, 0], bound_if[spot, 1] = others + best[cut, 0], passing
            best[cut + 1, 1] = from_back
            if decided[spot] == YES:
                alone = from_back = INFINITE
            from_back = min(from_back, trips[cut, 1])
        alone, passing = rest[subaisle, BACK], INFINITE
        skipping = rest[subaisle, SKIP] + relaxation.profile[subaisle, SKIP]
        for spot in range(first, end):
            cut = spot + subaisle
            passing = min(passing, min(alone, rest[subaisle, GAP] + best[cut, 0]) + trips[cut, 1])
            avoiding = min(bound_if[spot, 0], skipping, alone + best[cut + 1, 1])
            bound_if[spot, 0] = prices + avoiding
            bound_if[spot, 1] = prices + min(bound_if[spot, 1], passing)
            if decided[spot] == YES:
                alone = INFINITE
