"""The local search of the ILS: the first swap or shift of orders that shortens the plan is made."""

from collections.abc import Sequence

import numpy as np

from bpc.heuristics.trial import END, add_list, add_order, begin, measure
from pricing.carts import Carts
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle
from pricing.oracle import Oracle

_UNMEASURED = -1


class Batches(Record):
    """There are as many batches as orders. Most are empty."""

    carts: Carts
    is_monotone: bool
    first: Ints
    following: Ints  # by order
    load: Ints
    length: Ints
    without: Ints  # by order: the length of the rest of its batch
    changed: Ints  # since it was last tried against all others
    trial: Ints

    def fill(self, batch: int, orders: Sequence[int]) -> None:
        self.first[batch] = orders[0] if orders else END
        for order, following in zip(orders, [*orders[1:], END], strict=False):
            self.following[order] = following
        self.load[batch] = self.carts.loads[list(orders)].sum(axis=0)
        self.length[batch], self.changed[batch] = _UNMEASURED if orders else 0, bool(orders)

    def orders_of(self, batch: int) -> list[int]:
        orders, order = [], int(self.first[batch])
        while order != END:
            orders.append(order)
            order = int(self.following[order])
        return orders

    def listed(self) -> list[list[int]]:
        return [self.orders_of(batch) for batch in np.flatnonzero(self.first != END).tolist()]

    def total(self) -> int:
        return int(self.length.sum())

    def saved(self) -> list[Ints]:
        return [array.copy() for array in self._state()]

    def restore(self, saved: list[Ints]) -> None:
        for array, values in zip(self._state(), saved, strict=True):
            array[:] = values

    def _state(self) -> list[Ints]:
        return [self.first, self.following, self.load, self.length, self.without, self.changed]


def build_batches(oracle: Oracle) -> Batches:
    count = oracle.order_count
    return Batches(
        oracle.carts,
        oracle.is_monotone,
        first=ints(count) + END,
        following=ints(count),
        load=ints(count, len(oracle.carts.limits)),
        length=ints(count),
        without=ints(count),
        changed=ints(count),
        trial=ints(word_count(count)),
    )


@kernel
def improve(oracle: CompiledOracle, plan: Batches, batch: int) -> int:
    """Try a changed batch against all others. Returns the next changed one, or END."""
    count = len(plan.first)
    if plan.changed[batch]:
        plan.changed[batch] = 0
        _measure(oracle, plan, batch)
        for other in range(count):
            if other != batch and plan.first[other] != END and not oracle.query.stop[0]:
                _measure(oracle, plan, other)
                while plan.first[batch] != END and _trade(oracle, plan, batch, other):
                    _measure(oracle, plan, batch)
                    _measure(oracle, plan, other)
    for step in range(1, count + 1):
        if plan.changed[(batch + step) % count]:
            return (batch + step) % count
    return END


@routine
def _measure(oracle: CompiledOracle, plan: Batches, batch: int) -> None:
    if plan.length[batch] == _UNMEASURED:
        plan.length[batch] = _length(oracle, plan, batch, END, END, INFINITE)
        order = plan.first[batch]
        while order != END:
            plan.without[order] = _length(oracle, plan, batch, order, END, INFINITE)
            order = plan.following[order]


@routine
def _trade(oracle: CompiledOracle, plan: Batches, one: int, two: int) -> bool:
    """Make the first move that pays. Each list ends with END, which makes a swap a shift."""
    mine = plan.first[one]
    while plan.first[two] != END:
        theirs = plan.first[two]
        while not oracle.query.stop[0]:
            if mine != theirs and _pays(oracle, plan, one, two, mine, theirs):
                _move(plan, mine, one, two)
                _move(plan, theirs, two, one)
                return True
            if theirs == END:
                break
            theirs = plan.following[theirs]
        if mine == END:
            break
        mine = plan.following[mine]
    return False


@inlined
def _pays(
    oracle: CompiledOracle, plan: Batches, one: int, two: int, mine: int, theirs: int
) -> bool:
    for limit in range(len(plan.carts.limits)):
        given = 0 if mine == END else plan.carts.loads[mine, limit]
        given -= 0 if theirs == END else plan.carts.loads[theirs, limit]
        most = plan.carts.limits[limit]
        if plan.load[one, limit] - given > most or plan.load[two, limit] + given > most:
            return False
    left = plan.length[one] + plan.length[two]
    if theirs == END:
        left -= plan.without[mine]
    else:
        least = plan.without[theirs] if plan.is_monotone or mine == END else 0
        length = _length(oracle, plan, one, mine, theirs, left - least)
        if length >= left - least:
            return False
        left -= length
    pays = mine == END or _length(oracle, plan, two, theirs, mine, left) < left
    return pays and not oracle.query.stop[0]


@routine
def _length(
    oracle: CompiledOracle, plan: Batches, batch: int, leaving: int, joining: int, cutoff: int
) -> int:
    first = plan.first[batch]
    if joining == END and (first == END or (first == leaving and plan.following[first] == END)):
        return 0
    begin(oracle, plan.trial)
    add_list(oracle, plan.trial, plan.following, first, leaving)
    if joining != END:
        add_order(oracle, plan.trial, joining)
    return measure(oracle, plan.trial, cutoff)


@routine
def _move(plan: Batches, order: int, source: int, target: int) -> None:
    if order == END:
        return
    if plan.first[source] == order:
        plan.first[source] = plan.following[order]
    else:
        previous = plan.first[source]
        while plan.following[previous] != order:
            previous = plan.following[previous]
        plan.following[previous] = plan.following[order]
    plan.following[order], plan.first[target] = plan.first[target], order
    for limit in range(len(plan.carts.limits)):
        plan.load[source, limit] -= plan.carts.loads[order, limit]
        plan.load[target, limit] += plan.carts.loads[order, limit]
    plan.length[source] = plan.length[target] = _UNMEASURED
    plan.changed[source], plan.changed[target] = plan.first[source] != END, 1
