"""`bpc.schedule`: checks the arguments, runs a method and checks its plan."""

from collections.abc import Callable
from functools import cache

from bpc.plans.result import Progress, Result
from bpc.running.warm_up import load_kernels, warm_up_layout, warm_up_routing
from instances.arguments import check_run_arguments, check_shift, check_whole
from instances.demand import short_skus
from instances.errors import InputError, shown
from instances.model import Instance, Layout, Location, Order, from_ticks, to_ticks
from instances.shift import Shift
from instances.values import check_choice
from pricing.routing.policies import OPTIMAL, Policy, policy_named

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
    check_run_arguments(instance, time_limit)
    check_whole("seed", seed, 0)
    check_choice("the method", method, METHODS)
    _check_problem(instance, shift, method)
    routing = policy_named(policy)

    # Imported late, so that `import bpc` does not wait for numba.
    from bpc.operations.tardiness.methods import run_method
    from bpc.operations.tardiness.timetable import Keeper, Timetable
    from bpc.running.incumbent import Incumbent
    from bpc.running.scoreboard import finished
    from pricing.oracle import Oracle
    from pricing.routing.support import require_policy

    require_policy(instance.layout, routing)
    if short_skus(instance):
        return Result("infeasible", routing.name, None, None, 0.0, (), shift=shift)
    planned = _sequential_policy(instance.layout, routing) if method == "sequential" else routing
    warm_up_schedule()
    for used in {routing, planned}:
        warm_up_layout(instance.layout, used)
    if method == "mip":
        import bpc.operations.tardiness.mip  # noqa: F401  (SCIP loads before the clock starts)

    incumbent: Incumbent[Timetable] = Incumbent(
        DEFAULT_SECONDS if time_limit is None else time_limit
    )
    oracle = Oracle(instance, incumbent.deadline, routing)
    planning = oracle if planned is routing else Oracle(instance, incumbent.deadline, planned)
    keeper = Keeper(oracle, shift, incumbent)
    outcome = incumbent.run(lambda: run_method(method, keeper, planning, int(seed)), on_progress)

    def make_result() -> Result:
        batches = outcome.solution.batches(oracle)
        return Result(
            "feasible",
            routing.name,
            from_ticks(sum(to_ticks(batch.length) for batch in batches)),
            None,
            incumbent.seconds,
            batches,
            outcome.statistics,
            outcome.interrupted,
            outcome.trace,
            shift=shift,
            tardiness=incumbent.cost,
            tardiness_bound=incumbent.bound,
        )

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


def _sequential_policy(layout: Layout, routing: Policy) -> Policy:
    """Sequential planning counts on S-shape tours, and finds the shortest only at the end."""
    from pricing.routing.support import require_policy

    if routing is not OPTIMAL:
        return routing
    try:
        require_policy(layout, s_shape := policy_named("s-shape"))
    except InputError:
        return routing
    return s_shape


@cache
def warm_up_schedule() -> None:
    warm_up_routing()
    load_kernels(_call_kernels, "the scheduler")


def _call_kernels() -> None:
    from bpc.operations.tardiness.constructions import starter_savings
    from bpc.operations.tardiness.draft import Draft
    from pricing.lengths.cache import move_entries
    from pricing.oracle import Oracle

    orders = [Order(id, ["a"], due=0) for id in "xy"]
    oracle = Oracle(Instance(Layout([0], [0, 2], (0, 0)), [Location("a", 0, 1)], orders))
    move_entries(oracle.compiled().cache[:0], oracle.compiled().cache)
    starter_savings(draft := Draft(oracle, Shift(1)))
    draft.move_order(0)
    draft.swap_order(0)
    draft.exchange_batch(draft.slot_of(0))
