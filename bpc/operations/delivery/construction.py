"""The first plan of Schubert, Scholz & Wäscher (2017): trips by due date, then pickers for them."""

import numpy as np

from bpc.operations.delivery.plan import Plan, Trip, drive_trip, timed_trips
from bpc.operations.delivery.problem import Problem
from pricing.kernels.arrays import Floats


def first_plan(problem: Problem) -> Plan:
    vehicles = _trips_by_due_date(problem)
    # If each vehicle had a picker of its own, its trips would start at these times.
    own_pickers = [[order for trip in trips for order in trip] for trips in vehicles]
    wanted = np.zeros(len(problem.due))
    for trip in timed_trips(problem, Plan(own_pickers, vehicles)):
        wanted[trip.orders] = trip.start
    return Plan(_pickers_by_modified_due_date(problem, wanted), vehicles)


def _trips_by_due_date(problem: Problem) -> list[list[Trip]]:
    vehicles: list[list[Trip]] = [[] for _ in range(problem.vehicles)]
    on_earlier_trips, on_last_trip = np.zeros((2, problem.vehicles))
    for order in np.argsort(problem.due, kind="stable").tolist():
        vehicle = int(np.argmin(on_earlier_trips + on_last_trip))
        trips = vehicles[vehicle]
        if not trips or drive_trip(problem, [*trips[-1], order], 0)[1] > problem.tour_limit:
            on_earlier_trips[vehicle] += on_last_trip[vehicle]
            trips.append([])
        trips[-1].append(order)
        on_last_trip[vehicle] = drive_trip(problem, trips[-1], 0)[1]
    return vehicles


def _pickers_by_modified_due_date(problem: Problem, wanted: Floats) -> list[list[int]]:
    pickers: list[list[int]] = [[] for _ in range(problem.pickers)]
    free, wanted = np.zeros(problem.pickers), wanted.copy()
    for _ in range(len(wanted)):
        picker = int(np.argmin(free))
        order = int(np.argmin(np.maximum(wanted, free[picker] + problem.picking)))
        pickers[picker].append(order)
        free[picker] += problem.picking[order]
        wanted[order] = np.inf
    return pickers
