"""The units that a trial has taken out of their boxes, and the chance that guides it."""

import numpy as np

from bpc.heuristics.packing.loading import (
    BOXES,
    CART,
    LINES,
    NONE,
    Loading,
    add_units,
    box_on,
    may_edit,
    take_off,
)
from pricing.kernels.arrays import Floats, Ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

HELD, RANDOM = range(2)  # entries of `Hand.counts`


class Hand(Record):
    loading: Loading
    held: Ints  # rows of a line and its units
    counts: Ints
    prices: Floats  # by order: the fine for overfilling one of its boxes by a whole box
    trifle: int  # a detour worth making for a box that is too full


@inlined
def draw(hand: Hand, below: int) -> int:
    state = np.uint64(hand.counts[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1)
    hand.counts[RANDOM] = np.int64(state)
    return int(np.int64(state >> np.uint64(32)) * below >> 32)


@inlined
def chance(hand: Hand) -> float:
    """Above 0, and at most 1."""
    return (1 + draw(hand, 1 << 30)) / (1 << 30)


@routine
def take_from_box(hand: Hand, box: int, first: int, last: int) -> None:
    """Its units at these points and between. A box that this empties leaves its cart."""
    loading = hand.loading
    firsts, offset = loading.wave.first_line[loading.order_of[box]], loading.offset[box]
    for line in range(firsts[first], firsts[last + 1]):
        units = loading.units[offset + line]
        if units and may_edit(loading):
            add_units(loading, box, line, -units)
            hand.held[hand.counts[HELD], 0], hand.held[hand.counts[HELD], 1] = line, units
            hand.counts[HELD] += 1
    if not loading.boxes[box, LINES]:
        take_off(loading, box)


@routine
def take_from_cart(hand: Hand, cart: int, first: int, last: int) -> None:
    for slot in range(hand.loading.carts[cart, BOXES] - 1, -1, -1):
        take_from_box(hand, box_on(hand.loading, cart, slot), first, last)


@inlined
def empty_box(hand: Hand, box: int) -> bool:
    """It fails where the trial has no room to note that."""
    take_from_box(hand, box, 1, len(hand.loading.wave.ways) - 2)
    return bool(hand.loading.boxes[box, CART] == NONE)
