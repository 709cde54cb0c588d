"""A plan with deliveries in a few lines."""

from bpc.operations.due_dates import due_by_id
from bpc.plans.result import Result
from bpc.report.summary import more_rows, summary
from bpc.report.text import count, table
from instances.model import Instance

TRIPS_SHOWN = 40


def delivery_summary(instance: Instance, result: Result) -> str:
    """How late the orders arrive, and the vehicles' trips. Times are minutes."""
    if result.tardiness is None:
        return summary(result)
    due = due_by_id(instance)
    late = [
        [max(0, at - due[order]) for order, at in zip(trip.orders, trip.delivered, strict=True)]
        for trip in result.deliveries
    ]
    late_orders = sum(minutes > 0 for of_trip in late for minutes in of_trip)
    pickers = len({batch.picker for batch in result.batches})
    vehicles = len({trip.vehicle for trip in result.deliveries})
    rows = [
        (
            str(trip.vehicle),
            *(f"{minutes:.1f}" for minutes in (trip.start, trip.end, sum(of_trip))),
            ", ".join(trip.orders),
        )
        for trip, of_trip in zip(result.deliveries[:TRIPS_SHOWN], late, strict=False)
    ]
    lines = [
        f"Best plan {'when interrupted' if result.interrupted else 'found'}: "
        f"tardiness {result.tardiness:.2f} min, {late_orders} of {count(len(due), 'order')} late, "
        f"{result.seconds:.2f} s",
        *(["Not proven optimal: no lower bound is known."] if result.tardiness else []),
        f"Picked by {count(pickers, 'picker')} until minute "
        f"{max(batch.end or 0 for batch in result.batches):.1f}, and delivered by "
        f"{count(vehicles, 'vehicle')} on {count(len(late), 'trip')}.",
        f"Working time: {result.work_time:.2f} min.",
        "",
        table(("vehicle", "start", "back", "tardiness", "orders"), rows, left={"orders"}),
    ]
    return "\n".join(lines) + more_rows(len(late) - len(rows))
