"""The local search of the ILS: the first swap or shift of orders that shortens the plan is made."""

from collections.abc import Sequence

from bpc.heuristics.batching import END, Batching, build_batching, fits, move_order
from bpc.heuristics.trial import length_after
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle
from pricing.oracle import Oracle

_UNMEASURED = -1


class Batches(Record):
    """There are as many carts as orders. Most are empty."""

    lists: Batching
    is_monotone: bool
    without: Ints  # by order: the length of the rest of its batch
    changed: Ints  # since it was last tried against all others
    trial: Ints

    def fill(self, batch: int, orders: Sequence[int]) -> None:
        """Its other orders are then on no cart."""
        for order in self.lists.orders_on(batch):
            move_order(self.lists, order, END)
        for order in reversed(orders):
            move_order(self.lists, order, batch)
        self.lists.length[batch], self.changed[batch] = _UNMEASURED if orders else 0, bool(orders)

    def total(self) -> int:
        return int(self.lists.length.sum())

    def saved(self) -> list[Ints]:
        return [array.copy() for array in self._state()]

    def restore(self, saved: list[Ints]) -> None:
        for array, values in zip(self._state(), saved, strict=True):
            array[:] = values

    def _state(self) -> list[Ints]:
        return [*self.lists.arrays(), self.without, self.changed]


def build_batches(oracle: Oracle) -> Batches:
    count = oracle.order_count
    lists = build_batching(oracle.carts, [], count)
    return Batches(lists, oracle.is_monotone, ints(count), ints(count), ints(word_count(count)))


@kernel
def improve(oracle: CompiledOracle, plan: Batches, batch: int) -> int:
    """Try a changed batch against all others. Returns the next changed one, or END."""
    count = len(plan.lists.first)
    if plan.changed[batch]:
        plan.changed[batch] = 0
        _measure(oracle, plan, batch)
        for other in range(count):
            if other != batch and plan.lists.first[other] != END and not oracle.query.stop[0]:
                _measure(oracle, plan, other)
                while plan.lists.first[batch] != END and _trade(oracle, plan, batch, other):
                    _measure(oracle, plan, batch)
                    _measure(oracle, plan, other)
    for step in range(1, count + 1):
        if plan.changed[(batch + step) % count]:
            return (batch + step) % count
    return END


@routine
def _measure(oracle: CompiledOracle, plan: Batches, batch: int) -> None:
    if plan.lists.length[batch] == _UNMEASURED:
        plan.lists.length[batch] = length_after(
            oracle, plan.trial, plan.lists, batch, END, END, INFINITE
        )
        order = plan.lists.first[batch]
        while order != END:
            plan.without[order] = length_after(
                oracle, plan.trial, plan.lists, batch, order, END, INFINITE
            )
            order = plan.lists.following[order]


@routine
def _trade(oracle: CompiledOracle, plan: Batches, one: int, two: int) -> bool:
    """Make the first move that pays. Each list ends with END, which makes a swap a shift."""
    mine = plan.lists.first[one]
    while plan.lists.first[two] != END:
        theirs = plan.lists.first[two]
        while not oracle.query.stop[0]:
            if mine != theirs and _pays(oracle, plan, one, two, mine, theirs):
                _move(plan, mine, one, two)
                _move(plan, theirs, two, one)
                return True
            if theirs == END:
                break
            theirs = plan.lists.following[theirs]
        if mine == END:
            break
        mine = plan.lists.following[mine]
    return False


@inlined
def _pays(
    oracle: CompiledOracle, plan: Batches, one: int, two: int, mine: int, theirs: int
) -> bool:
    if not (fits(plan.lists, one, theirs, mine) and fits(plan.lists, two, mine, theirs)):
        return False
    left = plan.lists.length[one] + plan.lists.length[two]
    if theirs == END:
        left -= plan.without[mine]
    else:
        least = plan.without[theirs] if plan.is_monotone or mine == END else 0
        length = length_after(oracle, plan.trial, plan.lists, one, mine, theirs, left - least)
        if length >= left - least:
            return False
        left -= length
    pays = (
        mine == END or length_after(oracle, plan.trial, plan.lists, two, theirs, mine, left) < left
    )
    return pays and not oracle.query.stop[0]


@routine
def _move(plan: Batches, order: int, source: int, target: int) -> None:
    if order == END:
        return
    move_order(plan.lists, order, target)
    plan.lists.length[source] = plan.lists.length[target] = _UNMEASURED
    plan.changed[source], plan.changed[target] = plan.lists.first[source] != END, 1
