"""Turns the pickers' sequences into real tours with times, for the incumbent."""

import math
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from bpc.operations.tardiness.draft import Draft, Sequences, dues_of, items_of
from bpc.plans.picks import list_picks
from bpc.plans.result import Batch
from bpc.plans.stock import Orders, Plan, share_in_turn, share_stock, without_idle_stops
from bpc.running.incumbent import Incumbent
from instances.shift import Shift
from instances.values import from_ticks
from pricing.kernels.arrays import Floats
from pricing.oracle import Oracle

_NOISE = 1e-9
_ROUTING_SHARE = 0.25  # of the time, for the tours of schedules that may soon be beaten
_ROUTING_ALLOWANCE = 0.2  # seconds on top, so that a tiny wave never waits


@dataclass(frozen=True)
class Timetable:
    plan: Plan
    turns: dict[Orders, tuple[int, float, float]]
    """Each batch's picker, start and end."""

    @property
    def sequences(self) -> Sequences:
        by_picker = groupby(self.turns, key=lambda batch: self.turns[batch][0])
        return tuple(tuple(batches) for _, batches in by_picker)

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
        self.items, self._due = np.array(items_of(oracle.instance)), dues_of(oracle.instance)
        self.least_work: float | None = None
        """No schedule takes less, unless it is later than the best."""
        self._seen: set[int] = set()
        self._pending: Sequences | None = None
        self._least_drafted, self._routing_seconds = math.inf, 0.0

    def consider(self, draft: Draft) -> bool:
        """Offer a promising draft, now or at `flush`. Returns whether to search on."""
        self.incumbent.nodes += 1
        allowed = _ROUTING_ALLOWANCE + _ROUTING_SHARE * self.incumbent.seconds
        has_time = self._routing_seconds <= allowed
        is_promising = self.incumbent.is_beaten_by(draft.tardiness, draft.work)
        is_best = draft.beats(self._least_drafted) if self._least_drafted < math.inf else True
        if is_best or (has_time and is_promising and not self._pending):
            self._least_drafted = min(self._least_drafted, draft.score)
            self._pending = draft.sequences()
        if has_time:
            self.flush()
        return not self.is_over

    @property
    def is_punctual(self) -> bool:
        """Whether the best schedule meets the `deadlines`."""
        return self.incumbent.value <= self._unavoidable + _NOISE

    @property
    def has_least_work(self) -> bool:
        """The setup time counts as a length, which is rounded."""
        tours = len(self.incumbent.solution.plan) if self.incumbent.work < math.inf else 0
        slack = tours * from_ticks(1) / self.shift.speed + 1e-12 * (self.least_work or 0)
        return self.least_work is not None and self.incumbent.work <= self.least_work + slack

    @property
    def is_over(self) -> bool:
        return (self.incumbent.proven and self.has_least_work) or self.incumbent.deadline.expired

    def minutes(self, batch: Collection[int], length: float) -> float:
        return self.shift.minutes(int(self.items[list(batch)].sum()), length)

    def prove_work(self, cost: float) -> None:
        """From a bound on the length, in which each setup counts as the walk that takes as long."""
        minutes = cost / self.shift.speed + int(self.items.sum()) * self.shift.item_time
        self.least_work = max(self.least_work or 0, minutes)

    def flush(self) -> None:
        sequences, self._pending = self._pending, None
        if sequences and hash(sequences) not in self._seen:
            self._seen.add(hash(sequences))
            start = time.perf_counter()
            self.offer(sequences)
            self._routing_seconds += time.perf_counter() - start

    def offer(self, sequences: Sequences, router: Oracle | None = None) -> None:
        """Another thread must bring its own oracle."""
        router = router or self.oracle
        # Slow tours may not be done by the deadline, so quick ones go first.
        for oracle in dict.fromkeys((router.quick, router)):
            plan = oracle.tours(batch for sequence in sequences for batch in sequence)
            if oracle.has_scarce_stock and oracle.has_choices and not oracle.deadline.expired:
                urgent = sorted(plan, key=lambda batch: min(self._due[order] for order in batch))
                self._offer_plan(sequences, share_in_turn(oracle, plan, urgent), oracle)
            self._offer_plan(sequences, share_stock(oracle, plan), oracle)

    def _offer_plan(self, sequences: Sequences, plan: Plan, oracle: Oracle) -> None:
        if oracle.has_choices or oracle.has_scarce_stock:
            plan = without_idle_stops(oracle, plan)
        self.keep(sequences, plan)

    def keep(self, sequences: Sequences, plan: Plan) -> None:
        """If it is the best so far. The plan's stops must supply all batches at once."""
        turns = dict(self._turns(sequences, plan))
        late = (end - self._due[order] for at, (_, _, end) in turns.items() for order in at)
        tardiness = math.fsum(minutes for minutes in late if minutes > _NOISE)
        work = math.fsum(end - start for _, start, end in turns.values())
        self.incumbent.keep(tardiness, Timetable(plan, turns), work)
        if self.is_punctual:
            self.incumbent.prove(self.incumbent.value)

    @cached_property
    def deadlines(self) -> Floats:
        """By order: its due date, or the end of a tour of its own if no batch can be quicker."""
        due = np.array(self._due)
        if not self.oracle.is_monotone or self.oracle.is_slow:
            return due
        lengths = self.oracle.costs([[order] for order in range(self.oracle.order_count)])
        if self.oracle.deadline.expired:  # the tours may not be the shortest
            return due
        alone = map(self.shift.minutes, self.items.tolist(), lengths.tolist())
        return np.array([*map(max, self._due, alone)], np.float64)

    @cached_property
    def _unavoidable(self) -> float:
        ends = zip(self.deadlines.tolist(), self._due, strict=True)
        return math.fsum(end - due for end, due in ends if end > due)

    def _turns(
        self, sequences: Sequences, plan: Plan
    ) -> Iterator[tuple[Orders, tuple[int, float, float]]]:
        for picker, sequence in enumerate(filter(None, sequences), start=1):
            end = 0.0
            for batch in sequence:
                length = self.oracle.sites.to_length(plan[batch].units)
                start, end = end, end + self.minutes(batch, length)
                yield batch, (picker, start, end)
