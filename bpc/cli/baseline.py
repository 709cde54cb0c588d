"""The plan of first come, first served, against which the report tells the saving."""

import bpc
from bpc.plans.result import CUT_SHORT

_MOST_SECONDS = 3.0
_MOST_LINES = 100_000  # beyond these, setting up and checking alone take longer than that


def first_come_plan(instance: bpc.Instance, result: bpc.Result, method: str) -> bpc.Result | None:
    """Under the result's policy. None unless it is quick: a hasty one would flatter the result."""
    if method == "fcfs" or result.interrupted or not result.batches:
        return None
    if sum(len(order.lines) for order in instance.orders) > _MOST_LINES:
        return None
    try:
        plan = bpc.solve(
            instance,
            method="fcfs",
            policy=result.policy,
            time_limit=_MOST_SECONDS,
            apart=result.apart,
            together=result.together,
        )
    except (bpc.InputError, bpc.CheckError, MemoryError, OSError, KeyboardInterrupt):
        return None  # the result is yet to be saved, and matters more
    is_hasty = any(part.name == CUT_SHORT for part in plan.statistics.components)
    return None if is_hasty or plan.interrupted or plan.seconds >= _MOST_SECONDS else plan
