"""The trials. Each takes units out of boxes and puts them back, or says that it has given up.

`cutoff` is the most by which the tours may grow, besides the fines that the trial could save.
"""

from bpc.heuristics.packing.choices import (
    cart_near,
    idle_cart,
    some_stop,
    spare_box,
    stretch_around,
)
from bpc.heuristics.packing.hand import Hand, chance, draw, empty_box, take_from_box, take_from_cart
from bpc.heuristics.packing.loading import (
    BOXES,
    CART,
    EDITED_BOXES,
    NONE,
    RISE,
    VOLUME,
    WEIGHT,
    Loading,
    box_on,
    excess,
    excess_before,
    excess_of,
    has_room,
    put_on,
)
from bpc.heuristics.packing.recreate import put_back, relieve_boxes
from bpc.heuristics.packing.stops import stop_after, stop_before
from pricing.kernels.compilation import inlined, routine

# How often a stretch is offered to a cart of the same order, one with room, and an idle one.
_TO_SIBLING, _TO_ROOM, _TO_IDLE = 0.6, 0.15, 0.06
_SPILLING = 0.5  # of the stretches that carts give up
_HOPE = 0.7  # of the length saved by the first stretch: what the second may save
_MOST_EXTRA = 1 / 16  # of all points, beyond those that a spill needs


@routine
def give_up_stretch(hand: Hand, box: int, point: int, cutoff: float) -> bool:
    """The box's cart no longer goes to the points around this one, whichever box wants them."""
    loading, cart = hand.loading, hand.loading.boxes[box, CART]
    first, last = stretch_around(hand, point, False)
    first, last = _off_the_way(loading, cart, first, last)
    if first > last:
        return False
    take_from_cart(hand, cart, first, last)
    host, discount = _host(hand, loading.order_of[box], point, cart)
    if chance(hand) > _SPILLING:
        return _finish(hand, cart, host, discount, cutoff)
    hoped = cutoff + _fines_before(hand) - _HOPE * loading.counts[RISE]
    return put_back(hand, cart, host, discount, hoped) and _spill(hand, cart, cutoff)


@routine
def repack_stretch(hand: Hand, box: int, point: int, cutoff: float) -> bool:
    """Of this box alone."""
    cart = hand.loading.boxes[box, CART]
    first, last = stretch_around(hand, point, False)
    take_from_box(hand, box, first, last)
    host, discount = _host(hand, hand.loading.order_of[box], point, cart)
    return _finish(hand, cart if draw(hand, 2) else NONE, host, discount, cutoff)


@routine
def swap_boxes(hand: Hand, box: int, point: int, cutoff: float) -> bool:
    """With a box or a free place on another cart. Their contents find the best boxes anew."""
    loading, cart = hand.loading, hand.loading.boxes[box, CART]
    target = cart_near(hand, point, cart, False)
    if target == NONE:
        return False
    slot = draw(hand, loading.carts[target, BOXES] + has_room(loading, target))
    if slot < loading.carts[target, BOXES]:
        other = box_on(loading, target, slot)
        is_alike = loading.order_of[other] == loading.order_of[box]
        if is_alike or not (empty_box(hand, other) and empty_box(hand, box)):
            return False
        put_on(loading, other, cart)
    elif not empty_box(hand, box):
        return False
    put_on(loading, box, target)
    return _finish(hand, NONE, NONE, 0.0, cutoff)


@routine
def open_box(hand: Hand, box: int, point: int, cutoff: float) -> bool:
    """Some order gets one more box on this box's cart, if need be in its place."""
    loading, cart, host = hand.loading, hand.loading.boxes[box, CART], NONE
    order = loading.order_of[draw(hand, len(loading.boxes))]
    new = spare_box(loading, order)
    if new == NONE:
        return False
    if not has_room(loading, cart):
        if not empty_box(hand, box):
            return False
        host = cart_near(hand, point, cart, True)
    first, last = stretch_around(hand, point, True)
    for other in range(loading.first_box[order], loading.first_box[order + 1]):
        if loading.boxes[other, CART] != NONE:
            take_from_box(hand, other, first, last)
    put_on(loading, new, cart)
    return _finish(hand, NONE, host, 0.0, cutoff)


