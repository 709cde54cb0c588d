"""Runs a command of the manual as it is written, but briefly: one instance, for one second."""

import shlex
import sys
from unittest.mock import patch

from bpc.bench import cases, workers
from bpc.cli import main


def hurried(arguments):
    """The exit code."""
    options = [option for each in main.commands[arguments[0]].params for option in each.opts]
    if "--time-limit" in options:
        arguments = [*arguments, "--time-limit", "1"]  # the last one counts
    with (
        patch("bpc.cli.bench.select", lambda *given: cases.select(*given)[:1]),
        patch("bpc.cli.bench.run_cases", _in_this_process),
    ):
        try:
            return main(arguments, standalone_mode=False) or 0
        except SystemExit as end:
            return end.code


def _in_this_process(campaign, solver, jobs):
    return (workers._run(case, solver) for case in campaign)


def words_of(line):
    return shlex.split(line, comments=True)


if __name__ == "__main__":
    sys.exit(hurried(sys.argv[1:]))
