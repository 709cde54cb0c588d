"""One run of a method, from the start of the clock to the checked result."""

import time
from collections.abc import Callable
from functools import partial

from bpc.plans.picks import list_picks
from bpc.plans.result import Progress, Result, Statistics
from bpc.running.checkpoints import Checkpoints
from bpc.running.scoreboard import components_of, finished
from bpc.running.standing import Standing
from bpc.running.warm_up import warm_up_layout
from instances.demand import short_skus
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.policies import policy_named
from pricing.tally import Tally

Method = Callable[[Oracle, Standing, Tally], None]
"""Offers at least one plan to the standing, and raises its bound, until the deadline."""


def run(
    instance: Instance,
    method: Method,
    policy: str = "optimal",
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    threads: int = 1,
    quick: bool = False,
    on_plan: Callable[[Result], None] | None = None,
) -> Result:
    """A `quick` run has no use for the dynamic program, and gets tours by insertion."""
    routing = policy_named(policy)
    warm_up_layout(instance.layout, routing, quick)
    start, deadline = time.perf_counter(), Deadline(time_limit)
    if short_skus(instance):
        return Result("infeasible", routing.name, None, None, time.perf_counter() - start, ())
    oracle, tally = Oracle(instance, deadline, routing, threads, quick), Tally()
    standing = Standing(oracle, start)

    def result_so_far(interrupted: bool = False) -> Result:
        plan, cost, bound, proven = standing.snapshot()
        counts = standing.nodes, standing.columns, standing.cuts, standing.root_bound
        statistics = Statistics(*counts, components_of(tally))
        batches = list_picks(instance, oracle.sites, plan)
        return Result(
            "optimal" if proven else "feasible",
            routing.name,
            cost,
            bound,
            standing.seconds,
            batches,
            statistics,
            interrupted,
            tuple(standing.trace),
        )

    on_heartbeat = None
    if on_plan:
        on_heartbeat = Checkpoints(instance, standing, deadline, result_so_far, on_plan).take_if_due
    search = partial(method, oracle, standing, tally)
    interrupted = standing.watch(search, deadline, on_progress, on_heartbeat)
    return finished(instance, partial(result_so_far, interrupted))
