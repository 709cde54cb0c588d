"""Whether a plan's pickers, times and tardiness agree with its tours."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from bpc.plans.result import Result
from instances.model import Instance
from instances.shift import Shift
from instances.values import from_ticks, to_ticks


def slack_at(minutes: float) -> float:
    """Times are floating point, so they may be off by this much."""
    return 1e-6 + 1e-9 * abs(minutes)


def timetable_faults(result: Result, shift: Shift) -> Iterator[str]:
    spans = defaultdict(list)
    for place, batch in enumerate(result.batches, start=1):
        if batch.picker is None or batch.start is None or batch.end is None:
            yield f"batch {place}: the plan has a shift, but this batch lacks a picker or a time"
            continue
        if batch.picker not in range(1, shift.pickers + 1):
            yield f"batch {place}: its picker is {batch.picker}, not one of 1 to {shift.pickers}"
        if not batch.start >= 0:
            yield f"batch {place}: it starts at {batch.start}, before the shift"
        lines = Counter[tuple[str, str]]()
        for pick in batch.picks:
            lines[pick.order, pick.sku] += to_ticks(pick.quantity)
        items = sum(math.ceil(from_ticks(ticks)) for ticks in lines.values())
        work = shift.setup_time + shift.item_time * items + batch.length / shift.speed
        end = batch.start + work + sum(wait.minutes for wait in batch.waits)
        if not abs(batch.end - end) <= slack_at(end):
            yield f"batch {place}: its end is given as {batch.end}, but its tour ends at {end}"
        spans[batch.picker].append((batch.start, batch.end, place))
    for picker, of_picker in spans.items():
        for (_, end, first), (start, _, second) in pairwise(sorted(of_picker)):
            if start < end - slack_at(end):
                yield f"picker {picker} starts batch {second} at {start}, before batch {first} ends"


def work_faults(result: Result) -> Iterator[str]:
    stated, bound = result.work_time, result.work_time_bound
    total = math.fsum((batch.end or 0) - (batch.start or 0) for batch in result.batches)
    total += math.fsum(trip.end - trip.start for trip in result.deliveries)
    if stated is not None and not abs(stated - total) <= slack_at(total):
        yield f"the working time is given as {stated}, but the times add up to {total}"
    if bound is not None and not bound <= total + slack_at(total):
        yield f"the bound {bound} on the working time is above the working time {total}"


def tardiness_faults(
    instance: Instance, result: Result, finished: Mapping[str, float]
) -> Iterator[str]:
    """`finished` has the minute at which each order counts as done."""
    stated, bound = result.tardiness, result.tardiness_bound
    if stated is None:
        if bound is not None:
            yield "there is a bound on the tardiness, but no tardiness"
        return
    late = [max(0, finished[at.id] - at.due) for at in instance.orders if at.due is not None]
    total = math.fsum(late)
    slack = len(instance.orders) * slack_at(max(finished.values()))
    if not abs(stated - total) <= slack:
        start = result.shift and result.shift.start
        yield (
            f"the tardiness is given as {round(stated, 6)}, but the orders are {round(total, 6)} "
            "minutes late in all" + (f" (the plan counts due dates from {start})" if start else "")
        )
    if bound is not None and not bound <= stated + slack:
        yield f"the bound {bound} on the tardiness is above the tardiness {stated}"
