"""Puts loose lines and freed orders back, each where it adds least for now."""

from bpc.heuristics.batching import END, Batching, excess
from bpc.heuristics.local_search.chain import WORK, Chain, draw, fine
from bpc.heuristics.local_search.guide import together
from bpc.heuristics.local_search.tours import (
    DRAFTS,
    FREED,
    LOOSE,
    Trial,
    available,
    draft_of,
    set_pick,
)
from pricing.kernels.arrays import INFINITE
from pricing.kernels.compilation import inlined, routine
from pricing.routing.distances import way

_CART_BLINK, _BIN_BLINK = 8, 30  # one in so many is overlooked
_TOURNAMENT = 5  # the most lines, of which the farthest goes first: it shapes the tour
_PLACE_BITS = 24
_PLACE = (1 << _PLACE_BITS) - 1


@routine
def recreate(plan: Batching, trial: Trial, chain: Chain, most: float) -> bool:
    """In a random order. Gives up once the drafts and their fines come to more than `most`."""
    lines, waiting, count = trial.lines, trial.loose, trial.counts[LOOSE]
    for index in range(trial.counts[FREED]):
        order = trial.freed[index]
        if trial.target[order] == END:
            waiting[count], count = ~order, count + 1
        else:
            _load(plan, trial, order, trial.target[order])
            for line in range(lines.first_line[order], lines.first_line[order + 1]):
                waiting[count], count = line, count + 1
    for draft in range(trial.counts[DRAFTS]):
        most -= trial.length[draft] + fine(chain, excess(plan.carts, trial.load[draft], END, END))
    rivals = draw(chain, _TOURNAMENT)
    while count and most >= 0:
        index = draw(chain, count)
        for _ in range(rivals):
            other = draw(chain, count)
            if min(waiting[index], waiting[other]) >= 0:
                is_farther = trial.away[waiting[other]] > trial.away[waiting[index]]
                index = other if is_farther else index
        count -= 1
        line, waiting[index] = waiting[index], waiting[count]
        if line < 0:
            order = ~line
            draft, charge = _cheapest_draft(plan, trial, chain, order, most)
            if draft == END:
                return False
            most -= charge
            _load(plan, trial, order, draft)
            first, size = lines.first_line[order], lines.first_line[order + 1]
            size -= first
            turn = draw(chain, size)
            for step in range(size):
                most -= insert_line(trial, chain, draft, first + (turn + step) % size, True)
                if most < 0:
                    return False
        else:
            order = lines.order[line]
            is_freed = trial.freed_in[order] == trial.loosened_in[line]
            draft = trial.target[order] if is_freed else draft_of(trial, plan.cart_of[order])
            most -= insert_line(trial, chain, draft, line, True)
    return most >= 0


@inlined
def _load(plan: Batching, trial: Trial, order: int, draft: int) -> None:
    trial.target[order] = draft
    for limit in range(len(plan.carts.limits)):
        trial.load[draft, limit] += plan.carts.loads[order, limit]


@inlined
def _cheapest_draft(
    plan: Batching, trial: Trial, chain: Chain, order: int, most: float
) -> tuple[int, float]:
    """And the fine that the order adds there. Its lines are priced each on its own."""
    drafts, able, last = trial.counts[DRAFTS], 0, END
    for draft in range(drafts):
        if _charge(plan, trial, chain, order, draft) <= most:
            able, last = able + 1, draft
    best, least, turn = last, float(INFINITE), draw(chain, drafts)
    for step in range(drafts if able > 1 else 0):
        draft = (turn + step) % drafts
        cost = _charge(plan, trial, chain, order, draft) + trial.toll * (trial.size[draft] == 0)
        if cost <= most and draw(chain, _CART_BLINK):
            dearest, total = 0, 0
            for line in range(trial.lines.first_line[order], trial.lines.first_line[order + 1]):
                if cost + together(dearest, total) >= least:
                    break
                detour = _cheapest_bin(trial, chain, draft, line, 1, False)[1] >> _PLACE_BITS
                dearest, total = max(dearest, detour), total + detour
            cost += together(dearest, total)
            if cost < least:
                best, least = draft, cost
    return best, _charge(plan, trial, chain, order, best) if able else 0.0


