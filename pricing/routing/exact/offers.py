"""A node of a search on prizes: which spots the tour must pass or avoid, and what the others offer.

Only the spots that still matter are listed. They are numbered anew for each node, in the grid's
order, which keeps the many passes over them short.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import contains, copy_words, lowest_bit, toggle
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.demand import Demand
from pricing.routing.subaisles import Subaisles

NO, OPEN, YES = -1, 0, 1
TRAIL, WANTED, ACTIVE = range(3)  # entries of `Offers.counts`
# Columns of `Offers.table`. A trip's share is how much more of what is lacking it supplies by
# passing the spot. The first column stays zero: it is the share of a spot that is not passed.
FROM_FRONT, FROM_BACK, SPOT, SUPPLY = range(1, 5)
SHARE_BITS = 16


class Offers(Record):
    demand: Demand
    scale: int
    words: int  # per subaisle
    grid_depth: Ints
    counts: Ints
    # The decisions, on the grid's spots.
    visited: Ints  # bit set
    barred: Ints  # [subaisle]: the first and the last spot of a stretch that is not passed
    trail: Ints  # a visited spot, or a subaisle's complement and its former stretch
    # What the tour is asked for.
    wanted: Ints  # articles
    quantity: Ints  # by article; zero if one of its spots would earn a prize, but none is needed
    # The articles that the visited spots do not supply.
    active: Ints
    active_index: Ints  # by wanted article, or -1
    lacking: Ints
    first: Ints  # in the table
    table: Ints
    # The listed spots.
    listed: Ints  # bit set
    number: Ints  # by spot of the grid
    first_spot: Ints  # by subaisle
    in_grid: Ints
    depth: Ints  # scaled
    decided: Ints


def build_offers(grid: Subaisles, demand: Demand, scale: int) -> Offers:
    spots, articles, words = len(grid.point_of), len(demand.first_source) - 1, grid.size // 64
    return Offers(
        demand,
        scale,
        grid.words,
        grid.depth,
        counts=ints(3),
        visited=ints(words),
        barred=np.tile(np.array([INFINITE, -1], np.int64), (grid.subaisles, 1)),
        trail=ints(spots, 3),
        wanted=ints(articles),
        quantity=ints(articles),
        active=ints(articles),
        active_index=ints(articles),
        lacking=ints(articles),
        first=ints(articles + 1),
        table=ints(len(demand.sources), 5),
        listed=ints(words),
        number=ints(grid.size),
        first_spot=ints(grid.subaisles + 1),
        in_grid=ints(spots),
        depth=ints(spots),
        decided=ints(spots),
    )


@inlined
def answer_for(offers: Offers, spot: int) -> int:
    """Whether the tour passes this spot of the grid."""
    barred = offers.barred[_subaisle_of(offers, spot)]
    if contains(offers.visited, spot):
        return YES
    return NO if (barred[0] <= spot) & (spot <= barred[1]) else OPEN


@inlined
def _subaisle_of(offers: Offers, spot: int) -> int:
    return spot >> 6 if offers.words == 1 else (spot >> 6) // offers.words


@routine
def decide(offers: Offers, spot: int, answer: int) -> None:
    """For a spot of the grid that was open when the node was listed."""
    entry, subaisle = offers.trail[offers.counts[TRAIL]], _subaisle_of(offers, spot)
    offers.counts[TRAIL] += 1
    if answer == YES:
        entry[0] = spot
        toggle(offers.visited, spot)
    else:
        barred = offers.barred[subaisle]
        entry[0], entry[1], entry[2] = ~subaisle, barred[0], barred[1]
        barred[0], barred[1] = min(barred[0], spot), max(barred[1], spot)


@routine
def undo(offers: Offers, length: int) -> None:
    while offers.counts[TRAIL] > length:
        offers.counts[TRAIL] -= 1
        entry = offers.trail[offers.counts[TRAIL]]
        if entry[0] >= 0:
            toggle(offers.visited, entry[0])
        else:
            offers.barred[~entry[0], 0], offers.barred[~entry[0], 1] = entry[1], entry[2]


@routine
def visit_needed_spots(offers: Offers) -> bool:
    """Those that the others cannot make up for. False if too little stock is left."""
    first_source, sources = offers.demand.first_source, offers.demand.sources
    for index in range(offers.counts[WANTED]):
        article = offers.wanted[index]
        surplus, largest = -offers.quantity[article], 0
        for source in range(first_source[article], first_source[article + 1]):
            answer = answer_for(offers, sources[source, 0])
            surplus += sources[source, 1] * (answer != NO)
            largest = max(largest, sources[source, 1] * (answer == OPEN))
        if surplus < 0:
            return False
        for source in range(first_source[article], first_source[article + 1] * (largest > surplus)):
            if sources[source, 1] > surplus and answer_for(offers, sources[source, 0]) == OPEN:
                decide(offers, sources[source, 0], YES)
    return True


@routine
def list_offers(offers: Offers) -> int:
    """Fill in the active articles and the listed spots. Returns about how many entries that is."""
    first_source, sources = offers.demand.first_source, offers.demand.sources
    table, active = offers.table, 0
    copy_words(offers.visited, offers.listed)
    for index in range(offers.counts[WANTED]):
        article, end = offers.wanted[index], offers.first[active]
        lacking = max(1, offers.quantity[article])
        for source in range(first_source[article], first_source[article + 1]):
            answer = answer_for(offers, sources[source, 0])
            lacking -= sources[source, 1] * (answer == YES)
            table[end, SPOT], table[end, SUPPLY] = sources[source, 0], sources[source, 1]
            end += answer == OPEN
        offers.active_index[article] = active if lacking > 0 else -1
        if lacking > 0:
            _share_out(offers, offers.first[active], end, lacking)
            offers.active[active], offers.lacking[active] = article, lacking
            active += 1
            offers.first[active] = end
    offers.counts[ACTIVE] = active
    spots = _number_spots(offers)
    for offer in range(offers.first[active]):
        table[offer, SPOT] = offers.number[table[offer, SPOT]]
    return int(spots + offers.first[active])


@inlined
def _share_out(offers: Offers, first: int, end: int, lacking: int) -> None:
    """Of one article's offers, which are sorted by spot. Shares are rounded up."""
    table = offers.table
    for side in range(FROM_FRONT, FROM_BACK + 1):
        left, subaisle = lacking, -1
        for step in range(end - first):
            offer = first + step if side == FROM_FRONT else end - 1 - step
            spot = table[offer, SPOT]
            offers.listed[spot >> 6] |= 1 << (spot & 63)
            left = left if _subaisle_of(offers, spot) == subaisle else lacking
            units, subaisle = min(left, table[offer, SUPPLY]), _subaisle_of(offers, spot)
            share = units << SHARE_BITS
            table[offer, side] = share if lacking == 1 else -(-share // lacking)
            left -= units


@inlined
def _number_spots(offers: Offers) -> int:
    count = 0
    for subaisle in range(len(offers.barred)):
        barred = offers.barred[subaisle]
        for end in range(2 * (barred[1] >= 0)):
            offers.listed[barred[end] >> 6] |= 1 << (barred[end] & 63)
        for word in range(subaisle * offers.words, (subaisle + 1) * offers.words):
            bits = offers.listed[word]
            while bits:
                spot = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                offers.number[spot], offers.in_grid[count] = count, spot
                offers.depth[count] = offers.scale * offers.grid_depth[spot]
                offers.decided[count] = answer_for(offers, spot)
                count += 1
        offers.first_spot[subaisle + 1] = count
    return count
