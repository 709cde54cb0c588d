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
from bpc.cli.output import deliver
from bpc.report.progress import progress_display
from bpc.report.summary import summary
from instances.files import prepare_output

PLAN_FILE = "plan.json"


@click.command("solve")
@click.argument("file", type=PATH, required=False)
@click.option("--example", is_flag=True, help="Solve the bundled example in place of FILE.")
@solve_options
@capacity_option
@click.option("--initial", type=PATH, metavar="PLAN", help="Start from this plan; end no worse.")
@click.option("--trace", type=PATH, metavar="CSV", help="Save the best plan and bound over time.")
@click.option("--record", type=PATH, metavar="FILE", help="Save the pricing problems for replay.")
@click.option("--out", type=PATH, metavar="DIR", help=f"Save the plan as DIR/{PLAN_FILE}.")
@json_option
@click.option("--quiet", is_flag=True, help="Show no progress.")
@click.option("--statistics", is_flag=True, help="Show the work of each part of the solver.")
def solve_command(
    file: Path | None,
    example: bool,
    capacity: float | None,
    trace: Path | None,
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
    if trace:
        prepare_output(trace)
    with nullcontext() if quiet else progress_display(sys.stderr) as show:
        result = bpc.solve(instance, on_progress=show, **settings)
    deliver(result, summary, out and out / PLAN_FILE, as_json, statistics, trace)


def _example(capacity: float | None) -> bpc.Instance:
    return bpc.example() if capacity is None else replace(bpc.example(), capacity=capacity)
