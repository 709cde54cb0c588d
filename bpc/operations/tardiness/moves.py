"""Kernels that find the best move of one order or batch, and make it."""

from bpc.heuristics.batching import END, fits
from bpc.operations.tardiness.queues import (
    UNKNOWN,
    Queues,
    late_at,
    length,
    link,
    may_take,
    open_batch,
    refit,
    retime,
    ripple,
    unlink,
)
from pricing.kernels.arrays import Flags
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.lengths.oracle_kernels import CompiledOracle

WORK_WEIGHT = 1e-5
"""What a minute of work counts against one of tardiness: enough to break ties."""
NOISE = 1e-9
_NEVER = 1e300


@kernel
def put_best(oracle: CompiledOracle, queues: Queues, order: int, may_join: bool) -> None:
    """Give an order that is in no batch the best place: in a batch, or in a new one anywhere."""
    opened = open_batch(queues, order)
    gap, least = _best_gap(queues, opened)
    best, best_units = END, 0
    for picker in range(queues.pickers):
        slot = queues.after[picker] if may_join and may_take(queues, picker, order) else END
        while slot != END and not oracle.query.stop[0]:
            floor = _floor(queues, queues.plan.length[slot], order)
            if fits(queues.plan, slot, order, END) and _joining(queues, slot, order, floor) < least:
                units = length(oracle, queues, slot, END, order)
                cost = _joining(queues, slot, order, units)
                if cost < least:
                    best, best_units, least = slot, units, cost
            slot = queues.after[slot]
    if best == END:
        link(queues, opened, gap)
    else:
        refit(queues, opened, order, END, 0)
        refit(queues, best, END, order, best_units)
        retime(queues, queues.picker[best])


@kernel
def swap_order(oracle: CompiledOracle, queues: Queues, order: int) -> None:
    """With the order of another batch that gains most, if any does."""
    here = queues.plan.cart_of[order]
    best, best_here, best_there, least = END, 0, 0, -NOISE
    for other in range(len(queues.due)):
        there = queues.plan.cart_of[other]
        if there == here or oracle.query.stop[0]:
            continue
        if not (fits(queues.plan, here, other, order) and fits(queues.plan, there, order, other)):
            continue
        if not may_take(queues, queues.picker[there], order):
            continue
        # Most swaps fail even on lower bounds, which spares their tours.
        units_here = _floor(queues, _without(oracle, queues, order), other)
        units_there = _floor(queues, _without(oracle, queues, other), order)
        if _swapping(queues, order, other, units_here, units_there) >= least:
            continue
        units_here = length(oracle, queues, here, order, other)
        if _swapping(queues, order, other, units_here, units_there) >= least:
            continue
        units_there = length(oracle, queues, there, other, order)
        cost = _swapping(queues, order, other, units_here, units_there)
        if cost < least:
            best, best_here, best_there, least = other, units_here, units_there, cost
    if best != END:
        there = queues.plan.cart_of[best]
        refit(queues, there, best, END, 0)
        refit(queues, here, order, best, best_here)
        refit(queues, there, END, order, best_there)
        retime(queues, queues.picker[here])
        retime(queues, queues.picker[there])


@kernel
def move_batch(queues: Queues, slot: int) -> None:
    unlink(queues, slot)
    link(queues, slot, _best_gap(queues, slot)[0])


@kernel
def exchange_batch(queues: Queues, slot: int) -> None:
    """With the batch that gains most, if any does."""
    best, least = END, -NOISE
    for picker in range(queues.pickers):
        other = queues.after[picker] if may_take(queues, picker, queues.plan.first[slot]) else END
        while other != END:
            if other != slot:
                early, later = _in_turn(queues, slot, other)
                cost = _exchanging(queues, early, later)
                if cost < least:
                    best, least = other, cost
            other = queues.after[other]
    if best != END:
        early, later = _in_turn(queues, slot, best)
        gap = queues.before[later]
        unlink(queues, later)
        link(queues, later, queues.before[early])
        if gap != early:
            unlink(queues, early)
            link(queues, early, gap)


@kernel
def best_merger(oracle: CompiledOracle, queues: Queues, slot: int, single: Flags) -> int:
    """The `single` order whose merging into the batch saves most tardiness, or END."""
    best, least = END, -NOISE
    for order in range(len(single)):
        if single[order] and fits(queues.plan, slot, order, END) and not oracle.query.stop[0]:
            floor = _floor(queues, queues.plan.length[slot], order)
            if _merging(queues, slot, order, floor) < least:
                cost = _merging(queues, slot, order, length(oracle, queues, slot, END, order))
                if cost < least:
                    best, least = order, cost
    return best


