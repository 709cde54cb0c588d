"""Picker sequences and vehicle trips, and the earliest times that they allow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bpc.operations.delivery.problem import Problem, drive
from bpc.running.incumbent import Incumbent

Trip = list[int]


@dataclass(frozen=True)
class Plan:
    """The orders of each picker and the trips of each vehicle, in working order."""

    pickers: list[list[int]]
    vehicles: list[list[Trip]]


class TimedTrip(NamedTuple):
    vehicle: int
    orders: Trip
    start: float
    delivered: list[float]
    end: float


def releases(problem: Problem, pickers: Sequence[Sequence[int]]) -> list[float]:
    """When each order has been picked."""
    picking: list[float] = problem.picking.tolist()
    picked = [0.0] * len(picking)
    for orders in pickers:
        clock = 0.0
        for order in orders:
            picked[order] = clock = clock + picking[order]
    return picked


def drive_trip(problem: Problem, trip: Trip, start: float) -> tuple[list[float], float]:
    """When each order is unloaded, and when the vehicle is back."""
    warehouse = here = len(problem.due)
    clock, delivered = start + problem.loading, []
    for order in trip:
        clock, here = clock + drive(problem, here, order) + problem.unloading, order
        delivered.append(clock)
    return delivered, clock + drive(problem, here, warehouse)


def timed_trips(problem: Problem, plan: Plan) -> Iterator[TimedTrip]:
    picked = releases(problem, plan.pickers)
    for vehicle, trips in enumerate(plan.vehicles):
        back = 0.0
        for trip in trips:
            start = max(back, *(picked[order] for order in trip))
            delivered, back = drive_trip(problem, trip, start)
            yield TimedTrip(vehicle, trip, start, delivered, back)


def offer(problem: Problem, plan: Plan, incumbent: Incumbent[Plan]) -> bool:
    driving = math.fsum(trip.end - trip.start for trip in timed_trips(problem, plan))
    return incumbent.keep(tardiness(problem, plan), plan, math.fsum(problem.picking) + driving)


def tardiness(problem: Problem, plan: Plan) -> float:
    due = problem.due.tolist()
    return math.fsum(
        max(0, minute - due[order])
        for trip in timed_trips(problem, plan)
        for order, minute in zip(trip.orders, trip.delivered, strict=True)
    )
