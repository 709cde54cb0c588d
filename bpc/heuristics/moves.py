"""The trials of simulated annealing: orders move and swap between batches."""

import math

import numpy as np

from bpc.heuristics.footprints import WORDS, joint_size
from pricing.carts import Carts
from pricing.kernels.arrays import INFINITE, Floats, Ints
from pricing.kernels.bitsets import copy_words, toggle, unite
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length

END = -1  # of a batch's list of orders
_PRICE_REVIEW = 100  # moves between changes to the price of overload
_MOST_SAVED = 0.15  # of two tours; moves that would have to save more are not looked at


class Batching(Record):
    """Some batches are empty. Threads may share it, if each has batches of its own."""

    carts: Carts
    first: Ints  # by batch
    following: Ints  # by order
    batch_of: Ints
    load: Ints  # [batch, limit]
    length: Ints
    # Only where partners are chosen by footprint. All are by order.
    prints: Ints
    others: Ints  # the joint footprint of the rest of its batch
    size: Ints  # of its batch's footprint
    room: Ints  # in its batch without it, under the tightest limit


class Mover(Record):
    """One thread's part."""

    orders: Ints
    batches: Ints
    scan: int  # the most orders among which a partner is chosen, or zero to draw it blindly
    price: Floats  # one number: of an overload by a whole cart; infinite if there may be none
    best: Ints  # `batch_of` in the shortest plan without overload; empty if there may be none
    best_length: Ints  # one number
    random: Ints  # the generator's state
    moved: Ints  # the orders of the move on trial
    trial: Ints  # bit set; empty between trials


@kernel
def try_moves(
    oracle: CompiledOracle, plan: Batching, mover: Mover, moves: int, temperature: float
) -> None:
    total, overloaded = 0, 0
    for batch in mover.batches:
        total += plan.length[batch]
        overloaded += _excess(plan, mover, batch, 0) > 0
    for move in range(moves):
        if oracle.router.stop[0]:
            break
        if move % _PRICE_REVIEW == 0 and len(mover.best):
            price = mover.price[0] * (1.02 if overloaded else 0.94)
            highest = 1e3 * temperature * plan.carts.limits[0]
            mover.price[0] = min(max(price, 1e-3 * temperature), highest)
        source, target, count = _draw_move(plan, mover)
        if source == target:
            continue
        # Drawing the largest increase that is acceptable first gives the oracle a cutoff.
        allowed, change = 0.0, 0
        for batch in source, target:
            old, new = _excess(plan, mover, batch, 0), _excess(plan, mover, batch, count)
            allowed += mover.price[0] * (old - new) if old != new else 0.0
            change += int(new > 0) - int(old > 0)
        before = plan.length[source] + plan.length[target]
        if allowed < -before:
            continue
        allowed -= temperature * math.log((1 + _draw(mover, 1 << 30)) / (1 << 30))
        if allowed < -_MOST_SAVED * before:
            continue
        left, target_length, source_length = int(before + min(allowed, INFINITE / 4)) + 1, 0, 0
        for batch in target, source:
            length = _length_after(oracle, plan, mover, batch, count, left)
            target_length, source_length = source_length, length
            left -= length
            if left <= 0:
                break
        if left <= 0 or oracle.router.stop[0]:
            continue
        _make_move(plan, mover, source, target, count)
        plan.length[source], plan.length[target] = source_length, target_length
        total += source_length + target_length - before
        overloaded += change
        if overloaded == 0 and total < mover.best_length[0]:
            mover.best_length[0] = total
            copy_words(plan.batch_of, mover.best)


@inlined
def _draw_move(plan: Batching, mover: Mover) -> tuple[int, int, int]:
    """Two batches, and how many orders in `mover.moved` change from one to the other."""
    order, kind = mover.orders[_draw(mover, len(mover.orders))], _draw(mover, 8)
    source, mover.moved[0] = plan.batch_of[order], order
    if kind == 0:
        return source, mover.batches[_draw(mover, len(mover.batches))], 1
    place = _draw(mover, len(mover.orders))
    if kind < 5 and mover.scan:
        place = _likeliest_partner(plan, mover, order, place)
    mover.moved[1] = mover.orders[place]
    target, third = plan.batch_of[mover.moved[1]], plan.first[source]
    if kind < 5 or (third == order and plan.following[order] == END):
        return source, target, 2
    # A second order of the source batch goes along.
    third = plan.following[order] if plan.following[order] != END else third
    while kind > 5 and plan.following[third] not in (END, order) and _draw(mover, 4):
        third = plan.following[third]
    mover.moved[2] = third
    return source, target, 3


