"""`bpc route`: one tour for all lines of an instance."""

import sys
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.options import (
    PATH,
    Amount,
    example_option,
    json_option,
    policy_option,
    quiet_option,
    read_instance,
    reading_options,
    stacked,
    time_limit_option,
)
from bpc.cli.output import explain_weak_bound, hand_over, out_option, prepare_outputs, report_files
from bpc.report.progress import progress_display
from bpc.report.summary import tour_summary
from bpc.tours.route import METHODS
from instances.counting import on_one_cart
from instances.formats import Reading, source_files

# Each is a keyword of bpc.route.
_ROUTE_OPTIONS = (
    policy_option("The rule that the picker follows."),
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="auto",
        help="auto searches, and turns to a MIP if the search stalls or the layout is too large.",
    ),
    time_limit_option("Stop after this long with the best tour. Without it, run until proven."),
)


route_options = stacked(_ROUTE_OPTIONS)


@click.command("route")
@click.argument("file", type=PATH, required=False)
@example_option
@reading_options
@route_options
@click.option(
    "--park-capacity",
    type=click.IntRange(min=1),
    metavar="ITEMS",
    help="Let the picker park the cart, and carry this many items alone.",
)
@click.option(
    "--park-pace",
    type=Amount(positive=True),
    metavar="SHARE",
    help="The time that a stretch takes alone, as a share of the time with the cart.",
)
@out_option
@json_option
@quiet_option
@click.option("--statistics", is_flag=True, help="Show the work of each method.")
def route_command(
    file: Path | None,
    example: bool,
    reading: Reading,
    park_capacity: int | None,
    park_pace: float | None,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    statistics: bool,
    **settings: Any,
) -> None:
    """Find one tour for all lines in FILE, whatever the cart's limits.

    Ctrl-C ends the search with the best tour so far.
    """
    if park_capacity and park_pace:
        settings["parking"] = bpc.Parking(park_capacity, park_pace)
    elif park_capacity or park_pace:
        raise click.UsageError("--park-capacity and --park-pace go together. Give both.")
    read = read_instance(file, example, reading, limited=False)
    # The tour ignores the cart's limits, so its report shows none.
    instance = on_one_cart(read)
    prepare_outputs(report_files(out), source_files(file, reading))
    with progress_display(None if quiet else sys.stderr) as show:
        result = bpc.route(instance, on_progress=show, **settings)
    hand_over(instance, result, tour_summary, out, as_json, statistics)
    if result.policy != "optimal":  # for which a MIP closes the gap in time
        explain_weak_bound(instance, result)
