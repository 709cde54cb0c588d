"""Whether a plan's trips agree with its batches, its fleet and the customers' places."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from bpc.checker.timetable import slack_at, tardiness_faults
from bpc.plans.result import Delivery, Result
from instances.errors import shown
from instances.model import Instance, Point
from instances.shift import Fleet


def delivery_faults(
    instance: Instance, result: Result, picked: Mapping[str, float]
) -> Iterator[str]:
    """`picked` has the minute at which each order's batch ends."""
    fleet, trips = result.fleet, result.deliveries
    if fleet is None:
        yield "the plan has deliveries, but no fleet to hold them against"
        return
    if faults := list(_cover_faults(instance, result)):
        yield from faults
        return
    customers = {order.id: order.customer for order in instance.orders if order.customer}
    spans = defaultdict(list)
    for place, trip in enumerate(trips, start=1):
        faults += (f"trip {place}: {it}" for it in _trip_faults(trip, fleet, customers, picked))
        spans[trip.vehicle].append((trip.start, trip.end, place))
    for vehicle, of_vehicle in spans.items():
        for (_, end, first), (start, _, second) in pairwise(sorted(of_vehicle)):
            if start < end - slack_at(end):
                faults.append(
                    f"vehicle {vehicle} starts trip {second} at {start}, "
                    f"before it is back from trip {first}"
                )
    delivered = (pair for trip in trips for pair in zip(trip.orders, trip.delivered, strict=True))
    yield from faults or tardiness_faults(instance, result, dict(delivered))


def _cover_faults(instance: Instance, result: Result) -> Iterator[str]:
    stops = Counter(order for trip in result.deliveries for order in trip.orders)
    for order in instance.orders:
        if (times := stops.pop(order.id, 0)) != 1:
            yield f"order {shown(order.id)} is delivered {times} times, not once"
        elif order.customer is None:
            yield f"order {shown(order.id)} is delivered, but has no customer"
    for unknown in stops:
        yield f"order {shown(unknown)} is delivered, but the instance has no such order"


def _trip_faults(
    trip: Delivery, fleet: Fleet, customers: Mapping[str, Point], picked: Mapping[str, float]
) -> Iterator[str]:
    if trip.vehicle not in range(1, fleet.vehicles + 1):
        yield f"its vehicle is {trip.vehicle}, not one of 1 to {fleet.vehicles}"
    if not trip.orders:
        yield "it has no orders"
        return
    if len(trip.delivered) != len(trip.orders):
        yield "it does not have one delivery time for each order"
        return
    if not all(map(math.isfinite, (trip.start, *trip.delivered, trip.end))):
        yield "one of its times is not a finite number"
        return
    clock, here = trip.start + fleet.loading_time, fleet.warehouse
    for order, stated in zip(trip.orders, trip.delivered, strict=True):
        if trip.start < (ready := picked[order]) - slack_at(ready):
            yield f"it starts at {trip.start}, before order {shown(order)} is picked at {ready}"
        clock += math.dist(here, customers[order]) / fleet.speed + fleet.unloading_time
        here = customers[order]
        if not abs(stated - clock) <= slack_at(clock):
            yield f"order {shown(order)} is unloaded at {clock}, not at {stated}"
    clock += math.dist(here, fleet.warehouse) / fleet.speed
    if not abs(trip.end - clock) <= slack_at(clock):
        yield f"its end is given as {trip.end}, but the vehicle is back at {clock}"
    if clock - trip.start > fleet.tour_limit + slack_at(clock):
        yield f"it takes {clock - trip.start} minutes, but the tour limit is {fleet.tour_limit}"
