"""`bpc solve`: batch and route one instance."""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.baseline import first_come_plan
from bpc.cli.keeping import PlanKeeper
from bpc.cli.options import (
    PATH,
    Amount,
    example_option,
    json_option,
    quiet_option,
    read_instance,
    reading_options,
    solve_options,
)
from bpc.cli.output import explain_weak_bound, hand_over, out_option, prepare_outputs, report_files
from bpc.cli.program import tell
from bpc.methods.choice import method_meant, time_limit_for
from bpc.report.progress import progress_display
from bpc.report.summary import summary
from instances.formats import Reading, source_files


@click.command("solve")
@click.argument("file", type=PATH, required=False)
@example_option
@reading_options
@solve_options
@click.option(
    "--tour-cost",
    type=Amount(),
    default=0,
    metavar="LENGTH",
    help="What each tour costs besides its length, such as the set-up time times the speed.",
)
@click.option(
    "--apart", nargs=2, multiple=True, metavar="ID ID", help="Two orders that share no cart."
)
@click.option(
    "--together", nargs=2, multiple=True, metavar="ID ID", help="Two orders that share a cart."
)
@click.option(
    "--initial",
    type=PATH,
    metavar="PLAN",
    help="Start from this plan file, or table of order and batch; end no worse.",
)
@click.option("--trace", type=PATH, metavar="CSV", help="Save the best plan and bound over time.")
@click.option("--record", type=PATH, metavar="FILE", help="Save the pricing problems for replay.")
@out_option
@json_option
@quiet_option
@click.option("--statistics", is_flag=True, help="Show the work of each part of the solver.")
def solve_command(
    file: Path | None,
    example: bool,
    reading: Reading,
    trace: Path | None,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    statistics: bool,
    **settings: Any,
) -> None:
    """Batch and route the orders in FILE.

    Ctrl-C ends the search with the best plan so far. With --out, that plan is saved as the search
    goes, and --initial continues from it.
    """
    instance = read_instance(file, example, reading)
    outputs = [*report_files(out), trace, settings["record"]]
    prepare_outputs(outputs, source_files(file, reading))
    # A better plan may replace the initial one: plan.json, or the pick lists as CSV or xlsx.
    prepare_outputs(outputs[3:], [settings["initial"]])
    if settings["time_limit"] is None and not quiet:
        _announce_time_limit(instance, settings)
    keep = PlanKeeper(instance, out) if out else None
    display = progress_display(None if quiet else sys.stderr)
    with display as show, redirect_stdout(sys.stderr):  # plug-ins may print
        result = bpc.solve(instance, on_progress=show, on_plan=keep, **settings)
    fcfs = first_come_plan(instance, result, settings["method"]) if out else None
    summarise = partial(summary, in_boxes=instance.boxes is not None)
    hand_over(instance, result, summarise, out, as_json, statistics, trace, fcfs)
    explain_weak_bound(instance, result)


def _announce_time_limit(instance: bpc.Instance, settings: dict[str, Any]) -> None:
    parts = (settings[name] for name in ("pricers", "cuts", "branching", "record"))
    steps = (settings[name] for name in ("enumeration", "heuristics", "strong_branching"))
    method = method_meant(settings["method"], parts, steps)
    if method in ("auto", "heuristic") and (seconds := time_limit_for(instance, method)):
        why = "A proof is unlikely for a wave of this size. " if method == "auto" else ""
        tell(f"{why}Searching for up to {seconds:g} s; --time-limit changes that.")
