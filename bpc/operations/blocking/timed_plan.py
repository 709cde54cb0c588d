"""Writes a timetable into a plan: pickers, times and waits, and what follows from them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bpc.operations.blocking.tours import PER_TOUR, PER_VISIT, PICKER, START, Tours
from bpc.operations.blocking.visits import Visit
from bpc.plans.result import Batch, Delivery, Result, Wait, with_work_time
from instances.model import Instance, from_ticks
from instances.shift import Shift
from pricing.kernels.arrays import Floats


def timed_plan(
    instance: Instance,
    plan: Result,
    shift: Shift,
    visits: Sequence[Sequence[Visit]],
    tours: Tours,
    timetable: Floats,
) -> Result:
    rows = timetable[tours.tour_cells : tours.visit_cells].reshape(-1, PER_TOUR).tolist()
    steps = iter(timetable[tours.visit_cells :].reshape(-1, PER_VISIT).tolist())
    batches = []
    for batch, row, of_tour in zip(plan.batches, rows, visits, strict=True):
        waits = tuple(wait for visit in of_tour for wait in _waits(visit, next(steps), shift))
        start = row[START] / shift.speed
        end = start + work_of(batch, shift) + math.fsum(wait.minutes for wait in waits)
        picker = batch.picker or int(row[PICKER]) + 1
        batches.append(replace(batch, picker=picker, start=start, end=end, waits=waits))
    finished = {order: batch.end or 0 for batch in batches for order in batch.orders}
    deliveries = _postponed(plan.deliveries, finished)
    for trip in deliveries:
        finished.update(zip(trip.orders, trip.delivered, strict=True))
    late = [max(0, finished[at.id] - at.due) for at in instance.orders if at.due is not None]
    timed = replace(
        plan,
        batches=tuple(batches),
        shift=shift,
        deliveries=deliveries,
        tardiness=math.fsum(late) if late or plan.tardiness is not None else None,
        tardiness_bound=None,
        work_time_bound=None,
    )
    return with_work_time(timed)


def work_of(batch: Batch, shift: Shift) -> float:
    return shift.minutes(sum(pick.quantity for pick in batch.picks), batch.length)


def _waits(visit: Visit, steps: Sequence[float], shift: Shift) -> Iterator[Wait]:
    for index, wait in zip((0, visit.turn or 0), steps, strict=True):
        if wait:
            _, walked, (x, y) = visit.marks[index]
            yield Wait((from_ticks(x), from_ticks(y)), from_ticks(walked), wait / shift.speed)


def _postponed(trips: Sequence[Delivery], picked: dict[str, float]) -> tuple[Delivery, ...]:
    """Each trip leaves as planned, unless its orders or its vehicle are not yet there."""
    back: dict[int, float] = defaultdict(float)
    moved = list(trips)
    for index, trip in sorted(enumerate(trips), key=lambda pair: (pair[1].start, pair[1].end)):
        start = max(trip.start, back[trip.vehicle], *(picked[order] for order in trip.orders))
        delay = start - trip.start
        delivered = tuple(minute + delay for minute in trip.delivered)
        moved[index] = replace(trip, start=start, delivered=delivered, end=trip.end + delay)
        back[trip.vehicle] = moved[index].end
    return tuple(moved)
