"""`bpc check`: verify a plan without the solver."""

import json
import sys
from pathlib import Path

import click

import bpc
from bpc.checker.check import find_faults
from bpc.cli.options import (
    PATH,
    as_planned,
    example_option,
    json_option,
    read_instance,
    reading_options,
)
from bpc.cli.program import FAILED, tell
from bpc.plans.plan_file import read_plan_and_gap
from bpc.report.summary import measure_of
from bpc.report.text import count, number
from instances.errors import shown
from instances.formats import Reading
from instances.packing import order_of
from pricing.routing.policies import ALIASES, POLICIES


@click.command("check")
@click.argument("files", type=PATH, nargs=-1, metavar="FILE PLAN")
@example_option
@reading_options
@json_option
def check_command(
    files: tuple[Path, ...],
    example: bool,
    reading: Reading,
    as_json: bool,
) -> None:
    """Verify that PLAN is a valid plan for the instance in FILE."""
    if len(files) != 2 - example:
        raise click.UsageError("Give FILE and PLAN, or --example and PLAN.")
    result, gap = read_plan_and_gap(plan := files[-1])
    file, reading = (None, reading) if example else (files[0], as_planned(reading, result))
    instance = read_instance(file, example, reading)
    faults = find_faults(instance, result, gap)
    if as_json:
        report = {"format": 1, "valid": not faults, "cost": result.cost, "faults": faults}
        click.echo(json.dumps(report, indent=2))
    elif faults:
        click.echo(f"Error: {plan}: {bpc.CheckError(faults)}", err=True)
        if hint := _other_wave(instance, result):
            click.echo(hint, err=True)
    elif result.status == "infeasible":
        click.echo("The instance is infeasible, as the plan says: the stock is too low.")
    else:
        batches = count(len(result.batches), "batch", "batches")
        measure = measure_of(result)
        click.echo(f"The plan is valid: {measure} {number(result.cost)} in {batches}.")
        if result.policy not in (*POLICIES, *ALIASES):
            tell(f"The policy {shown(result.policy)} is unknown, so no rule was checked.")
    if faults or result.status == "infeasible":
        sys.exit(FAILED)


def _other_wave(instance: bpc.Instance, result: bpc.Result) -> str | None:
    """A plan that lacks most orders was made from the file with other options."""
    planned = {order for batch in result.batches for order in batch.orders}
    if instance.boxes:
        planned |= {*map(order_of, planned)}
    missing = sum(order.id not in planned for order in instance.orders)
    if not planned or 2 * missing < len(instance.orders):
        return None
    return (
        f"The plan lacks {missing} of {count(len(instance.orders), 'order')}. If it was made "
        "with --date or other options for reading the file, repeat them here."
    )
