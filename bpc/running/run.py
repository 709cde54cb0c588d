"""One run of a method, from the start of the clock to the checked result."""

import time
from collections.abc import Callable

from bpc.check import check
from bpc.plans.picks import list_picks
from bpc.result import ComponentStatistics, Progress, Result, Statistics
from bpc.running.standing import Standing
from bpc.running.supervisor import supervise
from bpc.running.warm_up import warm_up_layout
from instances.demand import short_skus
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.policies import policy_named
from pricing.tally import Tally

Method = Callable[[Oracle, Standing, Tally], None]
"""Offers at least one plan to the standing, and raises its bound, until the deadline."""

_REPORT_SECONDS = 0.2


def run(
    instance: Instance,
    method: Method,
    policy: str = "optimal",
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    threads: int = 1,
    quick: bool = False,
) -> Result:
    """A `quick` run has no use for the dynamic program, and gets tours by insertion."""
    routing = policy_named(policy)
    warm_up_layout(instance.layout, routing, quick)
    start, deadline = time.perf_counter(), Deadline(time_limit)
    if short_skus(instance):
        return Result("infeasible", routing.name, None, None, time.perf_counter() - start, ())
    oracle, tally = Oracle(instance, deadline, routing, threads, quick), Tally()
    standing = Standing(oracle, start)
    reporter = Reporter(standing.since, on_progress)
    interrupted = supervise(
        lambda: method(oracle, standing, tally),
        deadline,
        has_plan=lambda: bool(standing.plan),
        on_heartbeat=reporter.report,
    )
    standing.close()
    reporter.report()
    components = components_of(tally)
    batches = list_picks(instance, oracle.grid, standing.plan)
    result = Result(
        "optimal" if standing.proven else "feasible",
        routing.name,
        standing.cost,
        standing.bound,
        time.perf_counter() - start,
        batches,
        Statistics(
            standing.nodes, standing.columns, standing.cuts, standing.root_bound, components
        ),
        interrupted,
        tuple(standing.trace),
    )
    check(instance, result)
    return result


def components_of(tally: Tally) -> tuple[ComponentStatistics, ...]:
    return tuple(
        ComponentStatistics(name, account.calls, account.seconds, account.found)
        for name, account in list(tally.accounts.items())
    )


class Reporter:
    """Passes on each improvement, and a sign of life when there is none."""

    def __init__(
        self,
        since: Callable[[int], tuple[list[Progress], Progress]],
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._since, self._on_progress = since, on_progress or (lambda _: None)
        self._reported, self._last_seconds = 0, 0.0

    def report(self) -> None:
        news, now = self._since(self._reported)
        self._reported += len(news)
        if not news and now.seconds > self._last_seconds + _REPORT_SECONDS:
            news = [now]
        for progress in news:
            self._last_seconds = progress.seconds
            self._on_progress(progress)
