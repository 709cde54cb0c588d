"""The front door of picking with delivery: checks the arguments, routes, searches and checks."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from bpc.operations.due_dates import check_due_dates
from bpc.plans.result import Progress, Result
from bpc.plugins.routing import AnyPolicy
from bpc.solve import solve
from instances.arguments import check_run_arguments, require_whole_orders, shift_for
from instances.errors import InputError, shown
from instances.model import Instance, Order
from instances.shift import Fleet, Shift
from instances.values import check_choice

METHODS = ("ils", "sequential")
DEFAULT_SECONDS = 30

_ROUTING_SHARE = 0.5  # of the time, at most
_ORDERS_NAMED = 5


def deliver(
    instance: Instance,
    shift: Shift,
    fleet: Fleet,
    *,
    method: str = "ils",
    policy: AnyPolicy = "optimal",
    time_limit: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Pick each order on a tour of its own and drive it to its customer, with little tardiness.

    The method "ils" plans the pickers and the vehicles together, and minimises their working time
    second. "sequential" fixes the pickers' sequences first. Neither proves anything. An order
    without a due date is never late. The search ends when nothing has helped for long, after
    `time_limit` seconds (30 if None) or at Ctrl-C, with its best plan. The `cost` that
    `on_progress` gets is the tardiness.
    """
    check_run_arguments(instance, time_limit, seed, on_progress)
    require_whole_orders(instance, "deliver")
    shift = shift_for(instance, shift)
    if not isinstance(fleet, Fleet):
        raise InputError(f"{shown(fleet)} is not a fleet. Give one such as bpc.Fleet(vehicles=4).")
    check_choice("the method", method, METHODS)
    _check_orders(instance.orders, fleet)
    check_due_dates(instance)
    seconds = DEFAULT_SECONDS if time_limit is None else float(time_limit)

    # Imported late, so that `import bpc` does not wait for numba.
    from bpc.operations.delivery.methods import loaded_search
    from bpc.operations.delivery.plan import Plan
    from bpc.operations.delivery.problem import problem_of
    from bpc.operations.delivery.timetable import with_timetable
    from bpc.running.incumbent import Incumbent, finished
    from pricing.deadline import Deadline

    search = loaded_search(method)
    tours = solve(
        instance, method="single-order", policy=policy, time_limit=_ROUTING_SHARE * seconds
    )
    if tours.status == "infeasible":
        return tours
    begun = time.perf_counter() - tours.seconds
    batch_of = {batch.orders[0]: batch for batch in tours.batches}
    batches = [batch_of[order.id] for order in instance.orders]
    picking = [
        shift.minutes(order.items, batch.length)
        for order, batch in zip(instance.orders, batches, strict=True)
    ]
    problem = problem_of(instance, shift, fleet, picking)

    def after_routing(progress: Progress) -> Progress:
        return replace(progress, seconds=tours.seconds + progress.seconds)

    left = 0 if tours.interrupted else max(0, seconds - tours.seconds)
    incumbent: Incumbent[Plan] = Incumbent(Deadline(left))
    incumbent.watch(
        partial(search, problem, incumbent, int(seed)),
        on_progress and (lambda progress: on_progress(after_routing(progress))),
    )
    untimed = Result(
        "feasible",
        tours.policy,
        tours.cost,
        None,
        time.perf_counter() - begun,
        tuple(batches),
        incumbent.statistics,
        tours.interrupted or incumbent.interrupted,
        tuple(map(after_routing, incumbent.trace)),
        shift=shift,
        fleet=fleet,
    )
    return finished(instance, partial(with_timetable, untimed, problem, incumbent.solution))


def _check_orders(orders: Sequence[Order], fleet: Fleet) -> None:
    if unplaced := [order for order in orders if order.customer is None]:
        raise InputError(
            f"there is no customer for {_named(unplaced)}. "
            "Give each order one: in a table, in columns called customer_x and customer_y."
        )
    at_stops = fleet.loading_time + fleet.unloading_time
    alone = [
        at_stops + 2 * math.dist(fleet.warehouse, order.customer or ()) / fleet.speed
        for order in orders
    ]
    limit = fleet.tour_limit + 1e-9
    if beyond := [order for order, minutes in zip(orders, alone, strict=True) if minutes > limit]:
        raise InputError(
            f"no trip within the tour limit of {fleet.tour_limit} minutes can deliver "
            f"{_named(beyond)}. Raise the limit to {round(max(alone) + 0.005, 2)}, or check the "
            "vehicles' speed and where the warehouse and the customers are."
        )


def _named(orders: Sequence[Order]) -> str:
    ids = ", ".join(shown(order.id) for order in orders[:_ORDERS_NAMED])
    more = f" and {len(orders) - _ORDERS_NAMED} more" if len(orders) > _ORDERS_NAMED else ""
    return f"order {ids}" if len(orders) == 1 else f"orders {ids}{more}"
