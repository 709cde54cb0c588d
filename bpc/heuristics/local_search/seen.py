"""The carts that annealing has met, each with its shortest length, to be recombined later."""

import numpy as np

from bpc.heuristics.batching import END, Batching, fits
from pricing.kernels.arrays import Indices, Ints, ints
from pricing.kernels.bitsets import toggle, word_count
from pricing.kernels.compilation import routine
from pricing.kernels.records import Record

KEY, LENGTH, PLAN, ORDERS = range(4)  # columns of `Seen.table`; the bit set begins at the last
_WAYS = 2


class Seen(Record):
    """A hash table. Of two carts that want one row, that from the shorter plan stays."""

    key_of: Ints  # by order: random, and a cart's key combines those of its orders
    table: Ints
    stops: Indices  # by row: the points of its tour, as far as they fit, then zeros


def build_seen(orders: int, rows: int, stops: int) -> Seen:
    """`rows` is a power of two, or zero."""
    keys = np.random.default_rng(0).integers(1, 1 << 62, orders)
    return Seen(keys, ints(rows, ORDERS + word_count(orders)), np.zeros((rows, stops), np.int32))


def rows_for(seen: Seen, key: int) -> range:
    first = key & (len(seen.table) - _WAYS)
    return range(first, first + _WAYS * bool(len(seen.table)))


@routine
def note(seen: Seen, plan: Batching, cart: int, total: int) -> int:
    """The cart's row if it is new or shorter than before, or END. `total` is its plan's length."""
    table, key, order = seen.table, 0, plan.first[cart]
    if len(table) == 0 or order == END or not fits(plan, cart, END, END):
        return END
    while order != END:
        key, order = key ^ seen.key_of[order], plan.following[order]
    worst = first = key & (len(table) - _WAYS)
    for row in range(first, first + _WAYS):
        if table[row, KEY] == key:
            is_shorter = plan.length[cart] < table[row, LENGTH]
            table[row, LENGTH] = min(table[row, LENGTH], plan.length[cart])
            table[row, PLAN] = min(table[row, PLAN], total)
            return row if is_shorter else END
        if table[row, KEY] == 0 or (table[worst, KEY] and table[row, PLAN] > table[worst, PLAN]):
            worst = row
    if table[worst, KEY] and total > table[worst, PLAN]:
        return END
    entry, order = table[worst], plan.first[cart]
    entry[KEY], entry[LENGTH], entry[PLAN] = key, plan.length[cart], total
    for word in range(ORDERS, len(entry)):
        entry[word] = 0
    while order != END:
        toggle(entry, 64 * ORDERS + order)
        order = plan.following[order]
    return int(worst)
