"""Each cart's picks in walking order, and the drafts of those that a trial changes."""

import numpy as np

from bpc.heuristics.batching import END, Batching
from bpc.heuristics.local_search.lines import Lines
from pricing.kernels.arrays import Ints, Shorts, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.distances import Distances, way, ways_among
from pricing.routing.ways import FINISH, START

NEXT, BIN, UNITS = range(3)  # columns of `Tours.picks`
# Entries of `Trial.counts`.
DRAFTS, LOOSE, FREED, JOURNAL, NUMBER = range(5)
MOST_DRAFTS = 4


class Tours(Record):
    first: Ints  # by cart: its first pick
    picks: Ints  # a pick without units is in no tour


class Trial(Record):
    """The plan stays as it is until a trial is accepted, but for picks and stock."""

    lines: Lines
    distances: Distances
    tours: Tours
    toll: int  # in the length of each tour that has a pick
    away: Shorts  # by line: from the start to its nearest bin
    left: Ints  # by bin: the stock that this thread may still take
    counts: Ints
    # By draft. Place 0 is the start, and the finish follows the last pick.
    cart: Ints
    size: Ints
    length: Ints
    load: Ints
    pick: Ints
    point: Ints
    leg: Ints  # to the next place
    detour: Shorts  # of the first draft, by zone; see `guide.py`
    # What waits to be picked anew.
    loose: Ints  # lines that stay with their cart
    freed: Ints  # orders that may change carts
    loosened_in: Ints  # by line: the number of the last trial in which it left its place
    freed_in: Ints  # by order
    target: Ints  # by freed order: its draft, or END while it may choose
    journal: Ints  # (pick, bin, units) before each change


def build_tours(lines: Lines, carts: int) -> Tours:
    return Tours(ints(carts) + END, ints(len(lines.line_of), 3))


def build_trial(
    lines: Lines, distances: Distances, tours: Tours, limits: int, zones: int, toll: int
) -> Trial:
    picks, orders = len(lines.line_of), len(lines.first_line) - 1
    from_start = ways_among(distances, ints(1) + START, lines.point.astype(np.int64))[0]
    return Trial(
        lines,
        distances,
        tours,
        toll,
        away=lines.nearest(from_start),
        left=lines.stock.copy(),
        counts=ints(5),
        cart=ints(MOST_DRAFTS),
        size=ints(MOST_DRAFTS),
        length=ints(MOST_DRAFTS),
        load=ints(MOST_DRAFTS, limits),
        pick=ints(MOST_DRAFTS, 2 * picks + 2),
        point=ints(MOST_DRAFTS, 2 * picks + 2),
        leg=ints(MOST_DRAFTS, 2 * picks + 2),
        detour=np.zeros(zones, np.int16),
        loose=ints(len(lines.order) + orders),
        freed=ints(orders),
        loosened_in=ints(len(lines.order)),
        freed_in=ints(orders),
        target=ints(orders),
        journal=ints(2 * picks, 3),
    )


@inlined
def begin(trial: Trial) -> None:
    counts = trial.counts
    counts[DRAFTS] = counts[LOOSE] = counts[FREED] = counts[JOURNAL] = 0
    counts[NUMBER] += 1


@inlined
def draft_of(trial: Trial, cart: int) -> int:
    for draft in range(trial.counts[DRAFTS]):
        if trial.cart[draft] == cart:
            return draft
    return END


@routine
def open_draft(plan: Batching, trial: Trial, cart: int) -> int:
    """Copy the cart's picks. `close_up` measures them."""
    draft, size, pick = trial.counts[DRAFTS], 0, trial.tours.first[cart]
    trial.counts[DRAFTS] += 1
    while pick != END:
        size += 1
        trial.pick[draft, size], pick = pick, trial.tours.picks[pick, NEXT]
    trial.cart[draft], trial.size[draft] = cart, size
    for limit in range(len(plan.carts.limits)):
        trial.load[draft, limit] = plan.load[cart, limit]
    return int(draft)


