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


def next_fit(oracle: Oracle, groups: Iterable[Sequence[int]]) -> list[list[int]]:
    """A group of orders that does not fit the open cart closes it."""
    limits, loads = oracle.carts.limits.tolist(), oracle.carts.loads
    batches: list[list[int]] = []
    held: list[int] = []
    for group in groups:
        load = loads[list(group)].sum(axis=0).tolist()
        held = list(map(add, held, load))
        if batches and all(map(le, held, limits)):
            batches[-1] += group
        else:
            batches.append(list(group))
            held = load
    return batches
