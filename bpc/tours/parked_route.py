"""One tour for all lines, on which the picker may park the cart."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from bpc.plans.picks import picks_from
from bpc.plans.result import Batch, Result, SideTrip, Statistics, place_of, unbounded
from bpc.running.incumbent import OnProgress, finished
from bpc.tours.parked_search import ParkedSearch, check_countable
from instances.arguments import require_plain_stock
from instances.counting import on_one_cart
from instances.demand import pick_list_of
from instances.errors import InputError, shown
from instances.floors.forms import require_plain
from instances.model import Instance, Location, Point, from_ticks, to_ticks
from instances.parking import Parking
from pricing.deadline import Deadline
from pricing.routing.parking.floor import Floor
from pricing.routing.parking.model import Takes
from pricing.routing.parking.tour import ParkedTour


def route_with_parking(
    route: Callable[..., Result],
    instance: Instance,
    parking: Parking,
    policy: object,
    method: str,
    time_limit: float | None,
    on_progress: OnProgress | None,
) -> Result:
    """`bpc.route` for a picker who may make side trips. The cost counts those at their pace."""
    _check_settings(parking, policy, method)
    require_plain_stock(instance := on_one_cart(instance), "parking")
    floor = Floor(require_plain(instance.layout, "parking", "Route without it."), parking)
    picks = pick_list_of(instance)
    check_countable(floor, picks)
    ordinary = route(
        instance,
        time_limit=time_limit and time_limit / 2,
        on_progress=on_progress and (lambda progress: on_progress(unbounded(progress))),
    )
    if ordinary.status == "infeasible":
        return replace(ordinary, parking=parking)
    start = time.perf_counter() - ordinary.seconds
    deadline = Deadline(time_limit and max(0.0, time_limit - ordinary.seconds))
    (first,) = ordinary.batches
    takes: Counter[tuple[str, Point]] = Counter()
    for pick in first.picks:
        takes[pick.sku, place_of(pick)] += pick.quantity
    search = ParkedSearch(floor, picks, first.path, takes, deadline, start)
    # Even alone all the way, the picker has to walk some tour.
    search.prove(floor.pace.numerator * to_ticks(ordinary.bound or 0))
    if ordinary.interrupted:
        deadline.expire()
    search.watch(search.run, on_progress)
    components = ordinary.statistics.components + search.statistics.components

    def make_result() -> Result:
        status = "optimal" if search.proven else "feasible"
        batch = _batch(instance, floor, *search.solution)
        result = Result(status, ordinary.policy, search.cost, search.bound, 0, (batch,))
        return replace(
            search.stamped(result),
            statistics=Statistics(search.nodes, components=components),
            interrupted=search.interrupted or ordinary.interrupted,
            parking=parking,
        )

    return finished(instance, make_result)


def _check_settings(parking: object, policy: object, method: object) -> None:
    if not isinstance(parking, Parking):
        raise InputError(f"parking is {shown(parking)}. Give a bpc.Parking(capacity, pace).")
    for setting, value, works in ("policy", policy, "optimal"), ("method", method, "auto"):
        if not isinstance(value, str) or value != works:
            raise InputError(
                f"the {setting} {shown(value)} does not park the cart. "
                f"Use the {setting} '{works}', or leave out parking."
            )


def _batch(instance: Instance, floor: Floor, tour: ParkedTour, takes: Takes) -> Batch:
    bins = Counter[Location]()
    for (sku, point), lacking in takes.items():
        for at in instance.locations_of[sku]:
            if at.place == point:
                bins[at] = lacking if at.stock is None else min(lacking, at.stock)
                lacking -= bins[at]
    picks = picks_from(instance, range(len(instance.orders)), bins, tour.stops)
    side_trips = tuple(
        SideTrip(
            tour.path[trip.start],
            trip.start,
            trip.end,
            from_ticks(floor.ticks(pairwise(tour.path[trip.start : trip.end + 1]))),
            tuple(index for index, pick in enumerate(picks) if (pick.x, pick.y) in trip.stops),
        )
        for trip in tour.trips
    )
    orders = tuple(order.id for order in instance.orders)
    return Batch(orders, from_ticks(tour.ticks), picks, tour.path, side_trips)