@routine
def outline(trial: Trial, draft: int, stops: Ints) -> None:
    """Fill an empty draft with stops that have no picks. `close_up` takes them out again."""
    points, size = trial.point[draft], min(len(stops), len(trial.tours.picks))
    points[0], points[size + 1], trial.size[draft] = START, FINISH, size
    for place in range(size):
        trial.pick[draft, place + 1], points[place + 1] = END, stops[place]
    for place in range(size + 1):
        trial.leg[draft, place] = way(trial.distances, points[place], points[place + 1])


@inlined
def order_at(trial: Trial, draft: int, place: int) -> int:
    return int(trial.lines.order[trial.lines.line_of[trial.pick[draft, place]]])


@inlined
def loosen(trial: Trial, line: int) -> None:
    if trial.loosened_in[line] != trial.counts[NUMBER]:
        trial.loosened_in[line], trial.loose[trial.counts[LOOSE]] = trial.counts[NUMBER], line
        trial.counts[LOOSE] += 1


@routine
def free(plan: Batching, trial: Trial, order: int, draft: int) -> None:
    """None of its lines may be loose already."""
    if trial.freed_in[order] != trial.counts[NUMBER]:
        trial.freed_in[order], trial.target[order] = trial.counts[NUMBER], END
        trial.freed[trial.counts[FREED]] = order
        trial.counts[FREED] += 1
        for line in range(trial.lines.first_line[order], trial.lines.first_line[order + 1]):
            trial.loosened_in[line] = trial.counts[NUMBER]
        for limit in range(len(plan.carts.limits)):
            trial.load[draft, limit] -= plan.carts.loads[order, limit]


@routine
def close_up(trial: Trial, draft: int) -> None:
    """Take out the picks of the lines that have left their places, and measure the rest."""
    picks, points, legs = trial.pick[draft], trial.point[draft], trial.leg[draft]
    lines = trial.lines
    size, length, here = 0, 0, START
    for place in range(1, trial.size[draft] + 1):
        pick = picks[place]
        if pick == END:
            continue
        source = trial.tours.picks[pick, BIN]
        if trial.loosened_in[lines.line_of[pick]] == trial.counts[NUMBER]:
            set_pick(trial, pick, source, 0)
        else:
            legs[size] = way(trial.distances, here, lines.point[source])
            length, here, size = length + legs[size], lines.point[source], size + 1
            picks[size], points[size] = pick, here
    legs[size] = way(trial.distances, here, FINISH)
    points[0], points[size + 1] = START, FINISH
    trial.size[draft], trial.length[draft] = size, length + legs[size] + trial.toll * (size > 0)


@inlined
def available(trial: Trial, source: int) -> int:
    if len(trial.lines.pool):
        return int(min(trial.left[source], trial.left[trial.lines.pool[source]]))
    return int(trial.left[source])


@inlined
def set_pick(trial: Trial, pick: int, source: int, units: int) -> None:
    entry, noted = trial.tours.picks[pick], trial.journal[trial.counts[JOURNAL]]
    noted[0], noted[BIN], noted[UNITS] = pick, entry[BIN], entry[UNITS]
    trial.counts[JOURNAL] += 1
    _take(trial, entry, source, units)


@inlined
def _take(trial: Trial, entry: Ints, source: int, units: int) -> None:
    trial.left[entry[BIN]] += entry[UNITS]
    trial.left[source] -= units
    if len(trial.lines.pool):
        trial.left[trial.lines.pool[entry[BIN]]] += entry[UNITS]
        trial.left[trial.lines.pool[source]] -= units
    entry[BIN], entry[UNITS] = source, units


@inlined
def undo(trial: Trial) -> None:
    for step in range(trial.counts[JOURNAL] - 1, -1, -1):
        noted = trial.journal[step]
        _take(trial, trial.tours.picks[noted[0]], noted[BIN], noted[UNITS])


@routine
def adopt(plan: Batching, trial: Trial, draft: int) -> None:
    following = END
    for place in range(trial.size[draft], 0, -1):
        trial.tours.picks[trial.pick[draft, place], NEXT] = following
        following = trial.pick[draft, place]
    trial.tours.first[trial.cart[draft]] = following
    plan.length[trial.cart[draft]] = trial.length[draft]
