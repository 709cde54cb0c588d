"""A plan with pickers and times, as the pages and the Gantt chart read it."""

from collections.abc import Iterator

from bpc.plans.milestones import milestones
from bpc.plans.result import Batch, Result, Wait
from instances.floors.forms import is_plain
from instances.model import Instance, to_ticks


def in_working_order(result: Result) -> list[tuple[int, Batch]]:
    """The batches with their numbers, picker by picker."""
    numbered = enumerate(result.batches, start=1)
    return sorted(numbered, key=lambda each: (each[1].picker or 0, each[1].start or 0))


def minutes_late(instance: Instance, result: Result) -> dict[str, float]:
    """By order, if the plan states a tardiness."""
    if result.tardiness is None:
        return {}
    done = {order: batch.end or 0 for batch in result.batches for order in batch.orders}
    for trip in result.deliveries:
        done.update(zip(trip.orders, trip.delivered, strict=True))
    late = ((at.id, done[at.id] - at.due) for at in instance.orders if at.due is not None)
    return {order: round(minutes, 6) for order, minutes in late if round(minutes, 6) > 0}


def waits_in_time(
    instance: Instance, batch: Batch, result: Result
) -> Iterator[tuple[float, int, Wait]]:
    """Each wait with the minute at which it begins, and the number of picks made before it."""
    if not (batch.waits and result.shift and is_plain(instance.layout)):
        return
    picks, waited = [at for at in milestones(instance.layout, batch) if at.quantity], 0.0
    for wait in batch.waits:
        made = [at.quantity for at in picks if at.walked <= to_ticks(wait.walked)]
        start = (batch.start or 0) + result.shift.minutes(sum(made), wait.walked) + waited
        yield start, len(made), wait
        waited += wait.minutes
