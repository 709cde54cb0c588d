"""The best solution so far of a search for least tardiness or waiting, and one run of that."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from bpc.result import Progress, Statistics
from bpc.running.run import Reporter, components_of
from bpc.running.supervisor import supervise
from pricing.deadline import Deadline
from pricing.tally import Tally

Solution = TypeVar("Solution")


class Incumbent(Generic[Solution]):
    """Written by the search's thread, read by the caller's. The clock starts with it."""

    def __init__(self, time_limit: float | None) -> None:
        self._start, self.deadline, self.tally = time.perf_counter(), Deadline(time_limit), Tally()
        self.solution: Solution | None = None
        self.minutes: float | None = None
        self.bound: float | None = None
        self.nodes = 0
        self._trace: list[Progress] = []
        self._lock, self._closed = threading.Lock(), False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def offer(self, minutes: float, solution: Solution) -> bool:
        """Keep the solution if it is the best so far. The search must not change it afterwards."""
        with self._lock:
            is_better = not self._closed and (self.minutes is None or minutes < self.minutes)
            if is_better:
                self.minutes, self.solution = minutes, solution
                self._trace.append(self._progress())
        return is_better

    def raise_bound(self, minutes: float) -> None:
        with self._lock:
            if not self._closed and (self.bound is None or minutes > self.bound):
                self.bound = minutes
                self._trace.append(self._progress())

    def since(self, known: int) -> tuple[list[Progress], Progress]:
        """The trace after its first `known` entries, and the present state."""
        with self._lock:
            return self._trace[known:], self._progress()

    def run(
        self, search: Callable[[], None], on_progress: Callable[[Progress], None] | None
    ) -> "Outcome[Solution]":
        """Until `search` ends, the deadline passes or Ctrl-C. It must offer a first solution."""
        reporter = Reporter(self.since, on_progress)
        interrupted = supervise(
            search, self.deadline, lambda: self.solution is not None, reporter.report
        )
        with self._lock:
            self._closed = True  # a search that is still winding down is ignored
            self._trace.append(self._progress())
        reporter.report()
        assert self.solution is not None
        statistics = Statistics(self.nodes, components=components_of(self.tally))
        return Outcome(self.solution, statistics, interrupted, tuple(self._trace))

    def _progress(self) -> Progress:
        return Progress(self.seconds, self.minutes, self.bound, self.nodes)


@dataclass(frozen=True)
class Outcome(Generic[Solution]):
    solution: Solution
    statistics: Statistics
    interrupted: bool
    trace: tuple[Progress, ...]
