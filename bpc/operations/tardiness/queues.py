"""Each picker's queue of batches as linked lists, and the kernels that edit them.

A batch lives in a slot. The first slots hold no orders: they head the pickers' queues.
"""

from bpc.heuristics.batching import END, Batching, fits, move_order
from bpc.heuristics.trial import length_after
from pricing.kernels.arrays import INFINITE, Floats, Ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle

ANYONE = -1
UNKNOWN = -1


class Queues(Record):
    pickers: int
    setup_time: float
    pace: float  # minutes for one unit of the grid
    is_monotone: bool
    plan: Batching  # its carts are the slots
    trial: Ints
    # By order.
    due: Floats
    picking: Floats  # minutes
    alone: Ints  # the length of its own tour
    home: Ints  # the picker that it must stay with, or ANYONE
    touched: Ints  # set when its batch gains or loses an order
    without: Ints  # the length of its batch's tour without it, or UNKNOWN
    # By slot.
    size: Ints
    before: Ints
    after: Ints
    picker: Ints
    rank: Ints
    minutes: Floats
    end: Floats
    late: Floats  # in a head, the sum over its queue
    work: Floats  # of heads only: when the queue is done
    soonest: Floats
    latest: Floats
    due_sum: Floats
    totals: Floats  # tardiness and work


@inlined
def late_at(queues: Queues, slot: int, end: float) -> float:
    """The tardiness of the batch's orders if it ends then."""
    late = 0.0
    if end >= queues.latest[slot]:
        late = max(0.0, queues.size[slot] * end - queues.due_sum[slot])
    elif end > queues.soonest[slot]:
        order = queues.plan.first[slot]
        while order != END:
            late += max(0.0, end - queues.due[order])
            order = queues.plan.following[order]
    return late


@routine
def ripple(queues: Queues, slot: int, stop: int, delay: float) -> float:
    """The tardiness added by delaying the batches from `slot` up to but without `stop`."""
    added = 0.0
    while slot != stop:
        added += late_at(queues, slot, queues.end[slot] + delay) - queues.late[slot]
        slot = queues.after[slot]
    return added


@inlined
def may_take(queues: Queues, picker: int, order: int) -> bool:
    return bool(queues.home[order] == ANYONE or queues.home[order] == picker)


@routine
def length(oracle: CompiledOracle, queues: Queues, slot: int, leaving: int, joining: int) -> int:
    """Of the batch's tour after a change. Either order may be END."""
    return length_after(oracle, queues.trial, queues.plan, slot, leaving, joining, INFINITE)


@routine
def retime(queues: Queues, picker: int) -> None:
    clock, late, rank, slot = 0.0, 0.0, 0, queues.after[picker]
    while slot != END:
        clock, rank = clock + queues.minutes[slot], rank + 1
        queues.end[slot], queues.rank[slot] = clock, rank
        queues.late[slot] = late_at(queues, slot, clock)
        late += queues.late[slot]
        slot = queues.after[slot]
    queues.late[picker], queues.work[picker] = late, clock
    queues.totals[0] = queues.totals[1] = 0.0
    for head in range(queues.pickers):
        queues.totals[0] += queues.late[head]
        queues.totals[1] += queues.work[head]


@routine
def unlink(queues: Queues, slot: int) -> None:
    before, after = queues.before[slot], queues.after[slot]
    queues.after[before] = after
    if after != END:
        queues.before[after] = before
    retime(queues, queues.picker[slot])


@routine
def link(queues: Queues, slot: int, before: int) -> None:
    after = queues.after[before]
    queues.before[slot], queues.after[slot], queues.after[before] = before, after, slot
    if after != END:
        queues.before[after] = slot
    queues.picker[slot] = queues.picker[before]
    retime(queues, queues.picker[slot])


@routine
def refit(queues: Queues, slot: int, leaving: int, joining: int, units: int) -> None:
    """Change a batch's orders; its tour is then `units` long. The caller retimes the queue."""
    if leaving != END:
        move_order(queues.plan, leaving, END)
    if joining != END:
        move_order(queues.plan, joining, slot)
    kept, queues.plan.length[slot], queues.size[slot] = queues.plan.first[slot], units, 0
    queues.minutes[slot], queues.due_sum[slot] = queues.setup_time + units * queues.pace, 0.0
    queues.soonest[slot], queues.latest[slot] = INFINITE, -INFINITE
    while kept != END:
        queues.without[kept], queues.touched[kept] = UNKNOWN, 1
        queues.size[slot] += 1
        queues.minutes[slot] += queues.picking[kept]
        queues.due_sum[slot] += queues.due[kept]
        queues.soonest[slot] = min(queues.soonest[slot], queues.due[kept])
        queues.latest[slot] = max(queues.latest[slot], queues.due[kept])
        kept = queues.plan.following[kept]


@routine
def open_batch(queues: Queues, order: int) -> int:
    """A batch of this one order, in no queue yet."""
    slot = queues.pickers
    while queues.size[slot]:
        slot += 1
    refit(queues, slot, END, order, queues.alone[order])
    return slot


@kernel
def take_out(oracle: CompiledOracle, queues: Queues, order: int) -> None:
    slot = queues.plan.cart_of[order]
    refit(queues, slot, order, END, length(oracle, queues, slot, order, END))
    if queues.size[slot]:
        retime(queues, queues.picker[slot])
    else:
        unlink(queues, slot)


@kernel
def put_at(oracle: CompiledOracle, queues: Queues, order: int, slot: int, joins: bool) -> int:
    """Into that batch if it `joins` and fits, or else into a new one after it. Returns which."""
    if joins and slot >= queues.pickers and fits(queues.plan, slot, order, END):
        refit(queues, slot, END, order, length(oracle, queues, slot, END, order))
        retime(queues, queues.picker[slot])
        return slot
    opened = open_batch(queues, order)
    link(queues, opened, slot)
    return opened
