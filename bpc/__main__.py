"""The `bpc` command as a process. `python -m bpc` is the same."""

import gc
import os
import sys

from bpc.cli import main


def run() -> None:
    # Reading and loading kernels make millions of lasting objects, and little garbage.
    gc.set_threshold(50_000)
    try:
        main(prog_name="bpc")
    except SystemExit as end:
        # All is saved and flushed. A search or a compiler that was left behind is not worth a wait.
        if _is_busy() and isinstance(end.code, int):
            os._exit(end.code)
        raise


def _is_busy() -> bool:
    supervisor = sys.modules.get("bpc.running.supervisor")
    loading = sys.modules.get("pricing.kernels.loading")
    return bool(
        (supervisor and supervisor.running_searches()) or (loading and loading.is_loading())
    )


if __name__ == "__main__":
    run()
