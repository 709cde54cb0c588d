"""Runs the search on a thread of its own, so that the caller's stays awake.

A kernel or an LP solve cannot see the clock or Ctrl-C. The caller's thread can, and tells them.
"""

import atexit
import threading
import time
from collections.abc import Callable

from pricing.deadline import Deadline

_HEARTBEAT = 0.02
_GRACE = 0.5  # seconds for the search to wind down, after which it is left to do so alone
_NAME = "bpc-search"
_PATIENCE_AT_EXIT = 30.0


def supervise(
    search: Callable[[], None],
    deadline: Deadline,
    has_plan: Callable[[], bool],
    on_heartbeat: Callable[[], None],
) -> bool:
    """Run `search` until it ends or the deadline passes. Returns whether Ctrl-C ended it."""
    ended = threading.Event()

    def run() -> None:
        try:
            search()
        except BaseException as failure:
            deadline.fail(failure)
        finally:
            ended.set()

    interrupted = False
    if deadline.remaining == 0:
        deadline.expire()  # before the search can get a head start
    try:
        threading.Thread(target=run, name=_NAME, daemon=True).start()
        while (left := deadline.remaining_in_all) and not ended.wait(min(_HEARTBEAT, left)):
            _ = deadline.expired  # raises the flag, if time is kept back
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
    if deadline.failure:
        raise deadline.failure
    return interrupted


def running_searches() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _NAME]


@atexit.register
def _let_searches_end() -> None:
    """SCIP and the kernels would crash if their libraries were taken down around them."""
    patience = Deadline(_PATIENCE_AT_EXIT)
    for thread in running_searches():
        thread.join(patience.remaining)
