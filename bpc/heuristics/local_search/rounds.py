"""The trials of ruin and recreate: orders, bins and the sequence of stops change together."""

from bpc.heuristics.batching import END, Batching, excess, move_order
from bpc.heuristics.local_search.chain import (
    OVERLOADED,
    TOTAL,
    WORK,
    Chain,
    fine,
    keep_if_best,
    review_price,
    take_stock,
    tolerated,
)
from bpc.heuristics.local_search.guide import Guide, tabulate_detours, update_savings
from bpc.heuristics.local_search.recreate import insert_line, recreate
from bpc.heuristics.local_search.ruin import ruin
from bpc.heuristics.local_search.seen import Seen, note
from bpc.heuristics.local_search.tours import (
    DRAFTS,
    FREED,
    Tours,
    Trial,
    adopt,
    begin,
    close_up,
    draft_of,
    open_draft,
    outline,
    undo,
)
from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.routing.distances import LONGEST_WAY

_PRICE_REVIEW = 100  # trials between changes to the price of overload
_TRIAL_WORK = 300


@kernel
def route_carts(
    plan: Batching, trial: Trial, guide: Guide, chain: Chain, first_stop: Ints, stops: Ints
) -> None:
    """Give the carts their first tours. Each follows its `stops`, as far as those serve it."""
    for cart in chain.carts:
        begin(trial)
        draft = open_draft(plan, trial, cart)
        outline(trial, draft, stops[first_stop[cart] : first_stop[cart + 1]])
        for line in trial.loose[: _rank_lines(plan, trial, cart)]:
            insert_line(trial, chain, draft, line, False)
        close_up(trial, draft)
        adopt(plan, trial, draft)
        tabulate_detours(guide.zones, trial, chain, draft, guide.detour[cart])
        update_savings(plan, guide, trial, draft)


@inlined
def _rank_lines(plan: Batching, trial: Trial, cart: int) -> int:
    """List the cart's lines in `loose`: those with the fewest bins first, and of them the far."""
    lines, ranked, count, order = trial.lines, trial.loose, 0, plan.first[cart]
    while order != END:
        for line in range(lines.first_line[order], lines.first_line[order + 1]):
            place = count
            while place > 0 and _urgency(trial, ranked[place - 1]) < _urgency(trial, line):
                ranked[place], place = ranked[place - 1], place - 1
            ranked[place], count = line, count + 1
        order = plan.following[order]
    return count


@inlined
def _urgency(trial: Trial, line: int) -> int:
    first_bin, article = trial.lines.first_bin, trial.lines.article[line]
    return int(trial.away[line] - LONGEST_WAY * (first_bin[article + 1] - first_bin[article]))


@kernel
def ruin_and_recreate(
    plan: Batching,
    trial: Trial,
    guide: Guide,
    chain: Chain,
    best: Tours,
    work: int,
    temperature: float,
) -> None:
    take_stock(plan, chain)
    counts, number = chain.counts, 0
    work += counts[WORK]
    while counts[WORK] < work and not chain.stop[0]:
        if number % _PRICE_REVIEW == 0:
            review_price(plan, chain, temperature)
        counts[WORK], number = counts[WORK] + _TRIAL_WORK, number + 1
        begin(trial)
        most = tolerated(chain, temperature)
        if not ruin(plan, trial, guide, chain, temperature, most):
            undo(trial)
            continue
        for cart in trial.cart[: trial.counts[DRAFTS]]:
            most += plan.length[cart] + fine(chain, excess(plan.carts, plan.load[cart], END, END))
        if recreate(plan, trial, chain, most):
            _accept(plan, trial, guide, chain)
            if keep_if_best(plan, chain, trial.tours.picks.size):
                _copy(trial.tours, best)
        else:
            undo(trial)
    if keep_if_best(plan, chain, 0):
        _copy(trial.tours, best)


@inlined
def _accept(plan: Batching, trial: Trial, guide: Guide, chain: Chain) -> None:
    for draft in range(trial.counts[DRAFTS]):
        cart = trial.cart[draft]
        chain.counts[TOTAL] += trial.length[draft] - plan.length[cart]
        chain.counts[OVERLOADED] += excess(plan.carts, trial.load[draft], END, END) > 0
        chain.counts[OVERLOADED] -= excess(plan.carts, plan.load[cart], END, END) > 0
    changed = 0  # bit set of drafts
    for order in trial.freed[: trial.counts[FREED]]:
        if trial.cart[trial.target[order]] != plan.cart_of[order]:
            changed |= 1 << trial.target[order] | 1 << draft_of(trial, plan.cart_of[order])
            move_order(plan, order, trial.cart[trial.target[order]])
    for draft in range(trial.counts[DRAFTS]):
        cart = trial.cart[draft]
        is_new = trial.length[draft] != plan.length[cart]
        adopt(plan, trial, draft)
        if is_new:  # at the same length, a tour mostly takes the same way
            tabulate_detours(guide.zones, trial, chain, draft, guide.detour[cart])
        if is_new or changed >> draft & 1:
            update_savings(plan, guide, trial, draft)
            row = note(chain.seen, plan, cart, chain.counts[TOTAL])
            if row != END:
                _note_stops(chain.seen, row, trial, draft)


@inlined
def _note_stops(seen: Seen, row: int, trial: Trial, draft: int) -> None:
    stops, points, count = seen.stops[row], trial.point[draft], 0
    for place in range(1, trial.size[draft] + 1):
        if points[place] != points[place - 1] and count < len(stops):
            stops[count], count = points[place], count + 1
    for place in range(count, len(stops)):
        stops[place] = 0


@routine
def _copy(tours: Tours, copy: Tours) -> None:
    copy_words(tours.first, copy.first)
    for pick in range(len(tours.picks)):
        for column in range(3):
            copy.picks[pick, column] = tours.picks[pick, column]
