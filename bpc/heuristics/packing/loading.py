"""Which units lie in which box, and which boxes ride on which cart; and how a trial edits that.

A trial changes rows of boxes and carts, and then keeps all of its changes or none.
"""

from bpc.heuristics.packing.stops import STOPS, stop_after, stop_before, stops_at, toggle_stop
from bpc.heuristics.packing.wave import Wave
from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

NONE = -1
# Columns of a box's row and of a cart's row. The set of its stops follows in both.
WEIGHT, VOLUME, CART, LINES = range(4)
LENGTH, BOXES = range(2)
EDITED = 4
# Entries of `Loading.counts`.
EDITED_BOXES, EDITED_CARTS, EDITED_UNITS, RISE, WORK = range(5)


class Loading(Record):
    """A box that is on no cart is spare. Each row has stops at the start and at the finish."""

    wave: Wave
    first_box: Ints  # by order
    order_of: Ints  # by box
    offset: Ints  # by box: it holds `units[offset + line]`
    units: Ints
    boxes: Ints
    carts: Ints  # the row ends with the cart's boxes
    words: int  # in a set of stops
    kept_boxes: Ints  # as before the trial
    kept_carts: Ints
    edited_boxes: Ints
    edited_carts: Ints
    edited_units: Ints  # rows of an index and what was there
    counts: Ints


@inlined
def box_on(loading: Loading, cart: int, slot: int) -> int:
    return int(loading.carts[cart, STOPS + loading.words + slot])


@inlined
def has_room(loading: Loading, cart: int) -> bool:
    return bool(loading.carts[cart, BOXES] < loading.wave.boxes_on_cart)


@inlined
def _way_by(loading: Loading, cart: int, point: int) -> int:
    row, ways = loading.carts[cart], loading.wave.ways
    before, after = stop_before(row, point), stop_after(row, point)
    return int(ways[before, point] + ways[point, after] - ways[before, after])


@inlined
def detour(loading: Loading, cart: int, point: int) -> int:
    """What a stop there would add to the cart's tour."""
    return 0 if stops_at(loading.carts[cart], point) else _way_by(loading, cart, point)


@inlined
def excess(wave: Wave, weight: int, volume: int) -> float:
    """Of a box with that load, in boxes."""
    too_heavy, too_big = max(0, weight - wave.max_weight), max(0, volume - wave.max_volume)
    return too_heavy * wave.per_weight + too_big * wave.per_volume


@inlined
def excess_of(loading: Loading, box: int) -> float:
    return excess(loading.wave, loading.boxes[box, WEIGHT], loading.boxes[box, VOLUME])


@inlined
def excess_before(loading: Loading, box: int) -> float:
    """Before the trial."""
    return excess(loading.wave, loading.kept_boxes[box, WEIGHT], loading.kept_boxes[box, VOLUME])


@inlined
def excess_with(loading: Loading, box: int, line: int, units: int) -> float:
    wave, row = loading.wave, loading.boxes[box]
    weight, volume = units * wave.weight[line], units * wave.volume[line]
    return excess(wave, row[WEIGHT] + weight, row[VOLUME] + volume)


@inlined
def _edit_box(loading: Loading, box: int) -> None:
    if not loading.boxes[box, EDITED]:
        loading.boxes[box, EDITED] = 1
        loading.edited_boxes[loading.counts[EDITED_BOXES]] = box
        loading.counts[EDITED_BOXES] += 1


@inlined
def _edit_cart(loading: Loading, cart: int) -> None:
    if not loading.carts[cart, EDITED]:
        loading.carts[cart, EDITED] = 1
        loading.edited_carts[loading.counts[EDITED_CARTS]] = cart
        loading.counts[EDITED_CARTS] += 1


@inlined
def may_edit(loading: Loading) -> bool:
    """Whether the trial can still note two calls of `add_units`."""
    return bool(loading.counts[EDITED_UNITS] + 2 <= len(loading.edited_units))


@routine
def add_units(loading: Loading, box: int, line: int, units: int) -> None:
    """To a box that is on a cart. A negative number takes them out."""
    wave, row, index = loading.wave, loading.boxes[box], loading.offset[box] + line
    _edit_box(loading, box)
    before, edits = loading.units[index], loading.counts[EDITED_UNITS]
    loading.edited_units[edits, 0], loading.edited_units[edits, 1] = index, before
    loading.counts[EDITED_UNITS] = edits + 1
    loading.units[index] = before + units
    row[WEIGHT] += units * wave.weight[line]
    row[VOLUME] += units * wave.volume[line]
    point = wave.point[line]
    if not before:
        row[LINES] += 1
        if not stops_at(row, point):
            toggle_stop(row, point)
            if not stops_at(loading.carts[row[CART]], point):
                _change_tour(loading, row[CART], point, 1)
    elif not before + units:
        row[LINES] -= 1
        firsts = wave.first_line[loading.order_of[box]]
        for other in range(firsts[point], firsts[point + 1]):
            if loading.units[loading.offset[box] + other]:
                return
        toggle_stop(row, point)
        for slot in range(loading.carts[row[CART], BOXES]):
            if stops_at(loading.boxes[box_on(loading, row[CART], slot)], point):
                return
        _change_tour(loading, row[CART], point, -1)


@inlined
def _change_tour(loading: Loading, cart: int, point: int, sign: int) -> None:
    _edit_cart(loading, cart)
    toggle_stop(loading.carts[cart], point)
    rise = sign * _way_by(loading, cart, point)
    loading.carts[cart, LENGTH] += rise
    loading.counts[RISE] += rise


@routine
def put_on(loading: Loading, box: int, cart: int) -> None:
    """A spare box, on a cart with room."""
    _edit_box(loading, box)
    _edit_cart(loading, cart)
    loading.boxes[box, CART] = cart
    loading.carts[cart, STOPS + loading.words + loading.carts[cart, BOXES]] = box
    loading.carts[cart, BOXES] += 1


@routine
def take_off(loading: Loading, box: int) -> None:
    """An empty box."""
    cart, slot = loading.boxes[box, CART], 0
    _edit_box(loading, box)
    _edit_cart(loading, cart)
    while box_on(loading, cart, slot) != box:
        slot += 1
    loading.boxes[box, CART] = NONE
    loading.carts[cart, BOXES] -= 1
    last = box_on(loading, cart, loading.carts[cart, BOXES])
    loading.carts[cart, STOPS + loading.words + slot] = last


@routine
def end_trial(loading: Loading, keep: bool) -> None:
    counts = loading.counts
    _settle(loading.boxes, loading.kept_boxes, loading.edited_boxes[: counts[EDITED_BOXES]], keep)
    _settle(loading.carts, loading.kept_carts, loading.edited_carts[: counts[EDITED_CARTS]], keep)
    if not keep:
        for edit in range(counts[EDITED_UNITS] - 1, -1, -1):
            loading.units[loading.edited_units[edit, 0]] = loading.edited_units[edit, 1]
    counts[WORK] += 10 + 3 * counts[EDITED_UNITS]
    counts[EDITED_BOXES] = counts[EDITED_CARTS] = counts[EDITED_UNITS] = counts[RISE] = 0


@inlined
def _settle(rows: Ints, kept: Ints, edited: Ints, keep: bool) -> None:
    for index in edited:
        rows[index, EDITED] = 0
        if keep:
            copy_words(rows[index], kept[index])
        else:
            copy_words(kept[index], rows[index])
