"""Single-order picking: a tour for each order."""

from bpc.heuristics.baselines.fcfs import route_all
from bpc.running.standing import Standing
from pricing.oracle import Oracle


def solve_single_order(seed: int, oracle: Oracle, standing: Standing) -> None:
    route_all([[order] for order in range(oracle.order_count)], oracle, standing)
