"""The `bpc` command as a process. `python -m bpc` is the same."""

import os
import sys

from bpc.cli import main


def run() -> None:
    try:
        main(prog_name="bpc")
    except SystemExit as end:
        supervisor = sys.modules.get("bpc.running.supervisor")
        # All is saved and flushed. A search that is stuck in an LP is not worth waiting for.
        if supervisor and supervisor.running_searches() and isinstance(end.code, int):
            os._exit(end.code)
        raise


if __name__ == "__main__":
    run()
