"""The signal to stop, readable from Python and from inside a kernel."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pricing.kernels.arrays import ints


class Deadline:
    """Expires at a time limit or on request, and stays expired.

    Kernels cannot read the clock. They poll `flag`, which `supervise` raises from another thread.

    One part of a search may have to leave time for the next. It then sees the deadline expire
    early, and `release` gives the rest to the next part.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.perf_counter() + seconds
        self._kept_back, self._lock = 0.0, threading.Lock()
        self.flag = ints(1)
        self._interrupts: list[Callable[[], None]] = []
        self.failure: BaseException | None = None

    @property
    def expired(self) -> bool:
        with self._lock:
            if time.perf_counter() >= self._end - self._kept_back:
                self._raise_flag()
            return bool(self.flag[0])

    @property
    def remaining(self) -> float:
        """Seconds left at most: infinite without a time limit, zero once expired."""
        return 0.0 if self.expired else self.remaining_in_all

    @property
    def remaining_in_all(self) -> float:
        """With what is kept back."""
        return max(0.0, self._end - time.perf_counter())

    @property
    def remaining_for_now(self) -> float:
        """Without what is kept back."""
        return max(0.0, self.remaining - self._kept_back)

    def expire(self) -> None:
        with self._lock:
            self._end = -math.inf
            self._raise_flag()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """For work that cannot poll. Any thread that finds the time up calls `interrupt`.

        No call is under way, or will come, once the block has ended.
        """
        with self._lock:
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)

    def fail(self, failure: BaseException) -> None:
        """End the search. `supervise` raises the first failure."""
        self.failure = self.failure or failure
        self.expire()

    def keep_back(self, seconds: float) -> None:
        self._kept_back = seconds

    def release(self) -> None:
        """Only once all work has ended that may have seen the flag."""
        with self._lock:
            self._kept_back, self.flag[0] = 0.0, self.remaining_in_all == 0

    def _raise_flag(self) -> None:
        self.flag[0] = 1
        for interrupt in self._interrupts:
            interrupt()
