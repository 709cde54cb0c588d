"""One tour for all lines: the front door of single-picker routing."""

from collections.abc import Callable

from bpc.plans.result import Progress, Result
from bpc.plugins.routing import AnyPolicy, policy_of
from instances.arguments import check_run_arguments
from instances.counting import on_one_cart
from instances.model import Instance
from instances.parking import Parking
from instances.values import check_choice

METHODS = ("auto", "search", "network-flow", "steiner", "scholz", "goeke-schneider")


def route(
    instance: Instance,
    *,
    policy: AnyPolicy = "optimal",
    method: str = "auto",
    parking: Parking | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The shortest tour under `policy` that picks all lines of all orders, whatever they weigh.

    `method` is "search", one of the MIPs "network-flow", "steiner", "scholz" and "goeke-schneider",
    or "auto", which searches and hands over to a MIP if the search stalls or the layout is too
    large for it. Stops with a proof, after `time_limit` seconds, or at Ctrl-C, and returns the best
    tour and bound in any case, as a plan of one batch.

    With `parking`, the picker may leave the cart and make side trips alone. `on_progress` is as
    for `solve`.
    """
    check_run_arguments(instance, time_limit, on_progress=on_progress)
    if parking is not None:
        from bpc.tours.parked_route import route_with_parking

        return route_with_parking(route, instance, parking, policy, method, time_limit, on_progress)
    check_choice("the method", method, METHODS)
    routing = policy_of(policy)
    instance = on_one_cart(instance)

    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.methods.single_tour import tour_task
    from bpc.running.run import run

    return run(tour_task(method, instance, routing), routing, time_limit, on_progress)
