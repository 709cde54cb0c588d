"""Single-order picking: a tour for each order."""

from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Tally


def solve_single_order(seed: int, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    standing.offer([[order] for order in range(oracle.order_count)])
