"""The Lagrangian relaxation of one tour's demand: a shortest path that collects prizes.

Each article has a price, which a spot pays in proportion to the share of the demand that it
supplies. Whatever the prices, the shortest tour less its prizes, plus all prices, is a lower bound.
Lengths and prizes are scaled integers, and rounding only ever lowers the bound.

A visit to a subaisle is a pair of cuts in its row of spots. It passes the spots before the first
cut from the front and those after the second from the back. Cut j of a subaisle lies before spot j,
and has the index j + subaisle. Spots are numbered as in `offers.py`.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.demand import Demand
from pricing.routing.exact.offers import (
    ACTIVE,
    FROM_BACK,
    FROM_FRONT,
    NO,
    OPEN,
    SHARE_BITS,
    SPOT,
    SUPPLY,
    YES,
    Offers,
    answer_for,
    build_offers,
    decide,
)
from pricing.routing.space.layers import ACTION, CROSSING
from pricing.routing.space.recurrence import backward, forward, trace
from pricing.routing.space.state_space import StateSpace
from pricing.routing.space.unrolled import unrolled_forward
from pricing.routing.states import ACTIONS, BACK, DOUBLE, FRONT, GAP, PASS, SKIP
from pricing.routing.subaisles import Subaisles

_SCALED_LENGTH = 1 << 36
_NEIGHBOURS_STAKE, _WAY_STAKE = 0.1, 0.4  # of the subaisle's prizes; of the way into it


class Relaxation(Record):
    """The second index of `prize` and `trips` is 0 from the front and 1 from the back."""

    space: StateSpace  # with scaled lengths
    offers: Offers
    longest: int  # of any tour, scaled
    dearest: float  # no price is higher, so that no sum of prizes comes near `INFINITE`
    # By active article.
    prices: Floats
    supplied: Floats  # the share that the last shortest path supplies; it may exceed one
    short: Ints  # the units that it lacks
    # By spot.
    passed: Ints  # FROM_FRONT, FROM_BACK or zero
    mean_passed: Floats
    prize: Ints
    bound_if: Ints  # the shortest path that does not pass it, and that does
    trips: Ints  # by cut: length less prizes of the trip that turns there
    best_trips: Ints  # by cut: the best trip that leaves out no more than open spots up to there
    cuts: Ints  # [subaisle, action]: the best visit
    profile: Ints
    before: Ints
    after: Ints
    rest: Ints
    path: Ints


class Relaxing(ABC):
    """An engine whose tours can collect prizes, so that orders and spots can be priced together."""

    @property
    @abstractmethod
    def relaxation(self) -> Relaxation:
        """In it, all articles count as scattered."""


def build_relaxation(grid: Subaisles, space: StateSpace, demand: Demand) -> Relaxation:
    scale = max(1, _SCALED_LENGTH // grid.longest_tour)
    subaisles, spots, articles = grid.subaisles, len(grid.point_of), len(demand.first_source) - 1
    longest = scale * grid.longest_tour
    return Relaxation(
        replace(
            space,
            toll=scale * space.toll,
            length=scale * space.length,
            width=scale * space.width,
            depot_trip=scale * space.depot_trip,
        ),
        build_offers(grid, demand, scale),
        longest,
        dearest=min(longest, INFINITE >> SHARE_BITS, INFINITE / 16 / (1 + len(demand.sources))),
        prices=np.zeros(articles),
        supplied=np.zeros(articles),
        short=ints(articles),
        passed=ints(spots),
        mean_passed=np.zeros(spots),
        prize=ints(spots, 2),
        bound_if=ints(spots, 2),
        trips=ints(spots + subaisles, 2),
        best_trips=ints(spots + subaisles, 2),
        cuts=ints(subaisles, ACTIONS, 2),
        profile=ints(subaisles, ACTIONS),
        before=ints(subaisles + 1, space.states),
        after=ints(2, space.states),
        rest=ints(subaisles, ACTIONS),
        path=ints(subaisles),
    )


@routine
def shortest_path(relaxation: Relaxation) -> int:
    """Its length less its prizes at the `prices`, of which only the whole parts count."""
    offers, prize, space = relaxation.offers, relaxation.prize, relaxation.space
    for spot in range(offers.first_spot[len(relaxation.path)]):
        prize[spot, 0] = prize[spot, 1] = 0
    for article in range(offers.counts[ACTIVE]):
        debt = -int(relaxation.prices[article])  # so that shifts round the prizes up
        for offer in range(offers.first[article], offers.first[article + 1]):
            spot = offers.table[offer, SPOT]
            prize[spot, 0] -= debt * offers.table[offer, FROM_FRONT] >> SHARE_BITS
            prize[spot, 1] -= debt * offers.table[offer, FROM_BACK] >> SHARE_BITS
    for subaisle in range(len(relaxation.profile)):
        _price_visits(relaxation, subaisle)
        if space.unrolled and relaxation.profile[subaisle, GAP] > INFINITE >> 1:
            return INFINITE  # the decisions contradict each other
    if space.unrolled:
        return unrolled_forward(space, relaxation.profile, relaxation.before)
    return forward(space, relaxation.profile, relaxation.before)


@inlined
def _price_visits(relaxation: Relaxation, subaisle: int) -> None:
    offers, trips = relaxation.offers, relaxation.trips
    decided, depth = offers.decided, offers.depth
    length, halves = relaxation.space.length[subaisle], relaxation.space.splits_at_midpoint
    first, end = offers.first_spot[subaisle], offers.first_spot[subaisle + 1]
    balance = trips[end + subaisle, 1] = 0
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
def follow_path(relaxation: Relaxation, weight: float) -> int:
    """After a finite `shortest_path`: see what it passes and supplies, and return its length.

    It gets that weight in `mean_passed`.
    """
    space, offers, mean = relaxation.space, relaxation.offers, relaxation.mean_passed
    trace(space, relaxation.profile, relaxation.before, relaxation.path)
    length = space.depot_trip
    for subaisle in range(len(relaxation.path)):
        arc = relaxation.path[subaisle]
        action, crossing = space.arcs[arc, ACTION], space.toll[subaisle, space.arcs[arc, CROSSING]]
        cuts = relaxation.cuts[subaisle, action]
        length += relaxation.profile[subaisle, action] + crossing
        for spot in range(offers.first_spot[subaisle], offers.first_spot[subaisle + 1]):
            front, back = spot < cuts[0], spot >= cuts[1]
            relaxation.passed[spot] = FROM_FRONT * front + FROM_BACK * back
            mean[spot] += weight * ((front | back) - mean[spot])
            length += front * relaxation.prize[spot, 0] + back * relaxation.prize[spot, 1]
    for article in range(offers.counts[ACTIVE]):
        share, short = 0, offers.lacking[article]
        for offer in range(offers.first[article], offers.first[article + 1]):
            side = relaxation.passed[offers.table[offer, SPOT]]
            share += offers.table[offer, side]
            short -= offers.table[offer, SUPPLY] * (side > 0)
        relaxation.supplied[article], relaxation.short[article] = share / (1 << SHARE_BITS), short
    return length


@routine
def decide_by_bounds(relaxation: Relaxation, limit: int) -> None:
    """After `price_spots`: pass or bar each spot whose other choice has a bound above `limit`."""
    offers = relaxation.offers
    for spot in range(offers.first_spot[len(relaxation.path)]):
        if offers.decided[spot] == OPEN:
            if relaxation.bound_if[spot, 1] > limit:
                decide(offers, offers.in_grid[spot], NO)
            elif relaxation.bound_if[spot, 0] > limit:
                decide(offers, offers.in_grid[spot], YES)


@routine
def price_spots(relaxation: Relaxation, bound: int) -> None:
    """After a `shortest_path` that gave the `bound`: fill in `bound_if` for the open spots.

    The midpoint is ignored, which can only lower them.
    """
    space, rest, offers = relaxation.space, relaxation.rest, relaxation.offers
    trips, best, bound_if = relaxation.trips, relaxation.best_trips, relaxation.bound_if
    backward(space, relaxation.profile, relaxation.before, relaxation.after, rest)
    prices = bound - relaxation.before[len(rest), space.closed]
    for subaisle in range(len(rest)):
        first, end = offers.first_spot[subaisle], offers.first_spot[subaisle + 1]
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
            if offers.decided[spot] == YES:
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
            if offers.decided[spot] == YES:
                alone = INFINITE


@routine
def most_doubtful(relaxation: Relaxation) -> tuple[int, float]:
    """The open spot of the grid with most at stake between the paths, and how much; or -1."""
    offers, mean, prize = relaxation.offers, relaxation.mean_passed, relaxation.prize
    best, most = -1, -1.0
    for subaisle in range(len(relaxation.path)):
        spots, prizes = range(offers.first_spot[subaisle], offers.first_spot[subaisle + 1]), 0
        for spot in spots:
            prizes += prize[spot, 0]
        for spot in spots:
            way = min(offers.depth[spot], relaxation.space.length[subaisle] - offers.depth[spot])
            stake = 1 + max(prize[spot, 0], prize[spot, 1])
            stake += _NEIGHBOURS_STAKE * prizes + _WAY_STAKE * way
            doubt = max(0.0, min(mean[spot], 1 - mean[spot])) * stake
            if doubt > most and answer_for(offers, offers.in_grid[spot]) == OPEN:
                best, most = offers.in_grid[spot], doubt
    return best, most
