"""Save and print a result."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path

import click

from bpc.cli.program import FAILED
from bpc.plan_file import plan_to_json
from bpc.report.summary import statistics_table
from bpc.result import Result


def deliver(
    result: Result,
    summarise: Callable[[Result], str],
    plan_file: Path | None,
    as_json: bool,
    statistics: bool,
    trace_file: Path | None = None,
) -> None:
    """Save and print the result, and fail if it is infeasible."""
    try:
        if plan_file:
            result.save(plan_file)
        if trace_file:
            result.save_trace(trace_file)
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