@inlined
def _charge(plan: Batching, trial: Trial, chain: Chain, order: int, draft: int) -> float:
    load = trial.load[draft]
    return fine(chain, excess(plan.carts, load, order, END) - excess(plan.carts, load, END, END))


@routine
def insert_line(trial: Trial, chain: Chain, draft: int, line: int, blinks: bool) -> int:
    """From as many bins as it takes. Returns how much longer the draft has got."""
    picks, points, legs = trial.pick[draft], trial.point[draft], trial.leg[draft]
    lines = trial.lines
    lacking, pick = lines.quantity[line], lines.first_pick[line]
    added = trial.toll if trial.size[draft] == 0 else 0
    while lacking:
        source, found = _cheapest_bin(trial, chain, draft, line, lacking, blinks)
        units, place, point = (
            min(lacking, available(trial, source)),
            found & _PLACE,
            lines.point[source],
        )
        set_pick(trial, pick, source, units)
        for later in range(trial.size[draft] + 1, place, -1):
            picks[later + 1], points[later + 1] = picks[later], points[later]
            legs[later + 1] = legs[later]
        picks[place + 1], points[place + 1] = pick, point
        legs[place] = way(trial.distances, points[place], point)
        legs[place + 1] = way(trial.distances, point, points[place + 2])
        trial.size[draft] += 1
        lacking, pick, added = lacking - units, pick + 1, added + (found >> _PLACE_BITS)
    trial.length[draft] += added
    return added


@inlined
def _cheapest_bin(
    trial: Trial, chain: Chain, draft: int, line: int, lacking: int, blinks: bool
) -> tuple[int, int]:
    """The bin with stock whose detour is least for what it gives, and its `_cheapest_place`."""
    lines = trial.lines
    first = lines.first_bin[lines.article[line]]
    count = lines.first_bin[lines.article[line] + 1] - first
    best, best_found, least, source = END, 0, INFINITE, first + draw(chain, count)
    for _ in range(count):
        source = source + 1 if source + 1 < first + count else first
        left = available(trial, source)
        if left > 0:
            found = _cheapest_place(trial, draft, lines.point[source])
            chain.counts[WORK] += trial.size[draft] + 8
            cost = found >> _PLACE_BITS
            if left < lacking:
                cost = int((cost + 1) * (lacking / left))
            if blinks and count > 1 and cost < least and draw(chain, _BIN_BLINK) == 0:
                cost += INFINITE >> 1
            if cost < least:
                best, best_found, least = source, found, cost
                if cost == 0:
                    break
    return best, best_found


@inlined
def _cheapest_place(trial: Trial, draft: int, point: int) -> int:
    """The detour and the place after which it begins, in one number."""
    points, legs, least = trial.point[draft], trial.leg[draft], INFINITE
    # Written twice, so that the usual loop has no test in it.
    if len(trial.distances.table) and not trial.distances.is_directed:
        ways = trial.distances.table[point]
        before = ways[points[0]]
        for place in range(trial.size[draft] + 1):
            after = ways[points[place + 1]]
            least, before = min(least, (before + after - legs[place]) << _PLACE_BITS | place), after
        return least
    return _cheapest_place_anywhere(trial, draft, point)


@routine
def _cheapest_place_anywhere(trial: Trial, draft: int, point: int) -> int:
    points, legs, least = trial.point[draft], trial.leg[draft], INFINITE
    before = way(trial.distances, point, points[0])
    for place in range(trial.size[draft] + 1):
        after = way(trial.distances, point, points[place + 1])
        least, before = min(least, (before + after - legs[place]) << _PLACE_BITS | place), after
        if trial.distances.is_directed:
            before = way(trial.distances, points[place + 1], point)
    return least
