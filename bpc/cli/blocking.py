"""`bpc blocking`: replay a plan in narrow aisles, and reduce the waiting."""

import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.cli.options import (
    PATH,
    as_planned,
    example_option,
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
from bpc.operations.blocking.front import (
    METHODS,
    blocking_by_method,
    narrow_aisles,
    require_replayable,
)
from bpc.report.progress import progress_display
from bpc.report.summary import summary
from bpc.report.text import count, minutes, percent, table
from instances.formats import Reading, source_files

_MEANINGS = {
    "exclusive": "one picker in a subaisle",
    "priority": "who left the depot later gives way",
    "truncated": "truncated branch and bound",
    "beam": "and then ever wider beams",
}


@click.command("blocking")
@click.argument("files", type=PATH, nargs=-1, metavar="FILE [PLAN]")
@example_option
@reading_options_without_pace
@shift_options
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="beam",
    help="Who waits: beam and truncated search for it, priority and exclusive are rules.",
)
@policy_option("How each order is routed if there is no PLAN. Without it, optimal.", default=None)
@time_limit_option("Search for this long. Without it, the beams stop at a fixed width.")
@seed_option("Varies how beams rank nodes.")
@out_option
@json_option
@quiet_option
def blocking_command(
    files: tuple[Path, ...],
    example: bool,
    reading: Reading,
    typed_shift: dict[str, Any],
    method: str,
    policy: str | None,
    time_limit: float | None,
    seed: int,
    out: Path | None,
    as_json: bool,
    quiet: bool,
) -> None:
    """Replay PLAN in aisles too narrow to pass in, and reduce the pickers' waiting.

    Without PLAN, each order in FILE gets a tour of its own. Ctrl-C ends the search with the least
    waiting so far.
    """
    paths = [None, *files] if example else [*files]
    if len(paths) not in (1, 2):
        raise click.UsageError("Give FILE or --example, and at most one PLAN.")
    file, plan = (*paths, None)[:2]
    given = None if plan is None else bpc.read_plan(plan)
    if file and given:
        reading = as_planned(reading, given)
    instance = read_instance(file, example, reading)
    narrow_aisles(instance)
    prepare_outputs(report_files(out), source_files(file, reading))
    prepare_outputs(report_files(out)[1:], [plan])  # the plan with waits may replace the plain one
    if given:
        require_replayable(instance, given, plan)
    shift = shift_from(typed_shift, (given and given.shift) or instance.shift)
    with progress_display(None if quiet else sys.stderr, "waiting") as show:
        settings = method, policy, time_limit, seed, show
        result, waiting = blocking_by_method(instance, shift, given, *settings)
    hand_over(instance, result, partial(_summary, waiting), out, as_json)


def _summary(waiting: Mapping[str, float], result: bpc.Result) -> str:
    if result.shift is None or result.waiting is None:
        return summary(result)
    spans = [(batch.start or 0, batch.end or 0) for batch in result.batches]
    work = sum(end - start for start, end in spans) - result.waiting
    rows = [
        (method, minutes(total), percent(total and total / (work + total)), meaning)
        for method, meaning in _MEANINGS.items()
        if (total := waiting.get(method)) is not None
    ]
    waits = sum(len(batch.waits) for batch in result.batches)
    lines = [
        f"Waiting{' when interrupted' if result.interrupted else ''}: "
        f"{minutes(result.waiting)} in {count(waits, 'wait')}, "
        f"{count(len(spans), 'tour')}, {count(result.shift.pickers, 'picker')}, "
        f"{result.seconds:.2f} s",
        f"The last tour ends after {minutes(max((end for _, end in spans), default=0))}.",
    ]
    if result.tardiness is not None:
        lines.append(f"Tardiness: {minutes(result.tardiness)}.")
    headers = "method", "waiting", "share of time", "meaning"
    return "\n".join([*lines, "", table(headers, rows, left={"method", "meaning"})])
