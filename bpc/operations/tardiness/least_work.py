"""The least working time as a problem of batching, in which the setup is a cost for each tour.

No schedule takes less than the best batching, and where that is on time, it is the best schedule.
"""

import time
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from bpc.operations.tardiness.sequencing import Turns, share_out
from bpc.operations.tardiness.timetable import Timetabler
from bpc.plans.stock import Orders, Plan
from bpc.running.run import Method
from bpc.running.standing import Standing
from instances.values import MAX_COORDINATE, from_ticks, to_ticks
from pricing.deadline import Deadline
from pricing.oracle import Oracle


class WorkStanding(Standing):
    """It has an oracle and a deadline of its own, and passes on bounds and punctual plans."""

    def __init__(self, timetabler: Timetabler, seconds: float) -> None:
        outer, shift = timetabler.oracle, timetabler.shift
        self.setup = shift.setup_time * shift.speed
        toll = from_ticks(to_ticks(min(self.setup, MAX_COORDINATE)))
        self.oracle = Oracle(outer.instance, Deadline(seconds), outer.policy, tour_cost=toll)
        super().__init__(self.oracle)
        self.timetabler, self.is_punctual = timetabler, False
        self.tally = timetabler.incumbent.tally

    def run(self, method: Method, patience: float) -> None:
        """Until it ends, or its best plan is late after so many seconds."""
        end, outer = time.perf_counter() + patience, self.timetabler.incumbent.deadline

        def heartbeat() -> None:
            if outer.expired or (time.perf_counter() > end and not self.is_punctual):
                self.deadline.expire()

        self.watch(partial(method, self.oracle, self), None, heartbeat)

    def turns_for(self, batches: Sequence[Collection[int]], lengths: Sequence[float]) -> Turns:
        timetabler = self.timetabler
        minutes = np.array([*map(timetabler.minutes, batches, lengths)], np.float64)
        deadlines = np.array([timetabler.deadlines[list(batch)].min() for batch in batches])
        return share_out(minutes, deadlines, timetabler.shift.pickers)

    def keep(self, value: float, solution: Plan, work: float = np.inf) -> bool:
        if is_better := super().keep(value, solution):
            batches = list(solution)
            lengths = [self.oracle.sites.to_length(tour.units) for tour in solution.values()]
            queues = self.turns_for(batches, lengths).queues
            self.is_punctual = queues is not None
            if queues is not None:
                self.timetabler.keep(in_turn(batches, queues), solution)
        return is_better

    def prove(self, least: float) -> None:
        super().prove(least)
        if self.bound is not None:
            self.timetabler.prove_work(self.bound)


def in_turn(batches: Sequence[Orders], queues: list[list[int]]) -> tuple[tuple[Orders, ...], ...]:
    return tuple(tuple(batches[index] for index in queue) for queue in queues)