@inlined
def _floor(queues: Queues, units: int, joining: int) -> int:
    """The least that a tour of `units` can measure once an order has joined."""
    return max(units, queues.alone[joining]) if queues.is_monotone else 0


@routine
def _without(oracle: CompiledOracle, queues: Queues, order: int) -> int:
    if queues.without[order] == UNKNOWN:
        queues.without[order] = length(oracle, queues, queues.plan.cart_of[order], order, END)
    return int(queues.without[order])


@inlined
def _in_turn(queues: Queues, one: int, other: int) -> tuple[int, int]:
    return (one, other) if queues.rank[one] < queues.rank[other] else (other, one)


@inlined
def _late(queues: Queues, order: int, end: float) -> float:
    return max(0.0, end - float(queues.due[order]))


@inlined
def _longer(queues: Queues, slot: int, units: int, picking: float) -> float:
    """The minutes that a batch gains with a tour of `units` and more `picking`."""
    return float((units - queues.plan.length[slot]) * queues.pace + picking)


@routine
def _best_gap(queues: Queues, slot: int) -> tuple[int, float]:
    """After which slot a batch that is in no queue costs least, and how much."""
    minutes, best, least = queues.minutes[slot], END, _NEVER
    for picker in range(queues.pickers):
        if not may_take(queues, picker, queues.plan.first[slot]):
            continue
        gap, behind = picker, ripple(queues, queues.after[picker], END, minutes)
        while gap != END:
            end = queues.end[gap] + minutes
            cost = behind + late_at(queues, slot, end)
            # Among equals, the batch goes to the end of the shortest queue.
            tie = NOISE * (2 * queues.work[picker] - queues.end[gap]) / (1 + queues.totals[1])
            if best == END or cost + tie < least:
                best, least = gap, cost + tie
            gap = queues.after[gap]
            if gap != END:
                behind -= late_at(queues, gap, queues.end[gap] + minutes) - queues.late[gap]
    return best, least + WORK_WEIGHT * minutes


@routine
def _joining(queues: Queues, slot: int, order: int, units: int) -> float:
    delay = _longer(queues, slot, units, queues.picking[order])
    own = _late(queues, order, queues.end[slot] + delay)
    return ripple(queues, slot, END, delay) + own + WORK_WEIGHT * delay


@routine
def _two_delays(
    queues: Queues, one: int, other: int, delay: float, other_delay: float
) -> tuple[float, float, float]:
    """The tardiness added when two batches take longer, and their new ends."""
    end, other_end = queues.end[one] + delay, queues.end[other] + other_delay
    if queues.picker[one] != queues.picker[other]:
        added = ripple(queues, one, END, delay) + ripple(queues, other, END, other_delay)
        return added, end, other_end
    if queues.rank[one] < queues.rank[other]:
        added = ripple(queues, one, other, delay) + ripple(queues, other, END, delay + other_delay)
        return added, end, other_end + delay
    added = ripple(queues, other, one, other_delay) + ripple(queues, one, END, delay + other_delay)
    return added, end + other_delay, other_end


@routine
def _swapping(queues: Queues, order: int, other: int, units: int, other_units: int) -> float:
    here, there = queues.plan.cart_of[order], queues.plan.cart_of[other]
    picking = queues.picking[other] - queues.picking[order]
    delay = _longer(queues, here, units, picking)
    other_delay = _longer(queues, there, other_units, -picking)
    added, end, other_end = _two_delays(queues, here, there, delay, other_delay)
    added += _late(queues, order, other_end) - _late(queues, order, end)
    added += _late(queues, other, end) - _late(queues, other, other_end)
    return added + WORK_WEIGHT * (delay + other_delay)


@routine
def _merging(queues: Queues, slot: int, order: int, units: int) -> float:
    own, delay = queues.plan.cart_of[order], _longer(queues, slot, units, queues.picking[order])
    added, end, own_end = _two_delays(queues, slot, own, delay, -queues.minutes[own])
    return added + _late(queues, order, end) - _late(queues, order, own_end)


@routine
def _exchanging(queues: Queues, early: int, later: int) -> float:
    delay = queues.minutes[later] - queues.minutes[early]
    added = late_at(queues, later, queues.end[early] + delay)
    added -= float(queues.late[early] + queues.late[later])
    if queues.picker[early] == queues.picker[later]:
        added += ripple(queues, queues.after[early], later, delay)
        return added + late_at(queues, early, queues.end[later])
    added += ripple(queues, queues.after[early], END, delay)
    added += ripple(queues, queues.after[later], END, -delay)
    return added + late_at(queues, early, queues.end[later] - delay)
