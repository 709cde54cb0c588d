"""Takes strings of stops, and some whole orders, out of a few related carts.

It builds on the string removals of Christiaens & Vanden Berghe (2020).
"""

from bpc.heuristics.batching import END, Batching, excess
from bpc.heuristics.local_search.chain import OVERLOADED, Chain, draw, fine
from bpc.heuristics.local_search.guide import Guide, tabulate_detours
from bpc.heuristics.local_search.partners import find_partner
from bpc.heuristics.local_search.tours import (
    DRAFTS,
    FREED,
    JOURNAL,
    MOST_DRAFTS,
    NUMBER,
    Trial,
    close_up,
    draft_of,
    free,
    loosen,
    open_draft,
    order_at,
)
from pricing.kernels.arrays import INFINITE
from pricing.kernels.compilation import inlined, routine
from pricing.routing.distances import way

# In per cent.
_REROUTES, _REROUTES_WITH_BINS, _REGROUPINGS = 8, 30, 5  # of the trials; the others are exchanges
_RELIEFS = 25  # of those that move orders, while a cart is overloaded
_SEVERAL, _THREE = 30, 20  # of the exchanges, and of those
_WITH_STRING, _WHOLE_ORDERS = 80, 25  # of the carts that give up an order

_STRING, _LONGEST_STRING = 7, 20  # picks at most; one more for each bin that a line has
_FEW_CARTS = 100  # with more, regroupings grow rarer: they look long for partners
_MOST_RIVALS = 3  # lines that give up a contested bin
_TOURNAMENT = 12  # the most orders, of which the dearest to its cart is moved
_ANY = INFINITE >> 8  # cost


@routine
def ruin(
    plan: Batching, trial: Trial, guide: Guide, chain: Chain, heat: float, allowed: float
) -> bool:
    """Whether the trial may yet come to a rise of less than is `allowed`."""
    order, kind = chain.orders[draw(chain, len(chain.orders))], draw(chain, 100)
    reroutes = _REROUTES if trial.lines.usual_bins == 1 else _REROUTES_WITH_BINS
    for _ in range(0 if kind < reroutes else draw(chain, _TOURNAMENT)):
        other = chain.orders[draw(chain, len(chain.orders))]
        order = other if guide.saving[other] > guide.saving[order] else order
    if chain.counts[OVERLOADED] and kind >= reroutes and draw(chain, 100) < _RELIEFS:
        order = _from_overloaded_cart(plan, chain, order)
    open_draft(plan, trial, plan.cart_of[order])
    if kind < reroutes:
        for _ in range(1 + draw(chain, 2)):
            _loosen_string(plan, trial, chain, 0, END, False)
        close_up(trial, 0)
    elif kind < reroutes + _REGROUPINGS and draw(chain, len(chain.carts)) < _FEW_CARTS:
        _regroup(plan, trial, guide, chain, order, heat)
    elif not _exchange(plan, trial, guide, chain, order, heat, allowed):
        return False
    if len(trial.lines.rivals):
        _loosen_rivals(plan, trial, chain)
    return True


@routine
def _from_overloaded_cart(plan: Batching, chain: Chain, order: int) -> int:
    """Or the given order, if a short search finds none."""
    for _ in range(len(chain.carts)):
        other = chain.orders[draw(chain, len(chain.orders))]
        if excess(plan.carts, plan.load[plan.cart_of[other]], END, END):
            return int(other)
    return order


@inlined
def _exchange(
    plan: Batching,
    trial: Trial,
    guide: Guide,
    chain: Chain,
    order: int,
    heat: float,
    allowed: float,
) -> bool:
    """Each order that leaves goes to a cart that suits it, and may trade places with one there."""
    # The guide is the rougher, the more bins there are to choose from.
    allowed += heat * (1 + trial.lines.usual_bins**2)
    relief = int(fine(chain, excess(plan.carts, trial.load[0], END, END)))
    if draw(chain, 100) < _SEVERAL:
        close_up(trial, 0)
        first, last, gain = _dearest_string(trial, chain, 2 + (draw(chain, 100) < _THREE))
        for place in range(first, last + 1):
            order = order_at(trial, 0, place)
            free(plan, trial, order, 0)
    else:
        gain = guide.saving[order]
        free(plan, trial, order, 0)
    if draw(chain, 100) < _WITH_STRING:
        _loosen_string(plan, trial, chain, 0, order, False)
    close_up(trial, 0)
    tabulate_detours(guide.zones, trial, chain, 0, trial.detour)
    budget = gain * trial.counts[FREED] + relief + int(allowed)
    gain += relief
    for order in trial.freed[: trial.counts[FREED]]:
        cart, partner, cost = find_partner(plan, trial, guide, chain, order, gain, budget, heat)
        if cart == END:
            return False
        budget -= cost
        draft = trial.target[order] = open_draft(plan, trial, cart)
        if partner != END:
            free(plan, trial, partner, draft)
            trial.target[partner] = 0
        if draw(chain, 100) < _WITH_STRING:
            _loosen_string(plan, trial, chain, draft, partner, False)
        close_up(trial, draft)
    return True


