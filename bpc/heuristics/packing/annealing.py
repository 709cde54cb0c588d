"""Simulated annealing on packing and batching at once.

Boxes may be overfilled on the way, at a price that adapts for each order. Without that, nearly full
boxes would leave almost no move.
"""

import math

from bpc.heuristics.packing.choices import next_overfull, some_box, some_stop
from bpc.heuristics.packing.hand import HELD, Hand, chance
from bpc.heuristics.packing.loading import (
    CART,
    EDITED_BOXES,
    LINES,
    NONE,
    RISE,
    WORK,
    end_trial,
    excess_before,
    excess_of,
    take_off,
)
from bpc.heuristics.packing.moves import give_up_stretch, open_box, repack_stretch, swap_boxes
from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record

# Entries of `Annealing.counts`.
TOTAL, OVERFULL, SHORTEST, _TRIALS, _COPIED = range(5)
_GIVING_UP, _SWAPPING, _REPACKING = 0.5, 0.28, 0.1  # shares of the trials; the rest open a box
_LEAST_PRICE, MOST_PRICE = 0.05, 1e15  # as shares of a tour
_TRIALS_PER_BOX = 5  # between two reviews of the prices
_COPIES_PER_WORK = 8  # words; a large plan improves too often to be copied each time


class Annealing(Record):
    hand: Hand
    counts: Ints
    best_units: Ints  # of the shortest plan in which no box is too full
    best_carts: Ints  # by box
    tour: float  # a usual length, which prices and temperatures are shares of
    stop: Ints  # the deadline's flag


@kernel
def anneal(
    annealing: Annealing, work: int, temperature: float, rise: float, fall: float, focus: float
) -> None:
    """At each review, an order's price grows by the share `rise` if it overfills a box.

    Otherwise it shrinks by `fall`. A share `focus` of the trials starts from an overfull box.
    """
    hand, loading, counts = annealing.hand, annealing.hand.loading, annealing.counts
    end = loading.counts[WORK] + work
    while loading.counts[WORK] < end and not annealing.stop[0]:
        tolerated = -temperature * math.log(chance(hand))
        is_kept = _try_move(annealing, tolerated, focus) and _accept(annealing, tolerated)
        end_trial(loading, is_kept)
        if counts[TOTAL] < counts[SHORTEST] and not counts[OVERFULL]:
            _keep_best(annealing)
        counts[_TRIALS] += 1
        if counts[_TRIALS] == _TRIALS_PER_BOX * len(loading.boxes):
            counts[_TRIALS] = 0
            _review_prices(annealing, rise, fall)


@inlined
def _try_move(annealing: Annealing, tolerated: float, focus: float) -> bool:
    hand = annealing.hand
    hand.counts[HELD], box = 0, some_box(hand)
    if annealing.counts[OVERFULL] and chance(hand) < focus:
        box = next_overfull(hand.loading, box)
    point, kind = some_stop(hand, box), chance(hand)
    if kind < _GIVING_UP:
        return give_up_stretch(hand, box, point, tolerated)
    if kind < _GIVING_UP + _SWAPPING:
        return swap_boxes(hand, box, point, tolerated)
    if kind < _GIVING_UP + _SWAPPING + _REPACKING:
        return repack_stretch(hand, box, point, tolerated)
    return open_box(hand, box, point, tolerated)


@inlined
def _accept(annealing: Annealing, tolerated: float) -> bool:
    loading, fines, overfull = annealing.hand.loading, 0.0, 0
    edited = loading.edited_boxes[: loading.counts[EDITED_BOXES]]
    for box in edited:
        now, before = excess_of(loading, box), excess_before(loading, box)
        fines += annealing.hand.prices[loading.order_of[box]] * (now - before)
        overfull += int(now > 0) - int(before > 0)
    if loading.counts[RISE] + fines > tolerated:
        return False
    for box in edited:
        if loading.boxes[box, CART] != NONE and not loading.boxes[box, LINES]:
            take_off(loading, box)
    annealing.counts[TOTAL] += loading.counts[RISE]
    annealing.counts[OVERFULL] += overfull
    return True


@inlined
def _keep_best(annealing: Annealing) -> None:
    loading, counts = annealing.hand.loading, annealing.counts
    if counts[_COPIED] <= _COPIES_PER_WORK * loading.counts[WORK]:
        counts[SHORTEST] = counts[TOTAL]
        counts[_COPIED] += len(loading.units)
        copy_words(loading.units, annealing.best_units)
        for box in range(len(loading.boxes)):
            annealing.best_carts[box] = loading.boxes[box, CART]


@inlined
def _review_prices(annealing: Annealing, rise: float, fall: float) -> None:
    loading, prices = annealing.hand.loading, annealing.hand.prices
    for order in range(len(prices)):
        factor = 1 - fall
        for box in range(loading.first_box[order], loading.first_box[order + 1]):
            factor = 1 + rise if excess_of(loading, box) else factor
        share = factor * prices[order] / annealing.tour
        prices[order] = annealing.tour * min(max(share, _LEAST_PRICE), MOST_PRICE)
