"""The trials that move and swap orders, and ask the oracle for each whole tour.

Rules need them, since no sequence of stops gives their lengths. They also win where every article
has one bin and the dynamic program is quick.
"""

from bpc.heuristics.batching import END, Batching, move_order
from bpc.heuristics.local_search.chain import (
    OVERLOADED,
    TOTAL,
    WORK,
    Chain,
    draw,
    fine,
    keep_if_best,
    review_price,
    take_stock,
    tolerated,
)
from bpc.heuristics.local_search.footprints import joint_size
from bpc.heuristics.local_search.seen import note
from pricing.carts import MIXED, is_mixed
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import toggle
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length
from pricing.routing.measure import NODES
from pricing.routing.sites import PRINT_WORDS

_PRICE_REVIEW = 500  # trials between changes to the price of overload
_TRIAL_WORK = 15
_MOST_SAVED = 0.15  # of two tours; moves that would have to save more are not looked at


class Prints(Record):
    """All by order."""

    own: Ints
    others: Ints  # the joint footprint of the rest of its cart
    size: Ints  # of its cart's footprint
    room: Ints  # in its cart without it, under the tightest limit


class Swap(Record):
    prints: Prints
    visits: Ints  # [cart, k]: bit set of the fixed spots that more than k of its orders need
    scan: int  # the most orders among which a partner is chosen, or zero to draw it blindly
    node_work: int  # for one pass of the dynamic program
    toll: int  # in the length of each tour
    moved: Ints  # the orders of the move on trial
    trial: Ints  # bit set; empty between trials


@kernel
def swap_orders(
    oracle: CompiledOracle, plan: Batching, swap: Swap, chain: Chain, work: int, temperature: float
) -> None:
    take_stock(plan, chain)
    counts, number = chain.counts, 0
    work += counts[WORK]
    while counts[WORK] < work and not chain.stop[0]:
        if number % _PRICE_REVIEW == 0:
            review_price(plan, chain, temperature)
        counts[WORK], number = counts[WORK] + _TRIAL_WORK, number + 1
        source, target, count = _draw_move(plan, swap, chain)
        if source == target:
            continue
        allowed, change = 0.0, 0
        for cart in source, target:
            old, new = _excess(plan, swap, cart, 0), _excess(plan, swap, cart, count)
            allowed += fine(chain, old - new)
            change += int(new > 0) - int(old > 0)
        before = plan.length[source] + plan.length[target]
        if allowed < -before:
            continue
        allowed += tolerated(chain, temperature)
        if allowed < -_MOST_SAVED * before:
            continue
        left, target_length, source_length = int(before + min(allowed, INFINITE / 4)) + 1, 0, 0
        for cart in target, source:
            nodes = oracle.query.counts[NODES]
            length = _length_after(oracle, plan, swap, cart, count, left)
            counts[WORK] += swap.node_work * (1 + oracle.query.counts[NODES] - nodes)
            target_length, source_length = source_length, length
            left -= length
            if left <= 0:
                break
        if left <= 0 or chain.stop[0]:
            continue
        for order in swap.moved[:count]:
            move_order(plan, order, source + target - plan.cart_of[order])
        plan.length[source], plan.length[target] = source_length, target_length
        counts[TOTAL] += source_length + target_length - before
        counts[OVERLOADED] += change
        for cart in source, target:
            note(chain.seen, plan, cart, counts[TOTAL])
            _update_visits(oracle.query.fixed, plan, swap, cart)
            if swap.scan:
                _update_prints(plan, swap.prints, cart)
        keep_if_best(plan, chain, len(plan.cart_of))
    keep_if_best(plan, chain, 0)


@inlined
def _draw_move(plan: Batching, swap: Swap, chain: Chain) -> tuple[int, int, int]:
    """Two carts, and how many orders in `swap.moved` change from one to the other."""
    order, kind = chain.orders[draw(chain, len(chain.orders))], draw(chain, 8)
    source, swap.moved[0] = plan.cart_of[order], order
    if kind == 0:
        return source, chain.carts[draw(chain, len(chain.carts))], 1
    place = draw(chain, len(chain.orders))
    if kind < 5 and swap.scan:
        place = _likeliest_partner(plan, swap, chain, order, place)
    swap.moved[1] = chain.orders[place]
    target, third = plan.cart_of[swap.moved[1]], plan.first[source]
    if kind < 5 or (third == order and plan.following[order] == END):
        return source, target, 2
    # A second order of the source cart goes along.
    third = plan.following[order] if plan.following[order] != END else third
    while kind > 5 and plan.following[third] not in (END, order) and draw(chain, 4):
        third = plan.following[third]
    swap.moved[2] = third
    return source, target, 3


