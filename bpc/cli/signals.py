"""A request to terminate ends a command as Ctrl-C does: with its best plan, saved."""

import math
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType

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
    during_imports: list[KeyboardInterrupt] = []

    def end(number: int, frame: FrameType | None) -> None:
        nonlocal last
        request = KeyboardInterrupt()
        if number != signal.SIGINT:
            if time.monotonic() - last <= _ECHO_SECONDS:
                return
            last, request = time.monotonic(), Terminated(number)
        if any("importlib" in at.f_code.co_filename for at, _ in traceback.walk_stack(frame)):
            during_imports.append(request)
        raise request

    try:
        with _handled_by(end, [signal.SIGINT, *_SIGNALS]):
            yield
    except Exception:
        if during_imports:  # compiled modules turn it into an ImportError, or worse
            raise during_imports[0] from None
        raise


@contextmanager
def undisturbed() -> Iterator[None]:
    """For a command's last step, which is what such a request asks for anyway."""
    with _handled_by(lambda number, frame: None, _SIGNALS):
        yield


@contextmanager
def _handled_by(
    handler: Callable[[int, FrameType | None], None], numbers: Sequence[int]
) -> Iterator[None]:
    with ExitStack() as restoring:
        if threading.current_thread() is threading.main_thread():  # no other may set handlers
            for number in numbers:
                if signal.getsignal(number) not in (signal.SIG_IGN, None):  # as under nohup
                    restoring.callback(signal.signal, number, signal.signal(number, handler))
        yield
