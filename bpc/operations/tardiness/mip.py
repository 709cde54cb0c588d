"""The least tardiness and then work of a tiny wave, by partitioning its orders among the pickers.

A column is a set of orders with its best sequence of batches. Unlike the positions model of
Scholz, Schubert & Wäscher (2017), that needs no big-M rows, whose bound is nearly always zero.
Each batch sees the whole stock, which keeps the bound valid where stock is scarce.
"""

import math
from itertools import combinations
from typing import NamedTuple

from pyscipopt import quicksum

from bpc.operations.tardiness.draft import dues_of, items_of
from bpc.operations.tardiness.timetable import Timetabler
from bpc.plans.stock import Orders
from pricing.scip import new_model, optimize

_TOLERANCE, _TIE = 1e-6, 1e-10  # minutes


class _Queue(NamedTuple):
    end: float
    tardiness: float
    batches: tuple[Orders, ...]


def solve_mip(timetabler: Timetabler) -> None:
    """Improve on the timetabler's schedule, and raise the bound if the tours are the shortest."""
    oracle, queues = timetabler.oracle, _best_queues(timetabler)
    if oracle.deadline.expired:  # queues are missing, and tours may have been cut short
        return
    incumbent, bound = timetabler.incumbent, _partition(timetabler, queues, None)
    if not oracle.card.is_exact or bound == -math.inf:
        return
    is_proven = bound >= incumbent.value - _TOLERANCE
    incumbent.prove(incumbent.value if is_proven else max(0.0, bound - _TOLERANCE))
    if is_proven:
        work = _partition(timetabler, queues, incumbent.value)
        work = incumbent.work if work >= incumbent.work - _TOLERANCE else work - _TOLERANCE
        timetabler.least_work = max(timetabler.least_work or 0, work)


def _partition(timetabler: Timetabler, queues: dict[int, _Queue], late: float | None) -> float:
    """Returns a bound on the tardiness, or on the work of the schedules that are only so `late`."""
    oracle, model = timetabler.oracle, new_model("tardiness")
    try:
        chosen = {
            at: model.addVar(vtype="B", obj=queue.tardiness if late is None else queue.end)
            for at, queue in queues.items()
        }
        if late is not None:
            total = quicksum(queues[at].tardiness * used for at, used in chosen.items())
            model.addCons(total <= late + _TIE)
        model.addCons(quicksum(chosen.values()) <= timetabler.shift.pickers)
        for order in range(oracle.order_count):
            model.addCons(quicksum(used for at, used in chosen.items() if at >> order & 1) == 1)
        bound = optimize(model, oracle.deadline)
        if not model.getNSols():
            return -math.inf
        best = model.getSols()[0]
        timetabler.offer(
            tuple(queues[at].batches for at, used in chosen.items() if best[used] > 0.5)
        )
    finally:
        model.free()
    return bound


def _best_queues(timetabler: Timetabler) -> dict[int, _Queue]:
    """For each bit set of orders, unless it alone is later than the whole of the best schedule."""
    minutes, due = _minutes_of_batches(timetabler), dues_of(timetabler.oracle.instance)
    bits = {batch: sum(1 << order for order in batch) for batch in minutes}
    fronts, most = {0: [_Queue(0.0, 0.0, ())]}, timetabler.incumbent.value + _TOLERANCE
    for orders in range(1, 1 << len(due)):
        if timetabler.oracle.deadline.expired:
            break
        queues = []
        for batch in (batch for batch, members in bits.items() if members & orders == members):
            for start, late, earlier in fronts[orders ^ bits[batch]]:
                end = start + minutes[batch]
                tardiness = late + sum(end - due[order] for order in batch if end > due[order])
                if tardiness <= most:
                    queues.append(_Queue(end, tardiness, (*earlier, batch)))
        # A queue that ends later is worth extending only if it is less tardy.
        front = fronts[orders] = []
        for queue in sorted(queues):
            if not front or queue.tardiness < front[-1].tardiness - _TIE:
                front.append(queue)
    return {orders: front[-1] for orders, front in fronts.items() if orders and front}


def _minutes_of_batches(timetabler: Timetabler) -> dict[Orders, float]:
    oracle, items = timetabler.oracle, items_of(timetabler.oracle.instance)
    orders = range(oracle.order_count)
    batches = [at for size in orders for at in combinations(orders, size + 1) if oracle.fits(at)]
    return {
        batch: timetabler.shift.minutes(sum(items[order] for order in batch), float(length))
        for batch, length in zip(batches, oracle.costs(batches), strict=True)
    }
