"""Save and print a result. That it cannot be saved shows before the work is done, not after."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click

from bpc.cli.program import FAILED
from bpc.plan_file import plan_to_json
from bpc.report.summary import statistics_table
from bpc.result import Result
from instances import InputError


def prepare_output(file: Path) -> None:
    """Create the folder of `file` and try it. An existing `file` is left as it is."""
    if os.path.isdir(file):
        raise InputError("this is a folder, where a file must go. Choose another --out.", file)
    if os.path.exists(file) and not os.path.isfile(file):
        return  # a pipe or a device is written directly
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=file.parent).close()
    except (FileExistsError, NotADirectoryError):
        cause = "a file stands where this folder must go. Choose another --out."
        raise InputError(cause, file.parent) from None
    except OSError as error:
        cause = f"cannot write to this folder ({error.strerror}). Choose another --out."
        raise InputError(cause, file.parent) from None


def deliver(
    result: Result,
    summarise: Callable[[Result], str],
    plan_file: Path | None,
    as_json: bool,
    statistics: bool,
) -> None:
    """Save and print the result, and fail if it is infeasible."""
    try:
        if plan_file:
            result.save(plan_file)
    finally:  # a full disk must not swallow the answer
        if as_json:
            click.echo(plan_to_json(result), nl=False)
        else:
            click.echo(summarise(result))
            if statistics:
                click.echo(f"\n{statistics_table(result.statistics)}")
    if plan_file and not as_json:
        click.echo(f"\nSaved {plan_file}")
    if result.status == "infeasible":
        sys.exit(FAILED)
