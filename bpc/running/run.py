"""One run of a method, from the start of the clock to the checked result."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from bpc.plans.result import Result
from bpc.running.checkpoints import Checkpoints
from bpc.running.incumbent import OnProgress, finished
from bpc.running.standing import Standing
from bpc.running.warm_up import Exercise, warm_up
from instances.demand import short_skus
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.engine import EngineType
from pricing.routing.policies import OPTIMAL, Policy

Method = Callable[[Oracle, Standing], None]
"""Offers at least one plan to the standing, and raises its bound, until the deadline."""


@dataclass(frozen=True)
class Task:
    instance: Instance
    method: Method
    exercises: Sequence[Exercise] = ()
    """They load the method's kernels."""
    engine: EngineType | None = None
    is_restricted: bool = False
    whole: Instance | None = None
    """The user's wave, if `instance` is one packing of it or has merged orders."""
    whole_bound: float | None = None
    """What the caller gets in place of a restricted search's bound."""
    tour_cost: float = 0
    restate: Callable[[Result], Result] = lambda result: result
    """Turns a plan for `instance` into one for `whole`."""


def run(
    task: Task,
    policy: Policy = OPTIMAL,
    time_limit: float | None = None,
    on_progress: OnProgress | None = None,
    on_plan: Callable[[Result], None] | None = None,
    threads: int = 1,
) -> Result:
    if short_skus(instance := task.instance):
        return Result("infeasible", policy.name, None, None, 0.0, ())
    warm_up(instance, policy, task.exercises, task.engine)
    start, deadline = time.perf_counter(), Deadline(time_limit)
    oracle = Oracle(instance, deadline, policy, threads, task.engine, task.tour_cost)
    standing = Standing(oracle, start)
    standing.is_restricted, standing.whole_bound = task.is_restricted, task.whole_bound
    instance = task.whole or instance

    def result() -> Result:
        return task.restate(standing.result())

    checkpoints = on_plan and Checkpoints(instance, standing, result, on_plan)
    on_heartbeat = checkpoints.take_if_due if checkpoints else lambda: None
    standing.watch(partial(task.method, oracle, standing), on_progress, on_heartbeat)
    return finished(instance, result)
