"""The baseline: the pickers keep their first sequences, and only the trips are improved.

This is the vehicle descent of Schubert, Scholz & Wäscher (2017), with first improvement.
"""

import math

import numpy as np

from bpc.operations.delivery.construction import first_plan
from bpc.operations.delivery.plan import Plan, Trip, offer, releases
from bpc.operations.delivery.problem import Problem, drive, least_gain
from bpc.running.incumbent import Incumbent
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import kernel, routine
from pricing.kernels.records import Record

_WITHIN_TRIP, _EXCHANGE_TRIPS, _TO_OTHER_VEHICLE, _SPLIT_OFF = range(4)
_LONGEST_SPLIT = 2


class Routes(Record):
    """A row of `stops` for each vehicle, where the warehouse ends each trip, and two for drafts."""

    problem: Problem
    picked: Floats
    stops: Ints
    size: Ints
    late: Floats
    stop_flag: Ints


def plan_sequentially(problem: Problem, incumbent: Incumbent[Plan], seed: int) -> None:
    plan = first_plan(problem)
    offer(problem, plan, incumbent)
    routes, neighbourhood = _routes_of(problem, plan, incumbent.deadline.flag), _WITHIN_TRIP
    while neighbourhood <= _SPLIT_OFF and incumbent.cost and not incumbent.deadline.expired:
        gained = False
        with incumbent.tally.account("vehicle descent") as account:
            while sweep(routes, neighbourhood):
                gained = True
                plan = Plan(plan.pickers, _trips_of(routes))
                account.found += offer(problem, plan, incumbent)
        neighbourhood = _WITHIN_TRIP if gained and neighbourhood else neighbourhood + 1


def _routes_of(problem: Problem, plan: Plan, stop_flag: Ints) -> Routes:
    count, rows = len(problem.due), problem.vehicles + 2
    picked = np.array(releases(problem, plan.pickers))
    routes = Routes(
        problem, picked, ints(rows, 2 * count + 2), ints(rows), np.zeros(rows), stop_flag
    )
    for vehicle, trips in enumerate(plan.vehicles):
        stops = [stop for trip in trips for stop in (*trip, count)]
        routes.stops[vehicle, : len(stops)], routes.size[vehicle] = stops, len(stops)
    return routes


def _trips_of(routes: Routes) -> list[list[Trip]]:
    vehicles = []
    for vehicle in range(routes.problem.vehicles):
        trips: list[Trip] = [[]]
        for stop in routes.stops[vehicle, : routes.size[vehicle]].tolist():
            if stop == len(routes.picked):
                trips.append([])
            else:
                trips[-1].append(stop)
        vehicles.append(trips[:-1])
    return vehicles


@kernel
def sweep(routes: Routes, neighbourhood: int) -> bool:
    """Try the moves of each run of orders once. Returns whether any was made."""
    warehouse, gained = len(routes.picked), False
    for vehicle in range(routes.problem.vehicles):
        routes.late[vehicle] = _lateness(routes, vehicle)
    for vehicle in range(routes.problem.vehicles):
        begin = 0
        while begin < routes.size[vehicle] and not routes.stop_flag[0]:
            end, moved = begin, False
            while not moved and routes.stops[vehicle, end] != warehouse:
                end += 1
                if neighbourhood == _WITHIN_TRIP:
                    moved = _move_within_trip(routes, vehicle, begin, end)
                elif neighbourhood == _EXCHANGE_TRIPS:
                    moved = _exchange_trip(routes, vehicle, begin, end)
                elif neighbourhood == _TO_OTHER_VEHICLE:
                    moved = _move_to_other_vehicle(routes, vehicle, begin, end)
                elif end - begin <= _LONGEST_SPLIT:
                    moved = _split_off(routes, vehicle, begin, end)
            gained |= moved
            begin += 1
    return gained


@routine
def _move_within_trip(routes: Routes, vehicle: int, begin: int, end: int) -> bool:
    draft = routes.problem.vehicles
    _splice(routes, draft + 1, vehicle, begin, end, vehicle, 0, 0)
    at = begin
    while not _opens_trip(routes, draft + 1, at):
        at -= 1
    for place in range(at, _trip_end(routes, draft + 1, at) + 1):
        _splice(routes, draft, draft + 1, place, place, vehicle, begin, end)
        if _take_if_better(routes, vehicle):
            return True
    return False


