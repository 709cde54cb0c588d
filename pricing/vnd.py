"""Heuristic pricing by variable neighbourhood descent: add an order, drop one, or swap two."""

from random import Random

import numpy as np

from pricing.carts import has_room, take_room
from pricing.finds import END, START, Finds, build_finds, keep
from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.atomics import exchange_if, publish, read
from pricing.kernels.bitsets import copy_words, intersect, pack, unite, unpack
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length, work_of
from pricing.problem import PricingProblem, PricingResult
from pricing.routing.measure import load_fixed_spots
from pricing.search.items import (
    Items,
    build_items,
    gain_of,
    load_profit,
    shift_loads,
    with_own_loads,
)

_MOST_STARTS = 20
_FINDS_PER_START = 8
_MOST_BATCHES = 100
_MOST_WORK = 10_000_000  # on hard tours; twice that while it finds nothing
_NO_ITEM = -1


class Descent:
    """Descends from some of the batches that the master's solution uses."""

    name = "vnd"
    prices_stock = True

    def price(self, problem: PricingProblem) -> PricingResult:
        oracle, items = problem.oracle, build_items(problem)
        # A sample that changes with the LP finds nearly as much as all of them.
        support = problem.support
        sample = Random(hash(tuple(map(tuple, support)))).sample(
            support, min(len(support), _MOST_STARTS)
        )
        starts = pack([batch for batch in sample if problem.allows(batch)], oracle.order_count)
        claimed = ints(len(starts) + 1)  # the last entry says that a thread is idle

        def descend(thread: int) -> tuple[Ints, Floats]:
            words, spots = starts.shape[1], items.spots.shape[1]
            finds = build_finds(_FINDS_PER_START * len(starts), _FINDS_PER_START, words)
            held, room = ints(oracle.order_count + 1), ints(len(items.room))
            scratch = _Scratch(ints(words), ints(words), ints(spots), held, room)
            improving = -problem.tolerance / oracle.unit
            _descend(
                oracle.compiled(thread),
                with_own_loads(items),
                starts,
                claimed,
                scratch,
                improving,
                finds,
            )
            return finds.batches[: finds.counts[END]], finds.reduced[: finds.counts[END]]

        batches, reduced = map(np.concatenate, zip(*oracle.on_each_thread(descend), strict=True))
        best = unpack(batches[np.argsort(reduced, kind="stable")])
        return PricingResult(list(dict.fromkeys(best))[:_MOST_BATCHES])


class _Scratch(Record):
    base: Ints  # the current batch without the dropped item
    trial: Ints
    base_spots: Ints
    held: Ints  # the current batch's items
    room: Ints  # that the base leaves, by further limit


@kernel
def _descend(
    oracle: CompiledOracle,
    items: Items,
    starts: Ints,
    claimed: Ints,
    scratch: _Scratch,
    improving: float,
    finds: Finds,
) -> None:
    last_work = work_of(oracle, 0) + _MOST_WORK
    for start in range(len(starts)):
        if work_of(oracle, 0) > last_work + _MOST_WORK * (finds.counts[END] == 0):
            break
        if exchange_if(claimed, start, 0, 1):
            continue  # another thread has it
        batch = starts[start]
        finds.counts[START], threshold = finds.counts[END], improving
        best = np.inf
        while not oracle.query.stop[0] and work_of(oracle, 0) < last_work + _MOST_WORK:
            size = 0
            for item in items.names:
                if intersect(items.orders[item], batch):
                    size += 1
                    scratch.held[size] = item
            scratch.held[0] = dropped = added = _NO_ITEM
            for place in range(size + 1):
                profit, spare = _load_base(items, scratch, size, place)
                load_fixed_spots(oracle.query, scratch.base)
                copy_words(oracle.query.spots, scratch.base_spots)
                floor = 0
                for index in range(-1 if size > 1 or place == 0 else 0, len(items.names)):
                    item, gain = _NO_ITEM, load_profit(items, spare)
                    copy_words(scratch.base, scratch.trial)
                    if index >= 0:
                        item = items.names[index]
                        if (
                            items.weight[item] > spare
                            or not has_room(scratch.room, items.load[item])
                            or intersect(items.orders[item], batch)
                            or intersect(items.apart[item], scratch.base)
                        ):
                            continue
                        gain = gain_of(items, item) + load_profit(items, spare - items.weight[item])
                        if floor - profit - gain >= best:
                            continue
                        unite(scratch.base, items.orders[item], scratch.trial)
                        unite(scratch.base_spots, items.spots[item], oracle.query.spots)
                    length = 0
                    if not items.free_tours:
                        cutoff = int(min(best + profit + gain, INFINITE / 2)) + 1
                        length = loaded_length(oracle, scratch.trial, floor, cutoff)
                    floor = floor if index >= 0 else length
                    reduced = length - profit - gain
                    if reduced < best - 1e-9:
                        best, dropped, added = reduced, scratch.held[place], item
                        if reduced < threshold:
                            threshold = keep(finds, scratch.trial, length, reduced, threshold)
                for other in range(1, size + 1):
                    shift_loads(items, scratch.held[other], -1 * (other != place))
            has_found = finds.counts[END] > finds.counts[START]
            if dropped == added or (has_found and read(claimed, len(starts))):
                break
            for item in (dropped, added):
                for word in range(len(batch) if item != _NO_ITEM else 0):
                    batch[word] ^= items.orders[item, word]
    publish(claimed, len(starts), 1)


@inlined
def _load_base(items: Items, scratch: _Scratch, size: int, place: int) -> tuple[float, int]:
    """Load the held items but the one at `place`. Returns their profit and the spare capacity."""
    profit, spare = items.batch_profit, items.capacity
    for word in range(len(scratch.base)):
        scratch.base[word] = 0
    copy_words(items.room, scratch.room)
    for other in range(1, size + 1):
        if other != place:
            item = scratch.held[other]
            profit += gain_of(items, item)
            spare -= items.weight[item]
            take_room(scratch.room, items.load[item], scratch.room)
            shift_loads(items, item, 1)
            unite(scratch.base, items.orders[item], scratch.base)
    return profit, spare
