"""Writes a plan's pickers, trips and times into a result."""

from dataclasses import replace

from bpc.operations.delivery.plan import Plan, releases, tardiness, timed_trips
from bpc.operations.delivery.problem import Problem
from bpc.plans.result import Delivery, Result, with_work_time


def with_timetable(result: Result, problem: Problem, plan: Plan) -> Result:
    """`result` has a batch for each order, in the instance's order."""
    picked, batches = releases(problem, plan.pickers), []
    for picker, orders in enumerate(filter(None, plan.pickers), start=1):
        start = 0.0
        for order in orders:
            batch = result.batches[order]
            batches.append(replace(batch, picker=picker, start=start, end=picked[order]))
            start = picked[order]
    deliveries = tuple(
        Delivery(
            trip.vehicle + 1,
            tuple(result.batches[order].orders[0] for order in trip.orders),
            trip.start,
            tuple(trip.delivered),
            trip.end,
        )
        for trip in timed_trips(problem, plan)
    )
    timed = replace(result, batches=tuple(batches), deliveries=deliveries)
    return with_work_time(replace(timed, tardiness=tardiness(problem, plan)))