@inlined
def _off_the_way(loading: Loading, cart: int, first: int, last: int) -> tuple[int, int]:
    """The cart's stops in the stretch, less those at its ends that it would pass anyway."""
    row, ways = loading.carts[cart], loading.wave.ways
    before, after = stop_before(row, first), stop_after(row, last)
    first, last = stop_after(row, before), stop_before(row, after)
    while first <= last and ways[before, first] + ways[first, after] == ways[before, after]:
        before, first = first, stop_after(row, first)
    while first <= last and ways[before, last] + ways[last, after] == ways[before, after]:
        after, last = last, stop_before(row, last)
    return first, last


@routine
def _host(hand: Hand, order: int, point: int, own: int) -> tuple[int, float]:
    """A cart to favour, and how much. Else the first unit's detour would keep all from it."""
    loading, how = hand.loading, chance(hand)
    if how < _TO_SIBLING:
        first = loading.first_box[order]
        cart = loading.boxes[first + draw(hand, loading.first_box[order + 1] - first), CART]
        return NONE if cart == own else cart, 1.0 if draw(hand, 2) else chance(hand)
    if how > _TO_SIBLING + _TO_ROOM + _TO_IDLE:
        return NONE, 0.0
    cart = cart_near(hand, point, own, True) if how < _TO_SIBLING + _TO_ROOM else NONE
    return (idle_cart(loading, own), 1.0) if cart == NONE else (cart, chance(hand))


@inlined
def _spill(hand: Hand, source: int, cutoff: float) -> bool:
    """The cart of the fullest box gives up a stretch in turn, long enough to relieve that box."""
    loading, box, most = hand.loading, NONE, 0.0
    for other in loading.edited_boxes[: loading.counts[EDITED_BOXES]]:
        if excess_of(loading, other) > most:
            box, most = other, excess_of(loading, other)
    if box == NONE:
        return True
    cart, (first, last) = loading.boxes[box, CART], _stretch_too_many(hand, box)
    take_from_cart(hand, cart, first, last)
    host, discount = source if draw(hand, 2) else NONE, 1.0 if draw(hand, 2) else chance(hand)
    return _finish(hand, cart, host, discount, cutoff)


@inlined
def _stretch_too_many(hand: Hand, box: int) -> tuple[int, int]:
    """From one end of the floor or from one of the box's stops, until the rest fits."""
    loading, wave, step = hand.loading, hand.loading.wave, 2 * draw(hand, 2) - 1
    firsts, finish = wave.first_line[loading.order_of[box]], len(wave.ways) - 1
    start = some_stop(hand, box) if draw(hand, 2) else 1 if step > 0 else finish - 1
    weight, volume, end = loading.boxes[box, WEIGHT], loading.boxes[box, VOLUME], start - step
    while excess(wave, weight, volume) and 0 < end + step < finish:
        end += step
        for line in range(firsts[end], firsts[end + 1]):
            weight -= loading.units[loading.offset[box] + line] * wave.weight[line]
            volume -= loading.units[loading.offset[box] + line] * wave.volume[line]
    end += step * draw(hand, 2) * draw(hand, 1 + int(_MOST_EXTRA * finish))
    return max(1, min(start, end)), min(finish - 1, max(start, end))


@routine
def _fines_before(hand: Hand) -> float:
    loading, fines = hand.loading, 0.0
    for box in loading.edited_boxes[: loading.counts[EDITED_BOXES]]:
        fines += hand.prices[loading.order_of[box]] * excess_before(loading, box)
    return fines


@routine
def _finish(hand: Hand, barred: int, host: int, discount: float, cutoff: float) -> bool:
    cutoff += _fines_before(hand)
    return put_back(hand, barred, host, discount, cutoff) and relieve_boxes(hand, cutoff)
