"""`bpc compare`: joint against sequential planning."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.diverting import save_all
from bpc.cli.options import (
    PATH,
    example_option,
    json_option,
    policy_option,
    quiet_option,
    read_instance,
    reading_options,
    seed_option,
    threads_option,
    time_limit_option,
)
from bpc.cli.output import folder_option, prepare_outputs, report_files
from bpc.cli.program import FAILED, tell
from bpc.cli.signals import undisturbed
from bpc.comparison.result import FILES, comparison_to_json
from bpc.report.progress import progress_display
from instances.formats import Reading, source_files


@click.command("compare")
@click.argument("file", type=PATH, required=False)
@example_option
@reading_options
@time_limit_option(
    "For all rows together. Without it, half a second an order, from 10 s to two minutes."
)
@policy_option("How the baselines' batches are routed. The joint plan is routed optimally.")
@click.option(
    "--current",
    type=PATH,
    metavar="FILE",
    help="Add the warehouse's own plan: a plan file, or a table of order, batch and any bins.",
)
@seed_option("For ties and random moves.")
@threads_option
@folder_option("Save the chart and the joint plan's files.")
@json_option
@quiet_option
def compare_command(
    file: Path | None,
    example: bool,
    reading: Reading,
    out: Path | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Show what joint planning saves against the classic methods on FILE.

    Ctrl-C ends the comparison with the rows so far.
    """
    instance = read_instance(file, example, reading)
    inputs = [*source_files(file, reading), settings["current"]]
    outputs = [*report_files(out), *(out and out / name for name in FILES)]
    prepare_outputs(outputs, inputs)
    with nullcontext() if quiet else _progress_by_row() as show:
        comparison = bpc.compare(instance, on_progress=show, **settings)
    try:
        with undisturbed():
            save_all((comparison.save, out))
    finally:  # a full disk must not swallow the answer
        text = comparison_to_json(comparison) if as_json else repr(comparison)
        click.echo(text, nl=not as_json)
    if out and not as_json:
        click.echo("\n" + "\n".join(f"Saved {file}" for file in outputs if file and file.exists()))
    if comparison.joint.status == "infeasible":
        sys.exit(FAILED)


@contextmanager
def _progress_by_row() -> Iterator[Callable[[str, bpc.Progress], None]]:
    displays: dict[str, Callable[[bpc.Progress], None] | None] = {}

    def show(name: str, progress: bpc.Progress) -> None:
        if name not in displays:
            last.close()
            tell(f"Planning: {name}")
            displays[name] = last.enter_context(progress_display(sys.stderr))
        if display := displays[name]:
            display(progress)

    with ExitStack() as last:
        yield show
