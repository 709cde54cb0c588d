"""`bpc.schedule`: checks the arguments, runs a method and checks its plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bpc.methods.choice import choose
from bpc.operations.due_dates import check_due_dates
from bpc.plans.result import Progress, Result, with_work_time
from bpc.plugins.routing import AnyPolicy, policy_of
from instances.arguments import check_run_arguments, require_whole_orders, shift_for
from instances.demand import short_skus
from instances.errors import InputError
from instances.model import DECIMALS, Instance, from_ticks, to_ticks
from instances.shift import Shift
from instances.values import check_choice
from pricing.routing.policies import OPTIMAL, policy_named

METHODS = ("search", "descent", "construction", "earliest-start", "savings", "sequential", "mip")
DEFAULT_SECONDS = 30.0
MOST_MIP_ORDERS = 12


def schedule(
    instance: Instance,
    shift: Shift | None = None,
    *,
    method: str = "search",
    policy: AnyPolicy = "optimal",
    time_limit: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Batch, assign, sequence and route, for the least tardiness and then work.

    An order without a due date is never late. Without a `shift`, the instance's is taken.

    The search ends with a proof of both, after `time_limit` seconds (30 if none is given) or at
    Ctrl-C, and sooner on a small wave. "descent" ends at the first local optimum. "construction"
    is the better of "earliest-start" and "savings". "sequential" assigns, batches and routes one
    after the other. "mip" proves the optimum of up to 12 orders.

    The result's `status`, `cost` and `bound` are about length. Its `tardiness_bound` and
    `work_time_bound` are None unless one is proven. `on_progress` gets minutes of tardiness as
    the cost.
    """
    check_run_arguments(instance, time_limit, seed, on_progress)
    require_whole_orders(instance, "schedule")
    check_choice("the method", method, METHODS)
    shift = shift_for(instance, shift)
    if method == "mip" and len(instance.orders) > MOST_MIP_ORDERS:
        raise InputError(
            f"the method mip takes at most {MOST_MIP_ORDERS} orders, and there are "
            f"{len(instance.orders)}. Use the default method, search."
        )
    check_due_dates(instance)
    routing = policy_of(policy)

    # Imported late, so that `import bpc` does not wait for numba.
    from bpc.methods.settings import Settings
    from bpc.operations.tardiness.methods import exercise_deadlines, exercise_moves, run_method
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
    batching = None
    if method == "search":
        task = choose("auto", instance, routing, Settings(shortcuts=True, seed=int(seed)))
        warm_up(instance, routing, [*task.exercises, exercise_deadlines])
        batching = task.method
    if method == "mip":
        import bpc.operations.tardiness.mip  # noqa: F401  (SCIP loads before the clock starts)

    incumbent: Incumbent[Timetable] = Incumbent(
        Deadline(DEFAULT_SECONDS if time_limit is None else time_limit)
    )
    oracle = Oracle(instance, incumbent.deadline, routing)
    planning = oracle if planned is routing else Oracle(instance, incumbent.deadline, planned)
    timetabler = Timetabler(oracle, shift, incumbent)
    incumbent.watch(
        partial(run_method, method, timetabler, planning, int(seed), batching), on_progress
    )

    def make_result() -> Result:
        batches = incumbent.solution.batches(oracle)
        cost = from_ticks(sum(to_ticks(batch.length) for batch in batches))
        result = incumbent.stamped(Result("feasible", routing.name, cost, None, 0, batches))
        late, least = incumbent.cost, incumbent.bound
        result = with_work_time(replace(result, shift=shift, tardiness=late, tardiness_bound=least))
        work = timetabler.least_work and round(timetabler.least_work, DECIMALS)
        work = result.work_time if timetabler.has_least_work else work
        return replace(result, work_time_bound=work)

    return finished(instance, make_result)
