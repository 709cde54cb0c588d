"""A request to terminate ends a command as Ctrl-C does: with its best plan, saved."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# From `kill` and schedulers, from a terminal that closes, and from Ctrl-Break on Windows.
_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
_ECHO_SECONDS = 1.0  # `timeout` and others signal both the process and its group


class Terminated(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.number = number


@contextmanager
def ending_like_ctrl_c() -> Iterator[None]:
    last = -math.inf

    def terminate(number: int, frame: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise Terminated(number)

    with _handled_by(terminate):
        yield


@contextmanager
def undisturbed() -> Iterator[None]:
    """For a command's last step, which is what such a request asks for anyway."""
    with _handled_by(lambda number, frame: None):
        yield


@contextmanager
def _handled_by(handler: Callable[[int, object], None]) -> Iterator[None]:
    with ExitStack() as restoring:
        if threading.current_thread() is threading.main_thread():  # no other may set handlers
            for number in _SIGNALS:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                    restoring.callback(signal.signal, number, signal.signal(number, handler))
        yield
