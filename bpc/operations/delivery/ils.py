"""Iterated local search over picker sequences and trips, after Schubert, Scholz & Wäscher (2017).

A trip waits for its slowest picker, so moving one order seldom pays until the others' work has
been evened out again. The search therefore shapes the trips first as if the pickers were one,
working at their joint pace, and only then with the real ones.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bpc.operations.delivery.construction import first_plan
from bpc.operations.delivery.lineup import OPENS_TRIP, PICKER, SEQUENCE, lineup_of
from bpc.operations.delivery.moves import DRAWS_PER_KICK, descend
from bpc.operations.delivery.plan import Plan, Trip, drive_trip, offer, releases, timed_trips
from bpc.operations.delivery.problem import Problem, least_gain
from bpc.running.incumbent import Incumbent
from pricing.kernels.arrays import Ints, ints

_POOLED_SHARE = 0.85  # of the time
_MOST_KICKS = 3
_REJECTIONS_PER_KICK = 20  # in a row, before the perturbation grows
_VISITS = 2000  # of orders, before a long descent reports
_THRESHOLD_STEP = 0.02  # for each rejection in a row, in mean tardiness of an order

_GoesOn = Callable[[float], bool]
"""It gets the present tardiness."""


def plan_jointly(problem: Problem, incumbent: Incumbent[Plan], seed: int) -> None:
    plan, random, deadline = first_plan(problem), np.random.default_rng(seed), incumbent.deadline
    offer(problem, plan, incumbent)
    choices = _choices_of(problem, plan)

    def search(name: str, searched: Problem, start: Ints, goes_on: _GoesOn) -> Ints:
        best = start
        with incumbent.tally.account(name) as account:
            for best in _improvements(searched, start, incumbent, random, goes_on):
                best = best if searched is problem else _shared_out(problem, best)
                plan = _plan_of(problem, best)
                account.found += offer(problem, plan, incumbent)
        return best

    if problem.pickers > 1:
        pooled = replace(problem, picking=problem.picking / problem.pickers, pickers=1)
        reserve = (1 - _POOLED_SHARE) * deadline.remaining
        choices[PICKER] = 0
        # Once they are on time, shorter trips would only use up slack that the real ones need.
        choices = search(
            "pooled pickers",
            pooled,
            choices,
            lambda late: late > 0 and incumbent.value > 0 and deadline.remaining >= reserve,
        )
    search("iterated local search", problem, choices, lambda late: True)


def _improvements(
    problem: Problem,
    start: Ints,
    incumbent: Incumbent[Plan],
    random: np.random.Generator,
    goes_on: _GoesOn,
) -> Iterator[Ints]:
    """Ever better choices, until nothing has helped for long or time is up."""

    def is_wanted() -> bool:
        return not incumbent.deadline.expired and goes_on(float(line.late_before[line.rows[0]]))

    line, count = lineup_of(problem, start, incumbent.deadline.flag), len(problem.due)
    while True:
        least = descend(line, np.zeros((0, DRAWS_PER_KICK)), _VISITS)
        yield line.choices.copy()
        if not (line.awake.any() and is_wanted()):
            break
    current, current_late = line.choices.copy(), least
    patience, fruitless, rejections = 1000 + 20 * count**2, 0, 0
    while fruitless < patience and is_wanted():
        kicks = 1 + rejections // _REJECTIONS_PER_KICK % _MOST_KICKS
        late = descend(line, random.random((kicks, DRAWS_PER_KICK)), _VISITS)
        incumbent.nodes += 1
        fruitless += 1
        if late < least - least_gain(least):
            least, fruitless = late, 0
            yield line.choices.copy()
        # Falling back into the same optimum is a rejection, or the threshold would never rise.
        is_new = abs(late - current_late) > least_gain(late)
        threshold = least * (1 + rejections * _THRESHOLD_STEP / count)
        if is_new and late <= max(current_late, threshold):
            current, current_late, rejections = line.choices.copy(), late, 0
        else:
            rejections += 1
            if is_new:
                line.choices[:] = current


def _choices_of(problem: Problem, plan: Plan) -> Ints:
    trips = [trip.orders for trip in sorted(timed_trips(problem, plan), key=lambda t: t.start)]
    choices = ints(3, len(problem.due))
    choices[SEQUENCE] = [order for trip in trips for order in trip]
    choices[OPENS_TRIP] = [order == trip[0] for trip in trips for order in trip]
    for picker, orders in enumerate(plan.pickers):
        choices[PICKER, orders] = picker
    return choices


def _trips_of(choices: Ints) -> list[Trip]:
    trips: list[Trip] = []
    for order, opens in zip(choices[SEQUENCE].tolist(), choices[OPENS_TRIP].tolist(), strict=True):
        if opens:
            trips.append([])
        trips[-1].append(order)
    return trips


def _shared_out(problem: Problem, choices: Ints) -> Ints:
    """Trip by trip, the picker who is free first takes the longest order left."""
    shared, picking = choices.copy(), problem.picking.tolist()
    free = [(0.0, picker) for picker in range(problem.pickers)]
    for trip in _trips_of(choices):
        for order in sorted(trip, key=picking.__getitem__, reverse=True):
            clock, shared[PICKER, order] = free[0]
            heapq.heapreplace(free, (clock + picking[order], free[0][1]))
    return shared


def _plan_of(problem: Problem, choices: Ints) -> Plan:
    plan = Plan([[] for _ in range(problem.pickers)], [[] for _ in range(problem.vehicles)])
    for order in choices[SEQUENCE].tolist():
        plan.pickers[choices[PICKER, order]].append(order)
    picked = releases(problem, plan.pickers)
    free = [(0.0, vehicle) for vehicle in range(problem.vehicles)]
    for trip in _trips_of(choices):
        back, vehicle = free[0]
        plan.vehicles[vehicle].append(trip)
        start = max(back, *(picked[order] for order in trip))
        heapq.heapreplace(free, (drive_trip(problem, trip, start)[1], vehicle))
    return plan