@inlined
def _likeliest_partner(plan: Batching, swap: Swap, chain: Chain, order: int, start: int) -> int:
    """Of some orders from `start` on, the one whose swap shrinks the two footprints most."""
    loads, prints, least, best = plan.carts.loads, swap.prints, INFINITE, start
    end = min(len(chain.orders), start + 1 + draw(chain, swap.scan))
    for place in range(start, end):
        other = chain.orders[place]
        growth = joint_size(prints.others[order], prints.own[other]) - prints.size[other]
        growth += joint_size(prints.others[other], prints.own[order])
        fits = (loads[other, 0] <= prints.room[order]) & (loads[order, 0] <= prints.room[other])
        if fits & (growth < least) & (plan.cart_of[other] != plan.cart_of[order]):
            least, best = growth, place
    chain.counts[WORK] += end - start
    return best


@inlined
def _excess(plan: Batching, swap: Swap, cart: int, count: int) -> float:
    """In whole carts, once so many of the moved orders have left or joined the cart."""
    excess, one, two, three = 0.0, 0, 0, 0
    for limit in range(len(plan.carts.limits)):
        over = plan.load[cart, limit] - plan.carts.limits[limit]
        for index in range(count):
            load = plan.carts.loads[swap.moved[index], limit]
            over += -load if plan.cart_of[swap.moved[index]] == cart else load
        one, two, three = two, three, over + plan.carts.limits[limit]
        if over > 0:
            excess += over / plan.carts.limits[limit]
    return MIXED if is_mixed(plan.carts, one, two, three) else excess


@inlined
def _length_after(
    oracle: CompiledOracle, plan: Batching, swap: Swap, cart: int, count: int, cutoff: int
) -> int:
    spots, fixed, moved = oracle.query.spots, oracle.query.fixed, swap.moved
    one, two, three = fixed[moved[0]], fixed[moved[min(1, count - 1)]], fixed[moved[count - 1]]
    once, twice, thrice = swap.visits[cart, 0], swap.visits[cart, 1], swap.visits[cart, 2]
    # The first and the third order leave one cart, and the second the other. These are masks.
    has_two, has_three = -(count > 1), -(count > 2)
    if cart == plan.cart_of[moved[0]]:
        if count == 1 and plan.following[plan.first[cart]] == END:
            return 0
        for word in range(len(spots)):
            first, third = one[word], three[word] & has_three
            kept = thrice[word] | twice[word] & ~(first & third) | once[word] & ~(first | third)
            spots[word] = kept | two[word] & has_two
    else:
        for word in range(len(spots)):
            kept = twice[word] | once[word] & ~(two[word] & has_two)
            spots[word] = kept | one[word] | three[word] & has_three
    if oracle.needs_only_spots:
        return swap.toll + loaded_length(oracle, swap.trial, 0, cutoff - swap.toll)
    _toggle_orders(plan, swap, cart, count)
    length = swap.toll + loaded_length(oracle, swap.trial, 0, cutoff - swap.toll)
    _toggle_orders(plan, swap, cart, count)
    return length


@routine
def _toggle_orders(plan: Batching, swap: Swap, cart: int, count: int) -> None:
    for order in swap.moved[:count]:
        toggle(swap.trial, order)
    order = plan.first[cart]
    while order != END:
        toggle(swap.trial, order)
        order = plan.following[order]


@kernel
def describe_carts(fixed: Ints, plan: Batching, swap: Swap) -> None:
    for cart in range(len(plan.first)):
        _update_visits(fixed, plan, swap, cart)
        _update_prints(plan, swap.prints, cart)


@routine
def _update_visits(fixed: Ints, plan: Batching, swap: Swap, cart: int) -> None:
    visits = swap.visits[cart]
    for word in range(fixed.shape[1]):
        once, twice, thrice, order = 0, 0, 0, plan.first[cart]
        while order != END:
            thrice |= twice & fixed[order, word]
            twice |= once & fixed[order, word]
            once |= fixed[order, word]
            order = plan.following[order]
        visits[0, word], visits[1, word], visits[2, word] = once, twice, thrice


@routine
def _update_prints(plan: Batching, prints: Prints, cart: int) -> None:
    for word in range(PRINT_WORDS):
        once, twice, order = 0, 0, plan.first[cart]
        while order != END:
            twice |= once & prints.own[order, word]
            once |= prints.own[order, word]
            order = plan.following[order]
        order = plan.first[cart]
        while order != END:
            prints.others[order, word] = twice | once & ~prints.own[order, word]
            order = plan.following[order]
    order, spare = plan.first[cart], plan.carts.limits[0] - plan.load[cart, 0]
    while order != END:
        prints.size[order] = joint_size(prints.others[order], prints.own[order])
        prints.room[order] = spare + plan.carts.loads[order, 0]
        order = plan.following[order]
