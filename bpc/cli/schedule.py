"""`bpc schedule`: batch, assign, sequence and route for the least tardiness, and then work."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.options import (
    PATH,
    json_option,
    policy_option,
    quiet_option,
    read_instance,
    reading_options_without_pace,
    seed_option,
    time_limit_option,
)
from bpc.cli.output import hand_over, out_option, prepare_outputs, report_files
from bpc.cli.shift_options import shift_from, shift_options
from bpc.operations.tardiness.schedule import DEFAULT_SECONDS, METHODS, MOST_MIP_ORDERS
from bpc.operations.tardiness.summary import schedule_summary
from bpc.report.progress import progress_display
from instances.formats import Reading, source_files


@click.command("schedule")
@click.argument("file", type=PATH)
@shift_options
@reading_options_without_pace
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="search",
    help="descent stops at the first local optimum; sequential is the baseline; mip proves the "
    f"optimum of up to {MOST_MIP_ORDERS} orders, unless they compete for stock.",
)
@policy_option("How each batch is routed.")
@time_limit_option("Stop after this long with the best schedule.", DEFAULT_SECONDS)
@seed_option("Of the perturbations.")
@out_option
@json_option
@quiet_option
def schedule_command(
    file: Path,
    typed_shift: dict[str, Any],
    reading: Reading,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Plan who picks which orders of FILE when, to meet their due dates with the least work.

    Ctrl-C ends the search with the best schedule so far.
    """
    instance = read_instance(file, False, reading)
    shift = shift_from(typed_shift, instance.shift)
    prepare_outputs(report_files(out), source_files(file, reading))
    with progress_display(None if quiet else sys.stderr, "tardiness") as show:
        result = bpc.schedule(instance, shift, on_progress=show, **settings)
    hand_over(instance, result, partial(schedule_summary, instance), out, as_json)
