"""What a running search has reached, and how that gets to the caller."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from bpc.checker.check import check
from bpc.plans.result import ComponentStatistics, Progress, Result
from bpc.running.supervisor import supervise
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.tally import Tally

OnProgress = Callable[[Progress], None]

_REPORT_SECONDS = 0.2


class Scoreboard(ABC):
    """Written by the search's thread, read by the caller's.

    A subclass keeps the best solution. It changes that under `_lock`, unless `_closed`, and then
    calls `_record`.
    """

    def __init__(self, start: float | None = None) -> None:
        self._start = time.perf_counter() if start is None else start
        self._lock, self._closed = threading.Lock(), False
        self.nodes = 0
        self.trace: list[Progress] = []
        """Each improvement of the solution or the bound, and the end."""
        self._reported, self._reported_at = 0, 0.0

    @property
    @abstractmethod
    def cost(self) -> float | None: ...

    @property
    @abstractmethod
    def bound(self) -> float | None: ...

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def watch(
        self,
        search: Callable[[], None],
        deadline: Deadline,
        on_progress: OnProgress | None,
        on_heartbeat: Callable[[], None] | None = None,
    ) -> bool:
        """Run `search` until it ends or the deadline passes. Returns whether Ctrl-C ended it."""

        def heartbeat() -> None:
            if on_heartbeat:
                on_heartbeat()
            self._report(on_progress)

        interrupted = supervise(search, deadline, lambda: self.cost is not None, heartbeat)
        with self._lock:
            self._closed = True  # a search that is still winding down is ignored
            self._record()
        self._report(on_progress)
        return interrupted

    def _record(self) -> None:
        self.trace.append(self._progress())

    def _progress(self) -> Progress:
        return Progress(self.seconds, self.cost, self.bound, self.nodes)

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


def components_of(tally: Tally) -> tuple[ComponentStatistics, ...]:
    return tuple(
        ComponentStatistics(name, account.calls, account.seconds, account.found)
        for name, account in list(tally.accounts.items())
    )


def finished(instance: Instance, make_result: Callable[[], Result]) -> Result:
    """Making and checking a large plan takes seconds. One Ctrl-C in that time must not lose it."""
    try:
        check(instance, result := make_result())
    except KeyboardInterrupt:
        check(instance, result := replace(make_result(), interrupted=True))
    return result
