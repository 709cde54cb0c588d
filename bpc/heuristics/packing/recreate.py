"""Puts the units in hand into the boxes whose carts come closest, and relieves overfull boxes."""

import numpy as np

from bpc.heuristics.packing.hand import HELD, Hand, chance, draw
from bpc.heuristics.packing.loading import (
    CART,
    EDITED_BOXES,
    NONE,
    RISE,
    VOLUME,
    WEIGHT,
    WORK,
    Loading,
    add_units,
    detour,
    excess_of,
    excess_with,
    has_room,
    may_edit,
    put_on,
)
from bpc.heuristics.packing.stops import stop_after, stop_before
from pricing.kernels.compilation import inlined, routine

_CARE = 0.4  # at most, of the fine: much of an overfill is passed on later for nothing
_STEPS = 32  # in which the units of a long line are passed on


@routine
def put_back(hand: Hand, barred: int, host: int, discount: float, cutoff: float) -> bool:
    """Into any cart but `barred`. It gives up once the tours have grown by more than `cutoff`.

    The cart `host` may take spare boxes, and the `discount` of its detours is not counted.
    """
    loading, count = hand.loading, hand.counts[HELD]
    is_backwards, care, turn = draw(hand, 2), _CARE * chance(hand), chance(hand)
    hand.counts[HELD] = 0
    for index in range(count):
        row = hand.held[count - 1 - index if is_backwards else index]
        line, left = row[0], row[1]
        price = care * hand.prices[loading.wave.order_of[line]]
        while left:
            box = _best_box(loading, line, price, barred, host, 1 - discount, turn)
            if box == NONE or not may_edit(loading):
                return False
            if loading.boxes[box, CART] == NONE:
                put_on(loading, box, host)
            units = _units_for(loading, box, line, left)
            add_units(loading, box, line, units)
            left -= units
            if loading.counts[RISE] > cutoff:
                return False
    return True


@inlined
def _best_box(
    loading: Loading, line: int, price: float, barred: int, host: int, counted: float, turn: float
) -> int:
    """`turn` settles ties, in the same way for all lines so that they stay together."""
    order, point = loading.wave.order_of[line], loading.wave.point[line]
    first, end = loading.first_box[order], loading.first_box[order + 1]
    best, least, spare, box = NONE, np.inf, NONE, first + int(turn * (end - first))
    loading.counts[WORK] += end - first
    for _ in range(end - first):
        box = box + 1 if box + 1 < end else first
        cart = loading.boxes[box, CART]
        if cart == NONE:
            spare = box
        elif cart != barred:
            cost = detour(loading, cart, point) * (counted if cart == host else 1.0)
            cost += price * (excess_with(loading, box, line, 1) - excess_of(loading, box))
            if cost <= 0:
                return int(box)
            if cost < least:
                best, least = box, cost
    may_open = spare != NONE and host != NONE and has_room(loading, host)
    return spare if may_open and counted * detour(loading, host, point) < least else best


@inlined
def _units_for(loading: Loading, box: int, line: int, left: int) -> int:
    """As many as fit. If none do, the overfill is shared with other boxes."""
    wave, row, units = loading.wave, loading.boxes[box], left
    if left > 1 and excess_with(loading, box, line, left):
        if wave.weight[line]:
            units = min(units, (wave.max_weight - row[WEIGHT]) // wave.weight[line])
        if wave.volume[line]:
            units = min(units, (wave.max_volume - row[VOLUME]) // wave.volume[line])
    return units if units > 0 else (left + 1) // 2


@routine
def relieve_boxes(hand: Hand, cutoff: float) -> bool:
    """Those that the trial has edited. It gives up once length and fines exceed `cutoff`."""
    loading = hand.loading
    for box in loading.edited_boxes[: loading.counts[EDITED_BOXES]]:
        if excess_of(loading, box):
            _relieve(hand, box)
            cutoff -= hand.prices[loading.order_of[box]] * excess_of(loading, box)
            if loading.counts[RISE] > cutoff:
                return False
    return True


@inlined
def _relieve(hand: Hand, box: int) -> None:
    loading, order = hand.loading, hand.loading.order_of[box]
    for other in range(loading.first_box[order], loading.first_box[order + 1]):
        if not excess_of(loading, box):
            return
        if loading.boxes[other, CART] != NONE and not excess_of(loading, other):
            _pass_on(hand, box, other)


@inlined
def _pass_on(hand: Hand, box: int, other: int) -> None:
    """Units that the other box's cart all but passes, until this one is no longer too full."""
    loading, wave, row = hand.loading, hand.loading.wave, hand.loading.boxes[box]
    firsts, cart = wave.first_line[loading.order_of[box]], loading.boxes[other, CART]
    begin, end = firsts[stop_after(row, 0)], firsts[stop_before(row, len(firsts) - 1) + 1]
    is_backwards = draw(hand, 2)
    loading.counts[WORK] += (end - begin) // 2
    for index in range(begin, end):
        line = begin + end - 1 - index if is_backwards else index
        if loading.units[loading.offset[box] + line] and (
            detour(loading, cart, wave.point[line]) <= hand.trifle
        ):
            units = _units_to_pass(loading, box, other, line)
            if units and may_edit(loading):
                add_units(loading, other, line, units)
                add_units(loading, box, line, -units)
                if not excess_of(loading, box):
                    return


@inlined
def _units_to_pass(loading: Loading, box: int, other: int, line: int) -> int:
    there, units = loading.units[loading.offset[box] + line], 0
    least = excess_of(loading, box) + excess_of(loading, other)
    while units < there and excess_with(loading, box, line, -units):
        more = min(there, units + 1 + there // _STEPS)
        both = excess_with(loading, box, line, -more) + excess_with(loading, other, line, more)
        if both > least * (1 - 1e-9):
            break
        units, least = more, both
    return units
