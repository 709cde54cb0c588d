"""The best solution and bound that a running search has, and how they get to the caller."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from bpc.checker.check import check
from bpc.plans.result import ComponentStatistics, Progress, Result, Statistics
from bpc.running.supervisor import supervise
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.tally import Tally

Solution = TypeVar("Solution")
OnProgress = Callable[[Progress], None]

_REPORT_SECONDS = 0.2
_TIE = 1e-9  # minutes


class Incumbent(Generic[Solution]):
    """Written by the search's thread, read by the caller's. `shown` turns values into costs."""

    solution: Solution

    def __init__(
        self,
        deadline: Deadline,
        shown: Callable[[float], float] = float,
        start: float | None = None,
    ) -> None:
        self.deadline, self._shown = deadline, shown
        self._start = time.perf_counter() if start is None else start
        self._lock, self._closed, self.interrupted = threading.Lock(), False, False
        self.value, self._least = math.inf, -math.inf
        self.work = math.inf
        """The solution's working time, if that breaks ties."""
        self.tally, self.nodes, self.columns, self.cuts = Tally(), 0, 0, 0
        self.is_restricted = False
        """If so, its bounds say nothing about the whole problem, and the caller gets this one:"""
        self.whole_bound: float | None = None
        self.root_bound: float | None = None
        self.trace: list[Progress] = []
        """Each improvement of the solution or the bound, and the end."""
        self._reported, self._reported_at = 0, 0.0

    @property
    def cost(self) -> float | None:
        return self._shown(self.value) if self.value < math.inf else None

    @property
    def bound(self) -> float | None:
        return self._shown(min(self._least, self.value)) if self._least > -math.inf else None

    @property
    def proven(self) -> bool:
        return self._least >= self.value

    @property
    def is_over(self) -> bool:
        """Whether there is nothing left to prove, or no time."""
        return self.proven or self.deadline.expired

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def statistics(self) -> Statistics:
        components = tuple(
            ComponentStatistics(name, account.calls, account.seconds, account.found)
            for name, account in list(self.tally.accounts.items())
        )
        root_bound = None if self.is_restricted else self.root_bound
        return Statistics(self.nodes, self.columns, self.cuts, root_bound, components)

    def would_prove(self, value: float) -> bool:
        return value <= self._least

    def is_beaten_by(self, value: float, work: float = math.inf) -> bool:
        if work < math.inf and abs(value - self.value) <= _TIE:
            return work < self.work - _TIE
        return value < self.value

    def keep(self, value: float, solution: Solution, work: float = math.inf) -> bool:
        """If it is the best so far. The search must not change it afterwards."""
        with self._lock:
            if is_better := not self._closed and self.is_beaten_by(value, work):
                self.solution, self.value, self.work = solution, min(value, self.value), work
                self.trace.append(self._progress())
        return is_better

    def prove(self, least: float) -> None:
        """No solution has a lower value."""
        with self._lock:
            if not self._closed and least > self._least:
                self._least = least
                self.trace.append(self._progress())

    def watch(
        self,
        search: Callable[[], None],
        on_progress: OnProgress | None,
        on_heartbeat: Callable[[], None] = lambda: None,
    ) -> None:
        """Until `search` ends, the deadline passes or Ctrl-C. It must find a first solution."""

        def heartbeat() -> None:
            on_heartbeat()
            self._report(on_progress)

        self.interrupted = supervise(
            search, self.deadline, lambda: self.cost is not None, heartbeat
        )
        with self._lock:
            self._closed = True  # a search that is still winding down is ignored
            self.trace.append(self._progress())
        self._report(on_progress)

    def stamped(self, result: Result) -> Result:
        """With this search's time, work and trace."""
        return replace(
            result,
            seconds=self.seconds,
            statistics=self.statistics,
            interrupted=self.interrupted,
            trace=tuple(self.trace),
        )

    def _progress(self) -> Progress:
        bound = self.whole_bound if self.is_restricted else self.bound
        work = self.work if self.work < math.inf else None
        return Progress(self.seconds, self.cost, bound, self.nodes, work)

    def _report(self, on_progress: OnProgress | None) -> None:
        """Pass on each improvement, and a sign of life when there is none."""
        if on_progress is None:
            return
        with self._lock:
            news, now = self.trace[self._reported :], self._progress()
        self._reported += len(news)
        if not news and now.seconds > self._reported_at + _REPORT_SECONDS:
            news = [now]
        for progress in news:
            self._reported_at = progress.seconds
            on_progress(progress)


def finished(instance: Instance, make_result: Callable[[], Result]) -> Result:
    """Making and checking a large plan takes seconds. One Ctrl-C in that time must not lose it."""
    try:
        check(instance, result := make_result())
    except KeyboardInterrupt:
        check(instance, result := replace(make_result(), interrupted=True))
    return result
