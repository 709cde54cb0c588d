"""What is left to do when the best batching wants more from some bin than it holds."""

from bpc.methods.compact import compact_fits, solve_compact
from bpc.methods.reservations import branch_on_reservations
from bpc.methods.turns import Turns
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Tally

_NODES = 2000
_RESERVATION_WORK = 5000
_MOST_ORDERS = 10  # for the compact model of the whole instance


def resolve_stock_conflicts(
    oracle: Oracle, standing: Standing, turns: Turns | None, tally: Tally
) -> None:
    """Look for a plan that meets the bound; failing that, settle a small instance exactly."""
    count, best_batching = oracle.order_count, standing.batching
    if turns:
        turns.while_it_pays()
    # On several blocks the compact model is slow or too large, so it comes last.
    if oracle.grid.blocks > 1 and not standing.is_over:
        branch_on_reservations(oracle, standing, tally, _RESERVATION_WORK)
    if count <= _MOST_ORDERS:
        if not standing.is_over and compact_fits(oracle, len(best_batching)):
            solve_compact(oracle, standing, tally, fixed=best_batching, node_limit=_NODES)
        if not standing.is_over and compact_fits(oracle, count):
            solve_compact(oracle, standing, tally, node_limit=_NODES)
