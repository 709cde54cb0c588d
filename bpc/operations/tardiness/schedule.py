"""`bpc.schedule`: checks the arguments, runs a method and checks its plan."""

from collections.abc import Callable
from dataclasses import replace

from bpc.plans.result import Progress, Result
from instances.arguments import check_run_arguments, check_shift, require_whole_orders
from instances.demand import short_skus
from instances.errors import InputError, shown
from instances.model import Instance, from_ticks, to_ticks
from instances.shift import Shift
from instances.values import check_choice
from pricing.routing.policies import OPTIMAL, policy_named

METHODS = ("search", "descent", "construction", "earliest-start", "savings", "sequential", "mip")
DEFAULT_SECONDS = 30.0
MOST_MIP_ORDERS = 12


def schedule(
    instance: Instance,
    shift: Shift,
    *,
    method: str = "search",
    policy: str = "optimal",
    time_limit: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Batch, assign to pickers, sequence and route, so that the total tardiness is least.

    Every order needs a due date. The search ends at tardiness zero, after `time_limit` seconds
    (30 if none is given) or at Ctrl-C, and sooner on a small wave. "descent" ends at the first
    local optimum. "construction" is the better of "earliest-start" and "savings". "sequential"
    assigns, batches and routes one after the other. "mip" proves the optimum of up to 12 orders.

    The result's `status`, `cost` and `bound` are about length. Its `tardiness_bound` is None
    unless one is proven. `on_progress` gets minutes of tardiness as the cost.
    """
    check_run_arguments(instance, time_limit, seed)
    require_whole_orders(instance, "schedule")
    check_choice("the method", method, METHODS)
    _check_problem(instance, shift, method)
    routing = policy_named(policy)

    # Imported late, so that `import bpc` does not wait for numba.
    from bpc.operations.tardiness.methods import exercise_moves, run_method
    from bpc.operations.tardiness.timetable import Timetable, Timetabler
    from bpc.running.incumbent import Incumbent, finished
    from bpc.running.warm_up import warm_up
    from pricing.deadline import Deadline
    from pricing.oracle import Oracle
    from pricing.routing.support import require_policy, supports

    require_policy(instance.layout, routing)
    if short_skus(instance):
        return Result("infeasible", routing.name, None, None, 0.0, (), shift=shift)
    # Sequential planning counts on S-shape tours, and finds the shortest only at the end.
    is_rerouted = method == "sequential" and routing is OPTIMAL
    s_shape = policy_named("s-shape")
    planned = s_shape if is_rerouted and supports(instance.layout, s_shape) else routing
    for used in {routing, planned}:
        warm_up(instance, used, [exercise_moves])
    if method == "mip":
        import bpc.operations.tardiness.mip  # noqa: F401  (SCIP loads before the clock starts)

    incumbent: Incumbent[Timetable] = Incumbent(
        Deadline(DEFAULT_SECONDS if time_limit is None else time_limit)
    )
    oracle = Oracle(instance, incumbent.deadline, routing)
    planning = oracle if planned is routing else Oracle(instance, incumbent.deadline, planned)
    timetabler = Timetabler(oracle, shift, incumbent)
    incumbent.watch(lambda: run_method(method, timetabler, planning, int(seed)), on_progress)

    def make_result() -> Result:
        batches = incumbent.solution.batches(oracle)
        cost = from_ticks(sum(to_ticks(batch.length) for batch in batches))
        result = incumbent.stamped(Result("feasible", routing.name, cost, None, 0, batches))
        late, least = incumbent.cost, incumbent.bound
        return replace(result, shift=shift, tardiness=late, tardiness_bound=least)

    return finished(instance, make_result)


def _check_problem(instance: Instance, shift: Shift, method: str) -> None:
    check_shift(shift)
    if undated := [order.id for order in instance.orders if order.due is None]:
        who = f"order {shown(undated[0])} has no"
        if len(undated) > 1:
            who = f"order {shown(undated[0])} and {len(undated) - 1} more have no"
        raise InputError(
            f"{who} due date. Give every order one, in a table as the column 'due', "
            "or batch without due dates by bpc solve."
        )
    if method == "mip" and len(instance.orders) > MOST_MIP_ORDERS:
        raise InputError(
            f"the method mip takes at most {MOST_MIP_ORDERS} orders, and there are "
            f"{len(instance.orders)}. Use the default method, search."
        )
