"""First come, first served: carts are filled in the sequence of the orders."""

from collections.abc import Iterable, Sequence
from operator import add, le

from bpc.plans.result import CUT_SHORT
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Account


def solve_fcfs(seed: int, oracle: Oracle, standing: Standing) -> None:
    route_all(first_come(oracle), oracle, standing)


def route_all(batches: Sequence[Sequence[int]], oracle: Oracle, standing: Standing) -> None:
    standing.offer(batches)
    if oracle.has_choices and oracle.deadline.expired:  # bins were then chosen in haste
        standing.tally.accounts[CUT_SHORT] = Account(calls=1)


def first_come(oracle: Oracle) -> list[list[int]]:
    return next_fit(oracle, [[order] for order in range(oracle.order_count)])


def next_fit(oracle: Oracle, bundles: Iterable[Sequence[int]]) -> list[list[int]]:
    """Each group of orders has one open cart. A bundle that does not fit that closes it."""
    limits, loads = oracle.carts.limits.tolist(), oracle.carts.loads
    batches: list[list[int]] = []
    opened: dict[int, tuple[list[int], list[int]]] = {}
    for bundle in bundles:
        load, group = loads[list(bundle)].sum(axis=0).tolist(), int(oracle.carts.group[bundle[0]])
        batch, held = opened.get(group, ([], load))
        held = list(map(add, held, load))
        if not (batch and all(map(le, held, limits))):
            batches.append(batch := [])
            held = load
        batch += bundle
        opened[group] = batch, held
    return batches