@inlined
def _likeliest_partner(plan: Batching, mover: Mover, order: int, start: int) -> int:
    """Of some orders from `start` on, the one whose swap shrinks the two footprints most."""
    loads, least, best = plan.carts.loads, INFINITE, start
    for place in range(start, min(len(mover.orders), start + 1 + _draw(mover, mover.scan))):
        other = mover.orders[place]
        growth = joint_size(plan.others[order], plan.prints[other]) - plan.size[other]
        growth += joint_size(plan.others[other], plan.prints[order])
        fits = (loads[other, 0] <= plan.room[order]) & (loads[order, 0] <= plan.room[other])
        if fits & (growth < least) & (plan.batch_of[other] != plan.batch_of[order]):
            least, best = growth, place
    return best


@inlined
def _excess(plan: Batching, mover: Mover, batch: int, count: int) -> float:
    """In whole carts, once so many of the moved orders have left or joined the batch."""
    excess = 0.0
    for limit in range(len(plan.carts.limits)):
        over = plan.load[batch, limit] - plan.carts.limits[limit]
        for index in range(count):
            load = plan.carts.loads[mover.moved[index], limit]
            over += -load if plan.batch_of[mover.moved[index]] == batch else load
        if over > 0:
            excess += over / plan.carts.limits[limit]
    return excess


@inlined
def _length_after(
    oracle: CompiledOracle, plan: Batching, mover: Mover, batch: int, count: int, cutoff: int
) -> int:
    spots, fixed, trial = oracle.router.spots, oracle.router.demand.fixed, mover.trial
    for word in range(len(spots)):
        spots[word] = 0
    orders, order = 0, plan.first[batch]
    for index in range(count):
        toggle(trial, mover.moved[index])
        if plan.batch_of[mover.moved[index]] != batch:
            unite(spots, fixed[mover.moved[index]], spots)
            orders += 1
    while order != END:
        toggle(trial, order)
        if trial[order >> 6] >> (order & 63) & 1:
            unite(spots, fixed[order], spots)
            orders += 1
        order = plan.following[order]
    length = loaded_length(oracle, trial, 0, cutoff) if orders else 0
    for index in range(count):
        trial[mover.moved[index] >> 6] = 0
    order = plan.first[batch]
    while order != END:
        trial[order >> 6], order = 0, plan.following[order]
    return length


@routine
def _make_move(plan: Batching, mover: Mover, source: int, target: int, count: int) -> None:
    for order in mover.moved[:count]:
        old = plan.batch_of[order]
        new, previous = source + target - old, plan.first[old]
        if previous == order:
            plan.first[old] = plan.following[order]
        else:
            while plan.following[previous] != order:
                previous = plan.following[previous]
            plan.following[previous] = plan.following[order]
        plan.following[order], plan.first[new], plan.batch_of[order] = plan.first[new], order, new
        for limit in range(len(plan.carts.limits)):
            plan.load[old, limit] -= plan.carts.loads[order, limit]
            plan.load[new, limit] += plan.carts.loads[order, limit]
    if mover.scan:
        _update_prints(plan, source)
        _update_prints(plan, target)


@kernel
def update_prints(plan: Batching) -> None:
    for batch in range(len(plan.first) if len(plan.prints) else 0):
        _update_prints(plan, batch)


@routine
def _update_prints(plan: Batching, batch: int) -> None:
    for word in range(WORDS):
        once, twice, order = 0, 0, plan.first[batch]
        while order != END:
            twice |= once & plan.prints[order, word]
            once |= plan.prints[order, word]
            order = plan.following[order]
        order = plan.first[batch]
        while order != END:
            plan.others[order, word] = twice | once & ~plan.prints[order, word]
            order = plan.following[order]
    order, spare = plan.first[batch], plan.carts.limits[0] - plan.load[batch, 0]
    while order != END:
        plan.size[order] = joint_size(plan.others[order], plan.prints[order])
        plan.room[order] = spare + plan.carts.loads[order, 0]
        order = plan.following[order]


@inlined
def _draw(mover: Mover, below: int) -> int:
    """A random number from a linear congruential generator, the same on every platform."""
    state = np.uint64(mover.random[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    mover.random[0] = np.int64(state)
    return int(np.int64(state >> np.uint64(32)) * below >> 32)
