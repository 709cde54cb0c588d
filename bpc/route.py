"""One tour for all lines: the front door of single-picker routing."""

from functools import partial

from bpc.result import Result
from bpc.solve import check_run_arguments
from bpc.warm_up import warm_up_routing
from instances.errors import InputError, shown
from instances.model import Instance
from pricing.routing.policies import policy_named

METHODS = ("auto", "search", "network-flow")


def route(
    instance: Instance,
    *,
    policy: str = "optimal",
    method: str = "auto",
    time_limit: float | None = None,
) -> Result:
    """The shortest tour under `policy` that picks all lines of all orders, whatever they weigh.

    `method` is "search", "network-flow" (a MIP) or "auto", which searches and hands over to the
    MIP if the search stalls. Stops with a proof, after `time_limit` seconds, or at Ctrl-C, and
    returns the best tour and bound in any case, as a plan of one batch.
    """
    check_run_arguments(instance, time_limit)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method {shown(method)} is unknown. Use one of {', '.join(METHODS)}.")
    policy = policy_named(policy).name
    if instance.capacity is not None:
        instance = Instance(instance.layout, instance.locations, instance.orders)

    warm_up_routing()
    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.run import run
    from bpc.single_tour import find_tour

    return run(instance, partial(find_tour, method), policy, time_limit)
