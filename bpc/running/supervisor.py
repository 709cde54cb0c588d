"""Runs the search on a thread of its own, so that the caller's stays awake.

A kernel or an LP solve cannot see the clock or Ctrl-C. The caller's thread can, and tells them.
"""

import threading
import time
from collections.abc import Callable

from pricing.deadline import Deadline

_HEARTBEAT = 0.02
_GRACE = 0.5  # seconds for the search to wind down, after which it is left to do so alone


def supervise(
    search: Callable[[], None],
    deadline: Deadline,
    has_plan: Callable[[], bool],
    on_heartbeat: Callable[[], None],
) -> bool:
    """Run `search` until it ends or the deadline passes. Returns whether Ctrl-C ended it."""
    failures: list[BaseException] = []
    ended = threading.Event()

    def run() -> None:
        try:
            search()
        except BaseException as failure:
            failures.append(failure)
        finally:
            ended.set()

    interrupted = False
    if deadline.remaining == 0:
        deadline.expire()  # before the search can get a head start
    try:
        threading.Thread(target=run, name="bpc-search", daemon=True).start()
        while not deadline.expired and not ended.wait(min(_HEARTBEAT, deadline.remaining)):
            on_heartbeat()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        deadline.expire()
    patience = time.perf_counter() + _GRACE
    while not ended.is_set() and (time.perf_counter() < patience or not has_plan()):
        try:
            ended.wait(_HEARTBEAT)
        except KeyboardInterrupt:
            if not has_plan():
                raise
            interrupted = True
    if failures:
        raise failures[0]
    return interrupted
