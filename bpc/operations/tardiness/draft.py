"""A schedule that is being worked on: the queues, as Python sees them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bpc.heuristics.batching import END, build_batching, linked
from bpc.operations.due_dates import due_by_id
from bpc.operations.tardiness import moves, queues
from bpc.operations.tardiness.queues import ANYONE, Queues
from bpc.plans.stock import Orders
from instances.model import Instance
from instances.shift import Shift
from pricing.kernels.arrays import ints
from pricing.kernels.bitsets import word_count
from pricing.oracle import Oracle

Sequences = tuple[tuple[Orders, ...], ...]
"""Each picker's batches in turn."""
Snapshot = list[Any]


def items_of(instance: Instance) -> list[int]:
    return [order.items for order in instance.orders]


def dues_of(instance: Instance) -> list[float]:
    return [*due_by_id(instance).values()]


class Draft:
    """It starts empty. Every batch sees the whole stock."""

    def __init__(self, oracle: Oracle, shift: Shift) -> None:
        count, carts = oracle.order_count, oracle.carts
        self.oracle, self.pickers = oracle, min(shift.pickers, count)
        self.due, self._tours = dues_of(oracle.instance), oracle.compiled()
        self.by_due = sorted(range(count), key=self.due.__getitem__)
        slots = self.pickers + count
        whole = {name: np.full(slots, END) for name in ("before", "after")}
        whole |= {"size": ints(slots), "rank": ints(slots), "picker": np.arange(slots)}
        whole |= {"without": np.full(count, END)}
        timed = "minutes", "end", "late", "work", "soonest", "latest", "due_sum"
        state: dict[str, Any] = {name: np.zeros(slots) for name in timed}
        state |= {**whole, "totals": np.zeros(2)}
        plan = build_batching(carts, [], slots)
        self._state = [*state.values(), *plan.arrays()]
        self.queues = Queues(
            pickers=self.pickers,
            setup_time=float(shift.setup_time),
            pace=float(oracle.sites.unit) / shift.speed,
            is_monotone=oracle.is_monotone,
            plan=plan,
            trial=ints(word_count(count)),
            due=np.array(self.due),
            picking=np.array(items_of(oracle.instance), np.float64) * shift.item_time,
            alone=oracle.units([[order] for order in range(count)]),
            home=np.full(count, ANYONE),
            touched=ints(count),
            **state,
        )
        self._empty = self.snapshot()

    @property
    def tardiness(self) -> float:
        return float(self.queues.totals[0])

    @property
    def work(self) -> float:
        return float(self.queues.totals[1])

    @property
    def score(self) -> float:
        """The tardiness, with ties broken in favour of less work."""
        late, work = self.queues.totals.tolist()
        return float(late + moves.WORK_WEIGHT * work)

    def beats(self, score: float) -> bool:
        return self.score < score - moves.NOISE * (1 + score)

    def snapshot(self) -> Snapshot:
        self._tours = self.oracle.compiled()  # a regular chance for its cache to grow
        return [array.copy() for array in self._state]

    def restore(self, snapshot: Snapshot) -> None:
        for array, saved in zip(self._state, snapshot, strict=True):
            array[:] = saved

    def clear(self) -> None:
        self.restore(self._empty)

    def slots(self) -> list[int]:
        return np.flatnonzero(self.queues.size).tolist()

    def slot_of(self, order: int) -> int:
        return int(self.queues.plan.cart_of[order])

    def orders_in(self, slot: int) -> list[int]:
        return self.queues.plan.orders_on(slot)

    def sequences(self) -> Sequences:
        after = self.queues.after
        return tuple(
            tuple(tuple(sorted(self.orders_in(slot))) for slot in linked(after[picker], after))
            for picker in range(self.pickers)
        )

    def add_batch(self, orders: Sequence[int], after: int) -> int:
        """`after` is a slot, or a picker for the head of that queue. Returns the new slot."""
        slot = self.put_at(orders[0], after, joins=False)
        for order in orders[1:]:
            self.put_at(order, slot, joins=True)
        return slot

    def line_up(self, batches: Iterable[Sequence[int]]) -> None:
        """These alone, by due date each where it does least harm."""
        self.clear()
        for batch in sorted(batches, key=lambda batch: min(self.due[order] for order in batch)):
            self.move_batch(self.add_batch(batch, after=0))

    def load(self, sequences: Sequences) -> None:
        self.clear()
        for after, sequence in enumerate(sequences):
            for batch in sequence:
                after = self.add_batch(batch, after)

    def take_out(self, order: int) -> None:
        queues.take_out(self._tours, self.queues, order)

    def put_at(self, order: int, slot: int, joins: bool) -> int:
        return queues.put_at(self._tours, self.queues, order, slot, joins)

    def put_best(self, order: int, may_join: bool = True) -> None:
        moves.put_best(self._tours, self.queues, order, may_join)

    def move_order(self, order: int) -> None:
        self.take_out(order)
        self.put_best(order)

    def swap_order(self, order: int) -> None:
        moves.swap_order(self._tours, self.queues, order)

    def move_batch(self, slot: int) -> None:
        moves.move_batch(self.queues, slot)

    def exchange_batch(self, slot: int) -> None:
        moves.exchange_batch(self.queues, slot)

    def best_merger(self, slot: int, single: Any) -> int:
        return moves.best_merger(self._tours, self.queues, slot, single)
