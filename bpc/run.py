"""One solve from start to checked result."""

import time
from collections.abc import Callable

from bpc.check import check
from bpc.exact import Settings, solve_exactly
from bpc.picks import list_picks
from bpc.result import ComponentStatistics, Progress, Result, Statistics
from bpc.standing import Standing
from bpc.supervisor import supervise
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.demand import short_skus
from pricing.routing.policies import policy_named
from pricing.tally import Tally

_REPORT_SECONDS = 0.2


def run(
    instance: Instance,
    settings: Settings,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    start, deadline = time.perf_counter(), Deadline(time_limit)
    if short_skus(instance):
        return Result("infeasible", settings.policy, None, None, time.perf_counter() - start, ())
    oracle, tally = Oracle(instance, deadline, policy_named(settings.policy)), Tally()
    standing, reported = Standing(oracle), Progress(0.0, None, None, 0)

    def report(always: bool = False) -> None:
        nonlocal reported
        now = Progress(time.perf_counter() - start, standing.cost, standing.bound, standing.nodes)
        improved = (now.cost, now.bound) != (reported.cost, reported.bound)
        if on_progress and (always or improved or now.seconds > reported.seconds + _REPORT_SECONDS):
            reported = now
            on_progress(now)

    interrupted = supervise(
        lambda: solve_exactly(oracle, standing, settings, tally),
        deadline,
        has_plan=lambda: bool(standing.plan),
        on_heartbeat=report,
    )
    standing.close()
    report(always=True)
    components = tuple(
        ComponentStatistics(name, account.calls, account.seconds, account.found)
        for name, account in list(tally.accounts.items())
    )
    result = Result(
        "optimal" if standing.proven else "feasible",
        oracle.policy.name,
        standing.cost,
        standing.bound,
        time.perf_counter() - start,
        list_picks(instance, oracle.grid, standing.plan),
        Statistics(
            standing.nodes, standing.columns, standing.cuts, standing.root_bound, components
        ),
        interrupted,
    )
    check(instance, result)
    return result
