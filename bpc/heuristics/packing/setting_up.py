"""Lays out the arrays of the annealing, with a given plan in them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bpc.heuristics.packing.annealing import SHORTEST, TOTAL, Annealing
from bpc.heuristics.packing.hand import Hand
from bpc.heuristics.packing.loading import (
    CART,
    LENGTH,
    NONE,
    Loading,
    add_units,
    end_trial,
    put_on,
)
from bpc.heuristics.packing.stops import STOPS
from bpc.heuristics.packing.wave import Wave
from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import pack
from pricing.kernels.compilation import kernel

_TRIFLE = 0.005  # of a tour's length
_LEAST_EDITS = 4096


class Box(NamedTuple):
    order: int
    units: dict[int, int]  # by line


Carts = Sequence[Sequence[Box]]


def build_annealing(wave: Wave, carts: Carts, most: Ints, seed: int, stop: Ints) -> Annealing:
    """`most` has the most boxes of each order."""
    loading = _empty_loading(wave, carts, most)
    unused, rows = loading.first_box.tolist(), []
    for cart, boxes in enumerate(carts):
        for order, units in boxes:
            rows += [(unused[order], cart, *each) for each in units.items()]
            unused[order] += 1
    _fill(loading, np.array(rows, np.int64))
    counts = ints(5)
    counts[TOTAL] = counts[SHORTEST] = loading.carts[:, LENGTH].sum()
    tour = max(1.0, int(counts[TOTAL]) / len(carts))
    random = np.random.default_rng(seed).integers(1 << 62)
    hand = Hand(
        loading,
        ints(*loading.edited_units.shape),
        np.array([0, random], np.int64),
        np.zeros(len(most)),
        int(_TRIFLE * tour),
    )
    best = loading.units.copy(), loading.boxes[:, CART].copy()
    return Annealing(hand, counts, *best, tour, stop)


def best_carts(annealing: Annealing) -> Carts:
    loading, carts = annealing.hand.loading, dict[int, list[Box]]()
    for box in np.flatnonzero(annealing.best_carts != NONE).tolist():
        order = int(loading.order_of[box])
        lines = np.arange(*loading.wave.first_line[order, [0, -1]])
        units = annealing.best_units[loading.offset[box] + lines]
        held = dict(zip(lines[units > 0].tolist(), units[units > 0].tolist(), strict=True))
        carts.setdefault(annealing.best_carts[box], []).append(Box(order, held))
    return [*carts.values()]


def _empty_loading(wave: Wave, carts: Carts, most: Ints) -> Loading:
    used = np.bincount([box.order for boxes in carts for box in boxes])
    counts = np.minimum(most, used + used // 4 + 2)  # more spare boxes would only slow the search
    order_of = np.repeat(np.arange(len(counts)), counts)
    first_line, end_line = wave.first_line[order_of, 0], wave.first_line[order_of, -1]
    ends = np.cumsum(end_line - first_line)
    (ends_only,) = pack([[0, len(wave.ways) - 1]], len(wave.ways))
    slots, words = min(len(order_of), wave.boxes_on_cart), len(ends_only)
    box_rows = ints(len(order_of), STOPS + words)
    cart_rows = ints(max(len(carts), len(order_of) // slots) + 3, STOPS + words + slots)
    box_rows[:, CART] = NONE
    box_rows[:, STOPS:] = cart_rows[:, STOPS : STOPS + words] = ends_only
    return Loading(
        wave=wave,
        first_box=np.append(0, np.cumsum(counts)),
        order_of=order_of,
        offset=ends - end_line,
        units=ints(ends[-1]),
        boxes=box_rows,
        carts=cart_rows,
        words=words,
        kept_boxes=box_rows.copy(),
        kept_carts=cart_rows.copy(),
        edited_boxes=ints(len(box_rows)),
        edited_carts=ints(len(cart_rows)),
        edited_units=ints(_LEAST_EDITS + 4 * (end_line - first_line).max(), 2),
        counts=ints(5),
    )


@kernel
def _fill(loading: Loading, rows: Ints) -> None:
    for index in range(len(rows)):
        box, cart, line, units = rows[index, 0], rows[index, 1], rows[index, 2], rows[index, 3]
        if loading.boxes[box, CART] == NONE:
            put_on(loading, box, cart)
        add_units(loading, box, line, units)
        end_trial(loading, True)
