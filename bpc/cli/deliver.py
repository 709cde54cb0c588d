"""`bpc deliver`: plan the pickers and the delivery vehicles together."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.options import (
    PATH,
    Amount,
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
from bpc.operations.delivery.deliver import DEFAULT_SECONDS, METHODS
from bpc.operations.delivery.summary import delivery_summary
from bpc.report.progress import progress_display
from instances.formats import Reading, source_files
from instances.shift import Fleet


@click.command("deliver")
@click.argument("file", type=PATH)
@reading_options_without_pace
@shift_options
@click.option("--vehicles", type=int, required=True, metavar="N", help="How many there are.")
@click.option(
    "--warehouse",
    type=(float, float),
    default=Fleet.warehouse,
    metavar="X Y",
    help="Where it lies on the customers' map.",
)
@click.option(
    "--loading-time",
    type=Amount(),
    default=Fleet.loading_time,
    metavar="MINUTES",
    help="At the warehouse, for each trip.",
)
@click.option(
    "--unloading-time",
    type=Amount(),
    default=Fleet.unloading_time,
    metavar="MINUTES",
    help="For each order.",
)
@click.option(
    "--vehicle-speed",
    type=Amount(positive=True),
    default=Fleet.speed,
    metavar="DISTANCE",
    help="How far a vehicle drives on that map in a minute.",
)
@click.option(
    "--tour-limit",
    type=Amount(positive=True),
    default=Fleet.tour_limit,
    metavar="MINUTES",
    help="The longest trip, from loading to the return.",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default=METHODS[0],
    help="ils plans pickers and vehicles together; sequential fixes the pickers first.",
)
@policy_option("How each order is routed in the warehouse.")
@time_limit_option("Stop after this long with the best plan.", DEFAULT_SECONDS)
@seed_option("For the search's random moves.")
@out_option
@json_option
@quiet_option
def deliver_command(
    file: Path,
    reading: Reading,
    typed_shift: dict[str, Any],
    vehicles: int,
    warehouse: tuple[float, float],
    loading_time: float,
    unloading_time: float,
    vehicle_speed: float,
    tour_limit: float,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Plan picking and delivery of the orders in FILE.

    Each order needs a customer, and is picked on a tour of its own. The search minimises total
    tardiness, and then working time. Ctrl-C ends it with the best plan so far.
    """
    fleet = Fleet(vehicles, warehouse, loading_time, unloading_time, vehicle_speed, tour_limit)
    instance = read_instance(file, False, reading)
    shift = shift_from(typed_shift, instance.shift)
    prepare_outputs(report_files(out), source_files(file, reading))
    with progress_display(None if quiet else sys.stderr, "tardiness") as show:
        result = bpc.deliver(instance, shift, fleet, on_progress=show, **settings)
    hand_over(instance, result, partial(delivery_summary, instance), out, as_json)
