"""The front door of picker blocking: checks the arguments and finds the tours to replay."""

import math
from collections.abc import Callable
from dataclasses import replace

from bpc.checker.check import find_faults
from bpc.plans.plan_file import read_plan
from bpc.plans.result import Progress, Result
from bpc.plugins.routing import AnyPolicy
from bpc.solve import solve
from instances.arguments import (
    check_run_arguments,
    require_instance,
    require_whole_orders,
    shift_for,
)
from instances.errors import InputError
from instances.files import FilePath
from instances.floors.forms import require_plain
from instances.model import Instance, Layout
from instances.shift import Shift
from instances.values import check_choice

METHODS = ("beam", "truncated", "priority", "exclusive")


def blocking(
    instance: Instance,
    shift: Shift | None = None,
    plan: Result | FilePath | None = None,
    *,
    method: str = "beam",
    policy: AnyPolicy | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Replay `plan` in aisles too narrow to pass in, and decide who waits, where and how long.

    Without a plan, each order gets a tour of its own under `policy`. Batches go in plan order to
    the picker who is free first. A plan with pickers keeps them, and needs no `shift`.

    Under the `method` "exclusive" a subaisle holds one picker. Under "priority" it is shared, and
    whoever left the depot later gives way. "truncated" searches for who should give way, and "beam"
    goes on from there until `time_limit` or Ctrl-C. `seed` varies how the beams rank their nodes.
    `result.waiting` is the total in minutes. It is not proven least.
    """
    require_instance(instance)
    narrow_aisles(instance)
    given, path = (plan, None) if isinstance(plan, Result | None) else (read_plan(plan), plan)
    if given is not None:
        require_replayable(instance, given, path)
    settings = method, policy, time_limit, seed, on_progress
    return blocking_by_method(instance, shift, given, *settings)[0]


def blocking_by_method(
    instance: Instance,
    shift: Shift | None,
    given: Result | None,
    method: str,
    policy: AnyPolicy | None,
    time_limit: float | None,
    seed: int,
    on_progress: Callable[[Progress], None] | None,
) -> tuple[Result, dict[str, float]]:
    """Also returns the waiting of each method that ran on the way."""
    check_run_arguments(instance, time_limit, seed, on_progress)
    layout = narrow_aisles(instance)
    check_choice("the method", method, METHODS)
    if given is not None and policy is not None:
        raise InputError("the plan has its own tours. Leave out either the plan or the policy.")
    shift = _shift_for(instance, given, shift)

    # Imported late, so that reading and checking plans does not wait for numba.
    from bpc.operations.blocking.replay import replay, warm_up_blocking

    warm_up_blocking()
    if given is None:
        seconds = math.inf if time_limit is None else time_limit
        routing = "optimal" if policy is None else policy
        tours = solve(instance, method="single-order", policy=routing, time_limit=seconds)
    else:
        tours = replace(given, seconds=0.0, interrupted=False)
    if tours.status == "infeasible":
        return tours, {}
    if tours.interrupted:
        time_limit = 0
    elif time_limit is not None:
        time_limit = max(0, time_limit - tours.seconds)
    settings = method, time_limit, int(seed), on_progress
    result, waiting = replay(instance, layout, tours, shift, *settings)
    seconds, interrupted = tours.seconds + result.seconds, tours.interrupted or result.interrupted
    return replace(result, seconds=seconds, interrupted=interrupted), waiting


def narrow_aisles(instance: Instance) -> Layout:
    require_whole_orders(instance, "blocking")
    if any(units % 1 for order in instance.orders for _, units in order.lines):
        raise InputError("blocking times whole items, not fractions. Round the quantities.")
    return require_plain(instance.layout, "blocking", "Use schedule, which times any floor.")


def require_replayable(instance: Instance, plan: Result, path: FilePath | None) -> None:
    if plan.parking is not None:
        raise InputError(
            "the plan parks the cart, and blocking has no rule for a cart that stands alone. "
            "Route without parking.",
            path,
        )
    if faults := find_faults(instance, plan, None):
        raise InputError(
            f"the plan does not fit the instance: {faults[0]}. bpc check lists all faults.", path
        )


def _shift_for(instance: Instance, plan: Result | None, shift: Shift | None) -> Shift:
    planned = None if plan is None else plan.shift
    shift = shift_for(instance, shift, planned)
    if planned is not None and planned.pickers != shift.pickers:
        raise InputError(
            f"the plan is for {planned.pickers} picker(s), not {shift.pickers}. "
            f"Give {planned.pickers}, or a plan without pickers."
        )
    return shift
