"""Save and print a result."""

import os
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import click

from bpc.cli.diverting import save_all
from bpc.cli.options import PATH, Command
from bpc.cli.program import FAILED, tell
from bpc.cli.signals import undisturbed
from bpc.plans.plan_json import plan_to_json
from bpc.plans.result import Result
from bpc.report.folder import EXCEPTIONS, FILES, fill_folder
from bpc.report.left_out import left_out_of
from bpc.report.summary import shortage_summary, statistics_table
from instances.errors import InputError
from instances.model import Instance
from instances.writing import prepare_output
from pricing.routing.policies import policy_named

_FILE_SUFFIXES = {Path(name).suffix for name in FILES}


def folder_option(text: str) -> Callable[[Command], Command]:
    def no_file_name(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix.lower() in _FILE_SUFFIXES and not path.exists():
            raise click.BadParameter(f"it names a folder here. Give one such as {path.stem}.")
        return path

    return click.option("--out", type=PATH, metavar="DIR", callback=no_file_name, help=text)


out_option = folder_option("Save the plan, pick lists and a report in DIR.")


def report_files(folder: Path | None) -> list[Path | None]:
    """What `--out` may write, the plan first."""
    return [folder and folder / name for name in (*FILES, EXCEPTIONS)]


def prepare_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Try each output before the work is done. None may replace an input or another output."""
    used = list(filter(None, inputs))
    for path in filter(None, outputs):
        is_device = path.exists() and not path.is_file()
        if not is_device and any(_is_same(path, other) for other in used):
            raise InputError("this command already uses this file. Choose another path.", path)
        used.append(path)
        prepare_output(path)


def explain_weak_bound(instance: Instance, result: Result) -> None:
    """Say so if more time may not close the gap."""
    from pricing.routing.engines.catalogue import card_of

    if result.status != "feasible" or result.bound is None or instance.boxes:
        return
    card = card_of(instance, policy_named(result.policy))
    if why := card.why_inexact or card.why_steep:
        tell(f"Note: {why}. The bound holds, but may stay below the best plan.")


def _is_same(first: Path, second: Path) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)  # also where letter case does not count
    return os.path.realpath(first) == os.path.realpath(second)


def hand_over(
    instance: Instance,
    result: Result,
    summarise: Callable[[Result], str],
    folder: Path | None,
    as_json: bool,
    statistics: bool = False,
    trace_file: Path | None = None,
    fcfs: Result | None = None,
) -> None:
    """Save and print the result, and fail if it is infeasible."""
    try:
        with undisturbed():
            save_folder = partial(fill_folder, instance, result, fcfs=fcfs)
            save_all((save_folder, folder), (result.save_trace, trace_file))
    finally:  # a full disk must not swallow the answer
        if as_json:
            click.echo(plan_to_json(result), nl=False)
        else:
            click.echo(summarise(result))
        if result.status == "infeasible":
            click.echo(shortage_summary(instance), err=as_json)
        if statistics and not as_json:
            click.echo(f"\n{statistics_table(result.statistics)}")
    if folder and not as_json:
        saved = (*FILES, EXCEPTIONS) if left_out_of(instance) else FILES
        click.echo("\n" + "\n".join(f"Saved {folder / name}" for name in saved))
    if result.status == "infeasible":
        sys.exit(FAILED)
