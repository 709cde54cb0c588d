"""Ends the command with one line if Ctrl-C comes while it is still importing.

Python imports all of `bpc` before any code of the command runs, so this has to find out for
itself whether the process is the command. Any other program keeps its own handling.
"""

import os
import signal
import sys
import threading


def _is_the_command() -> bool:
    """Python's own arguments end with the script or the module, and then the user's."""
    started = sys.orig_argv[-len(sys.argv) :][:1] if getattr(sys, "argv", None) else []
    return any(os.path.basename(name) in ("bpc", "bpc.exe", "-mbpc") for name in started)


def _leave(number: int, frame: object) -> None:
    try:
        os.write(2, b"Interrupted.\n")
    finally:
        os._exit(128 + number)


if (
    _is_the_command()
    and threading.current_thread() is threading.main_thread()
    and signal.getsignal(signal.SIGINT) is signal.default_int_handler
):
    signal.signal(signal.SIGINT, _leave)
