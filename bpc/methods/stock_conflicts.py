"""What is left to do when the best batching wants more from some bin than it holds."""

from bpc.heuristics.construction import best_fit
from bpc.heuristics.local_search import anneal
from bpc.methods.compact import compact_fits, solve_compact
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Tally

_OTHER_BATCHINGS = 10
_NODES = 2000
_MOST_ORDERS = 10  # for the compact model of the whole instance


def resolve_stock_conflicts(oracle: Oracle, standing: Standing, seed: int, tally: Tally) -> None:
    """Look for a plan that meets the bound; failing that, settle a small instance exactly."""
    count, best_batching = oracle.order_count, standing.batching

    def done() -> bool:
        return standing.proven or oracle.deadline.expired

    if not done() and compact_fits(oracle, len(best_batching)):
        solve_compact(oracle, standing, tally, fixed=best_batching, node_limit=_NODES)
    for run in range(_OTHER_BATCHINGS):
        if not done():
            with tally.account("heuristic local-search") as account:
                plan = anneal(oracle, best_fit(oracle), 500 * count, seed + run)
                account.found += standing.offer(plan)
    if not done() and count <= _MOST_ORDERS and compact_fits(oracle, count):
        solve_compact(oracle, standing, tally, node_limit=_NODES)
