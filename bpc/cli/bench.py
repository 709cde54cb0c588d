"""`bpc bench`: solve many instances and hold the results against reference values."""

from __future__ import annotations

import json
import sys
from bisect import insort
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.bench.cases import VALUES_FILE, Case, find_cases, select
from bpc.bench.results_file import check_replaceable, results_to_dict, write_results
from bpc.bench.runs import Run, Totals
from bpc.bench.workers import run_cases
from bpc.cli.options import PATH, Amount, json_option, solve_options
from bpc.cli.output import prepare_output
from bpc.cli.program import FAILED, INTERRUPTED
from bpc.report.campaign import heading, run_line, totals_text


@click.command("bench")
@click.argument("targets", nargs=-1, required=True, metavar="FOLDER|SUITE|FILES...")
@solve_options
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Solve this many instances at once, each in a worker process.",
)
@click.option(
    "--values",
    type=PATH,
    metavar="CSV",
    help=f"Reference values. Without it, the folder's {VALUES_FILE} if there is one.",
)
@click.option(
    "--match",
    "patterns",
    multiple=True,
    metavar="GLOB",
    help="Only instances whose name matches. May be repeated.",
)
@click.option(
    "--reference-within",
    type=Amount(),
    metavar="SECONDS",
    help="Only instances whose reference was proven within this time.",
)
@click.option("--out", type=PATH, metavar="CSV", help="Save the results as each run ends.")
@json_option
def bench_command(
    targets: tuple[str, ...],
    jobs: int,
    values: Path | None,
    patterns: tuple[str, ...],
    reference_within: float | None,
    out: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve many instances and compare with reference values.

    Exits with 1 if a result contradicts its reference or a run fails.
    """
    settings = dict(sorted(options.items()))  # click orders them as they were typed
    found = find_cases(targets, policy=settings["policy"], values=values)
    cases = select(found, patterns, reference_within)
    if out:
        prepare_output(out)
        check_replaceable(out)
    runs = _campaign(cases, settings, jobs, out, lines_to_stderr=as_json)
    totals, interrupted = Totals.of(runs), len(runs) < len(cases)
    if as_json:
        click.echo(json.dumps(results_to_dict(runs, settings, interrupted=interrupted), indent=2))
    else:
        click.echo(f"\n{totals_text(totals)}")
    if interrupted:
        click.echo(f"Interrupted after {len(runs)} of {len(cases)} runs.", err=True)
        sys.exit(INTERRUPTED)
    if totals.contradictions or totals.failed:
        sys.exit(FAILED)


def _campaign(
    cases: Sequence[Case],
    settings: Mapping[str, Any],
    jobs: int,
    out: Path | None,
    *,
    lines_to_stderr: bool,
) -> list[Run]:
    """The runs in the order of their cases; after Ctrl-C, those that had ended."""
    from bpc.warm_up import warm_up

    warm_up()  # once, or every worker would compile the same kernels
    width = max(len("instance"), *(len(case.name) for case in cases))
    click.echo(heading(width), err=lines_to_stderr)
    places = {case.name: place for place, case in enumerate(cases)}
    runs: list[Run] = []
    with (
        suppress(KeyboardInterrupt),
        closing(run_cases(cases, partial(bpc.solve, **settings), jobs)) as ending,
    ):
        for run in ending:
            insort(runs, run, key=lambda run: places[run.instance])
            if out:
                write_results(out, runs, settings)
            click.echo(run_line(run, width), err=lines_to_stderr)
    return runs
