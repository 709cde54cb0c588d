"""`bpc solve`: batch and route one instance."""

from __future__ import annotations

import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.options import PATH, capacity_option, json_option, solve_options
from bpc.cli.output import prepare_output
from bpc.cli.program import FAILED
from bpc.plan_file import plan_to_json
from bpc.report.progress import progress_display
from bpc.report.summary import statistics_table, summary

PLAN_FILE = "plan.json"


@click.command("solve")
@click.argument("file", type=PATH, required=False)
@click.option("--example", is_flag=True, help="Solve the bundled example in place of FILE.")
@solve_options
@capacity_option
@click.option("--out", type=PATH, metavar="DIR", help=f"Save the plan as DIR/{PLAN_FILE}.")
@json_option
@click.option("--quiet", is_flag=True, help="Show no progress.")
@click.option("--statistics", is_flag=True, help="Show the work of each part of the solver.")
def solve_command(
    file: Path | None,
    example: bool,
    capacity: float | None,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    statistics: bool,
    **settings: Any,
) -> None:
    """Batch and route the orders in FILE.

    Ctrl-C ends the search with the best plan so far.
    """
    if example == (file is not None):
        raise click.UsageError("Give either FILE or --example.")
    instance = _example(capacity) if file is None else bpc.read(file, capacity=capacity)
    if out:
        prepare_output(out / PLAN_FILE)
    with nullcontext() if quiet else progress_display(sys.stderr) as show:
        result = bpc.solve(instance, on_progress=show, **settings)
    try:
        if out:
            result.save(out / PLAN_FILE)
    except bpc.InputError:
        _print(result, as_json, statistics)  # a full disk must not swallow the answer
        raise
    _print(result, as_json, statistics)
    if out and not as_json:
        click.echo(f"\nSaved {out / PLAN_FILE}")
    if result.status == "infeasible":
        sys.exit(FAILED)


def _example(capacity: float | None) -> bpc.Instance:
    return bpc.example() if capacity is None else replace(bpc.example(), capacity=capacity)


def _print(result: bpc.Result, as_json: bool, statistics: bool) -> None:
    if as_json:
        click.echo(plan_to_json(result), nl=False)
        return
    click.echo(summary(result))
    if statistics:
        click.echo(f"\n{statistics_table(result.statistics)}")
