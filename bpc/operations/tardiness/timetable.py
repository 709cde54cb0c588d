"""Turns the pickers' sequences into real tours with times, for the incumbent."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from bpc.operations.tardiness.draft import Draft, Sequences, dues_of, items_of
from bpc.plans.picks import list_picks
from bpc.plans.result import Batch
from bpc.plans.stock import Orders, Plan, share_in_turn, share_stock, without_idle_stops
from bpc.running.incumbent import Incumbent
from instances.shift import Shift
from pricing.oracle import Oracle

_NOISE = 1e-9
_ROUTING_SHARE = 0.25  # of the time, for the tours of schedules that may soon be beaten
_ROUTING_ALLOWANCE = 0.2  # seconds on top, so that a tiny wave never waits


@dataclass(frozen=True)
class Timetable:
    plan: Plan
    turns: dict[Orders, tuple[int, float, float]]
    """Each batch's picker, start and end."""

    def batches(self, oracle: Oracle) -> tuple[Batch, ...]:
        """Picker by picker, in turn."""
        listed = dict(
            zip(self.plan, list_picks(oracle.instance, oracle.sites, self.plan), strict=True)
        )
        return tuple(
            replace(listed[orders], picker=picker, start=start, end=end)
            for orders, (picker, start, end) in self.turns.items()
        )


class Timetabler:
    """A draft may count on other tours than the real ones, which also share the stock."""

    def __init__(self, oracle: Oracle, shift: Shift, incumbent: Incumbent[Timetable]) -> None:
        self.oracle, self.shift, self.incumbent = oracle, shift, incumbent
        self._items, self._due = items_of(oracle.instance), dues_of(oracle.instance)
        self._seen: set[int] = set()
        self._pending: Sequences | None = None
        self._least_drafted, self._routing_seconds = math.inf, 0.0

    def consider(self, draft: Draft) -> bool:
        """Offer a promising draft, now or at `flush`. Returns whether to search on."""
        self.incumbent.nodes += 1
        allowed = _ROUTING_ALLOWANCE + _ROUTING_SHARE * self.incumbent.seconds
        has_time = self._routing_seconds <= allowed
        if draft.tardiness < self._least_drafted - _NOISE:
            self._least_drafted, self._pending = draft.tardiness, draft.sequences()
        elif has_time and not self._pending and draft.tardiness < self.incumbent.value - _NOISE:
            self._pending = draft.sequences()
        if has_time:
            self.flush()
        return (
            self.incumbent.value > self._unavoidable + _NOISE
            and not self.incumbent.deadline.expired
        )

    def flush(self) -> None:
        sequences, self._pending = self._pending, None
        if sequences and hash(sequences) not in self._seen:
            self._seen.add(hash(sequences))
            start = time.perf_counter()
            self.offer(sequences)
            self._routing_seconds += time.perf_counter() - start

    def offer(self, sequences: Sequences) -> None:
        # Slow tours may not be done by the deadline, so quick ones go first.
        for oracle in dict.fromkeys((self.oracle.quick, self.oracle)):
            plan = oracle.tours(batch for sequence in sequences for batch in sequence)
            if oracle.has_scarce_stock and oracle.has_choices and not oracle.deadline.expired:
                urgent = sorted(plan, key=lambda batch: min(self._due[order] for order in batch))
                self._offer_plan(sequences, share_in_turn(oracle, plan, urgent), oracle)
            self._offer_plan(sequences, share_stock(oracle, plan), oracle)
        if self.incumbent.value <= self._unavoidable + _NOISE:
            self.incumbent.prove(self.incumbent.value)

    def _offer_plan(self, sequences: Sequences, plan: Plan, oracle: Oracle) -> None:
        if oracle.has_choices or oracle.has_scarce_stock:
            plan = without_idle_stops(oracle, plan)
        turns = dict(self._turns(sequences, plan))
        late = (end - self._due[order] for at, (_, _, end) in turns.items() for order in at)
        tardiness = math.fsum(minutes for minutes in late if minutes > _NOISE)
        self.incumbent.keep(tardiness, Timetable(plan, turns))

    @cached_property
    def _unavoidable(self) -> float:
        """The tardiness with a picker for each order, where no batch can be quicker than that."""
        if not self.oracle.is_monotone or self.oracle.is_slow:
            return 0.0
        lengths = self.oracle.costs([[order] for order in range(self.oracle.order_count)])
        if self.oracle.deadline.expired:  # the tours may not be the shortest
            return 0.0
        ends = map(self.shift.minutes, self._items, lengths.tolist())
        return math.fsum(max(0.0, end - due) for end, due in zip(ends, self._due, strict=True))

    def _turns(
        self, sequences: Sequences, plan: Plan
    ) -> Iterator[tuple[Orders, tuple[int, float, float]]]:
        for picker, sequence in enumerate(filter(None, sequences), start=1):
            end = 0.0
            for batch in sequence:
                items = sum(self._items[order] for order in batch)
                length = self.oracle.sites.to_length(plan[batch].units)
                start, end = end, end + self.shift.minutes(items, length)
                yield batch, (picker, start, end)
