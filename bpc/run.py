"""One solve from start to checked result."""

import time
from collections.abc import Callable

from bpc.check import check
from bpc.exact import Settings, solve_exactly
from bpc.picks import list_picks
from bpc.result import ComponentStatistics, Progress, Result, Statistics
from bpc.standing import Standing
from bpc.supervisor import supervise
from instances.errors import InputError, shown
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.demand import demand_by_sku
from pricing.tally import Tally

_REPORT_SECONDS = 0.2


def run(
    instance: Instance,
    settings: Settings,
    time_limit: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    start, deadline = time.perf_counter(), Deadline(time_limit)
    if _lacks_stock(instance):
        return Result("infeasible", "optimal", None, None, time.perf_counter() - start, ())
    oracle, tally = Oracle(instance, deadline), Tally()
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
        "optimal",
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


def _lacks_stock(instance: Instance) -> bool:
    """Whether some SKU runs out. Refuses stock for which several batches would compete."""
    stocks = {
        sku: [wanted if at.stock is None else at.stock for at in instance.locations_of[sku]]
        for sku, wanted in demand_by_sku(instance).items()
    }
    demand = demand_by_sku(instance)
    if any(sum(stocks[sku]) < wanted for sku, wanted in demand.items()):
        return True
    total_weight = sum(order.weight for order in instance.orders)
    if instance.capacity is not None and total_weight > instance.capacity:
        for sku, wanted in demand.items():
            if any(0 < stock < wanted for stock in stocks[sku]):
                raise InputError(
                    f"a bin of SKU {shown(sku)} holds less than all orders ask for, and batches "
                    "cannot share stock. Leave the stock out, or raise the capacity to one cart."
                )
    return False
