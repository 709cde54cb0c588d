"""The signal to stop, readable from Python and from inside a kernel."""

import math
import time

from pricing.kernels.arrays import ints


class Deadline:
    """Expires at a time limit or on request, and stays expired.

    Kernels cannot read the clock. They poll `flag`, which `supervise` raises from another thread.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else time.perf_counter() + seconds
        self.flag = ints(1)

    @property
    def expired(self) -> bool:
        if time.perf_counter() >= self._end:
            self.expire()
        return bool(self.flag[0])

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a time limit, zero once expired."""
        return 0.0 if self.expired else max(0.0, self._end - time.perf_counter())

    def expire(self) -> None:
        self.flag[0] = 1
