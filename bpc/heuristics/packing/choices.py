"""The boxes, points and carts that a trial starts from."""

from bpc.heuristics.packing.hand import Hand, chance, draw
from bpc.heuristics.packing.loading import (
    BOXES,
    CART,
    LINES,
    NONE,
    Loading,
    detour,
    excess_of,
    has_room,
)
from bpc.heuristics.packing.stops import stop_after
from pricing.kernels.arrays import INFINITE
from pricing.kernels.compilation import inlined, routine

_MOST_LOOKS = 4  # at carts, for one that comes near a point
_WIDEST = 0.5  # of all points, on either side of a stretch's middle


@routine
def some_box(hand: Hand) -> int:
    """One that is on a cart."""
    while True:
        box = draw(hand, len(hand.loading.boxes))
        if hand.loading.boxes[box, CART] != NONE:
            return box


@inlined
def next_overfull(loading: Loading, box: int) -> int:
    """There must be one."""
    while not excess_of(loading, box):
        box = box + 1 if box + 1 < len(loading.boxes) else 0
    return box


@routine
def some_stop(hand: Hand, box: int) -> int:
    row, finish = hand.loading.boxes[box], len(hand.loading.wave.ways) - 1
    point = first = stop_after(row, 0)
    for _ in range(draw(hand, row[LINES])):
        point = stop_after(row, point)
        point = first if point == finish else point
    return point


@routine
def stretch_around(hand: Hand, point: int, is_long: bool) -> tuple[int, int]:
    """Its first and last point. Unless `is_long`, each order of magnitude is as likely."""
    finish = len(hand.loading.wave.ways) - 1
    reach = finish * chance(hand) if is_long else _WIDEST * finish ** chance(hand)
    first, last = point - int(reach * chance(hand)), point + int(reach * chance(hand))
    return max(1, first), min(finish - 1, last)


@routine
def cart_near(hand: Hand, point: int, own: int, needs_room: bool) -> int:
    """The nearest of a few other carts in use, or NONE."""
    loading, best, least = hand.loading, NONE, INFINITE
    cart, looks = draw(hand, len(loading.carts)), 1 + draw(hand, _MOST_LOOKS)
    for _ in range(len(loading.carts)):
        # Few carts have room, so those are looked for in turn.
        cart = cart + 1 if needs_room else draw(hand, len(loading.carts))
        cart = 0 if cart == len(loading.carts) else cart
        if (
            cart != own
            and loading.carts[cart, BOXES]
            and (has_room(loading, cart) or not needs_room)
        ):
            cost = detour(loading, cart, point)
            if cost < least:
                best, least = cart, cost
            looks -= 1
            if not (looks and cost):
                break
    return best


@routine
def idle_cart(loading: Loading, own: int) -> int:
    for cart in range(len(loading.carts) - 1, -1, -1):
        if cart != own and not loading.carts[cart, BOXES]:
            return cart
    return NONE


@inlined
def spare_box(loading: Loading, order: int) -> int:
    for box in range(loading.first_box[order], loading.first_box[order + 1]):
        if loading.boxes[box, CART] == NONE:
            return box
    return NONE
