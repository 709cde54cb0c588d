"""A solver that misbehaves on request, importable by worker processes."""

import os
import signal
import time
from pathlib import Path

from tests.support.plans import small_plan


def obey_the_name(instance):
    if instance.name == "crash":
        os._exit(7)
    if instance.name == "raise":
        raise RuntimeError("two\nlines")
    if instance.name == "hang":
        Path("hanging").write_text(str(os.getpid()))
        time.sleep(600)
    if instance.name.startswith("kill the worker") and not Path("killed").exists():
        if instance.name.endswith("once"):
            Path("killed").touch()
        os.kill(os.getppid(), signal.SIGKILL)  # the test's Dask worker
        os._exit(1)
    return small_plan()