@routine
def _split_off(routes: Routes, vehicle: int, begin: int, end: int) -> bool:
    draft, warehouse = routes.problem.vehicles, len(routes.picked)
    _splice(routes, draft + 1, vehicle, begin, end, vehicle, 0, 0)
    best, least = -1, math.inf
    for place in range(routes.size[draft + 1] + 1):
        if _opens_trip(routes, draft + 1, place):
            _splice(routes, draft, draft + 1, place, place, vehicle, begin, end + 1)
            routes.stops[draft, place + end - begin] = warehouse
            late = _lateness(routes, draft)
            if late < least:
                best, least = place, late
    if best < 0:
        return False
    _splice(routes, draft, draft + 1, best, best, vehicle, begin, end + 1)
    routes.stops[draft, best + end - begin] = warehouse
    return _take_if_better(routes, vehicle)


@routine
def _exchange_trip(routes: Routes, vehicle: int, begin: int, end: int) -> bool:
    if not _opens_trip(routes, vehicle, begin) or _trip_end(routes, vehicle, begin) != end:
        return False
    draft = routes.problem.vehicles
    for other in range(vehicle + 1, draft):
        place = 0
        while place < routes.size[other]:
            until = _trip_end(routes, other, place)
            _splice(routes, draft, vehicle, begin, end, other, place, until)
            _splice(routes, draft + 1, other, place, until, vehicle, begin, end)
            if _take_both_if_better(routes, vehicle, other, _lateness(routes, draft)):
                return True
            place = until + 1
    return False


@routine
def _move_to_other_vehicle(routes: Routes, vehicle: int, begin: int, end: int) -> bool:
    draft = routes.problem.vehicles
    _splice(routes, draft, vehicle, begin, end, vehicle, 0, 0)
    late = _lateness(routes, draft)
    if late >= routes.late[vehicle]:
        return False  # further stops cannot help the other vehicle
    for other in range(draft):
        if other != vehicle:
            for place in range(routes.size[other]):
                _splice(routes, draft + 1, other, place, place, vehicle, begin, end)
                if _take_both_if_better(routes, vehicle, other, late):
                    return True
    return False


@routine
def _take_if_better(routes: Routes, vehicle: int) -> bool:
    draft, before = routes.problem.vehicles, routes.late[vehicle]
    if _lateness(routes, draft) >= before - least_gain(before):
        return False
    _take(routes, vehicle, draft)
    return True


@routine
def _take_both_if_better(routes: Routes, vehicle: int, other: int, first_late: float) -> bool:
    draft, before = routes.problem.vehicles, routes.late[vehicle] + routes.late[other]
    if first_late + _lateness(routes, draft + 1) >= before - least_gain(before):
        return False
    _take(routes, vehicle, draft)
    _take(routes, other, draft + 1)
    return True


@routine
def _take(routes: Routes, vehicle: int, draft: int) -> None:
    size = 0
    for place in range(routes.size[draft]):
        stop = routes.stops[draft, place]
        if stop != len(routes.picked) or not _opens_trip(routes, draft, place):
            routes.stops[vehicle, size] = stop
            size += 1
    routes.size[vehicle] = size
    routes.late[vehicle] = _lateness(routes, vehicle)


@routine
def _splice(
    routes: Routes, draft: int, row: int, cut: int, resume: int, donor: int, begin: int, end: int
) -> None:
    """Draft `row` with the donor's stops from `begin` to `end` for those from `cut` to `resume`."""
    stops, shift = routes.stops, cut + end - begin - resume
    for place in range(cut):
        stops[draft, place] = stops[row, place]
    for place in range(begin, end):
        stops[draft, cut + place - begin] = stops[donor, place]
    for place in range(resume, routes.size[row]):
        stops[draft, place + shift] = stops[row, place]
    routes.size[draft] = routes.size[row] + shift


@routine
def _opens_trip(routes: Routes, row: int, place: int) -> bool:
    return place == 0 or bool(routes.stops[row, place - 1] == len(routes.picked))


@routine
def _trip_end(routes: Routes, row: int, place: int) -> int:
    while routes.stops[row, place] != len(routes.picked):
        place += 1
    return place


@routine
def _lateness(routes: Routes, row: int) -> float:
    """Infinite if a trip exceeds the tour limit."""
    problem, warehouse = routes.problem, len(routes.picked)
    late, back, begin = 0.0, 0.0, 0
    while begin < routes.size[row]:
        start, end = back, begin
        while routes.stops[row, end] != warehouse:
            start = max(start, routes.picked[routes.stops[row, end]])
            end += 1
        if end > begin:
            taken, here = problem.loading, warehouse
            for place in range(begin, end):
                order = routes.stops[row, place]
                taken += drive(problem, here, order) + problem.unloading
                late += max(0.0, start + taken - problem.due[order])
                here = order
            taken += drive(problem, here, warehouse)
            if taken > problem.tour_limit:
                return math.inf
            back = start + taken
        begin = end + 1
    return late