@inlined
def _regroup(
    plan: Batching, trial: Trial, guide: Guide, chain: Chain, order: int, heat: float
) -> None:
    """Two or three carts give up orders, which then choose among them."""
    draft, last = 0, 1 + draw(chain, 2)
    while True:
        if order != END:
            free(plan, trial, order, draft)
        _loosen_string(plan, trial, chain, draft, order, draw(chain, 100) < _WHOLE_ORDERS)
        close_up(trial, draft)
        if draft == last or order == END:
            return
        if draft == 0:
            tabulate_detours(guide.zones, trial, chain, 0, trial.detour)
        cart, order, _ = find_partner(plan, trial, guide, chain, order, _ANY, _ANY, heat)
        if cart == END:
            return
        draft = open_draft(plan, trial, cart)


@routine
def _dearest_string(trial: Trial, chain: Chain, orders: int) -> tuple[int, int, int]:
    """In the first draft, with picks of two or three orders: its ends, and the saving for each.

    Orders that share a detour save nothing by leaving one at a time.
    """
    points, legs, size = trial.point[0], trial.leg[0], trial.size[0]
    best_first, best_last, most, gain = 1, 1, -1, 0
    for first in range(1, size + 1):
        one, two, three, count, walked, last = END, END, END, 0, legs[first - 1], first - 1
        while last < min(size, first + _LONGEST_STRING):
            order = order_at(trial, 0, last + 1)
            if order != one and order != two and order != three:
                if count == orders:
                    break
                one, two, three, count = order, one, two, count + 1
            last += 1
            walked += legs[last]
        saving = walked - way(trial.distances, points[first - 1], points[last + 1])
        score = saving * (64 + draw(chain, 192))
        if score > most:
            best_first, best_last, most, gain = first, last, score, saving // count
    return best_first, best_last, gain


@routine
def _loosen_string(
    plan: Batching, trial: Trial, chain: Chain, draft: int, order: int, whole_orders: bool
) -> None:
    """Around a pick of that order, or anywhere if it is END."""
    size = trial.size[draft]
    place = draw(chain, size)
    for _ in range(size):
        place = place + 1 if place < size else 1
        if order == END or order_at(trial, draft, place) == order:
            break
    length = min(
        size, 1 + draw(chain, min(size, _STRING + trial.lines.usual_bins, _LONGEST_STRING))
    )
    first = min(max(1, place - draw(chain, length)), size + 1 - length)
    for place in range(first, first + length):
        if whole_orders:
            free(plan, trial, order_at(trial, draft, place), draft)
        else:
            loosen(trial, trial.lines.line_of[trial.pick[draft, place]])


@routine
def _loosen_rivals(plan: Batching, trial: Trial, chain: Chain) -> None:
    """Other lines of the same contested articles give up their bins too, so that they can trade."""
    lines, counts, removed = trial.lines, trial.counts, trial.counts[JOURNAL]
    for _ in range(draw(chain, 1 + _MOST_RIVALS)):
        article = lines.article[lines.line_of[trial.journal[draw(chain, removed), 0]]]
        count = lines.first_rival[article + 1] - lines.first_rival[article]
        if count < 2:
            continue
        line = lines.rivals[lines.first_rival[article] + draw(chain, count)]
        cart = plan.cart_of[lines.order[line]]
        if trial.loosened_in[line] == counts[NUMBER] or not chain.is_mine[cart]:
            continue
        draft = draft_of(trial, cart)
        if draft != END or counts[DRAFTS] < MOST_DRAFTS:
            loosen(trial, line)
            close_up(trial, open_draft(plan, trial, cart) if draft == END else draft)
