"""`bpc bench`: solve many instances and hold the results against reference values."""

import json
import sys
from bisect import insort
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import bpc
from bpc.bench.campaign_text import campaign_text, heading, run_line
from bpc.bench.cases import VALUES_FILES, Case, find_cases, select
from bpc.bench.performance_profile import check_drawable, write_profile
from bpc.bench.results_file import check_replaceable, results_to_dict
from bpc.bench.resume import finished_runs
from bpc.bench.runs import Run, Totals
from bpc.bench.saving import Saver
from bpc.bench.versus import Comparison, Setups
from bpc.bench.workers import run_cases
from bpc.cli.options import PATH, Amount, json_option, reading_options, solve_options
from bpc.cli.output import prepare_outputs
from bpc.cli.program import FAILED, INTERRUPTED, tell
from bpc.cli.setups import read_setups, with_any_method
from instances.formats import Reading, check_unambiguous, source_files


@with_any_method
@click.command("bench")
@click.argument("targets", nargs=-1, required=True, metavar="FOLDER|SUITE|FILES...")
@reading_options
@solve_options
@click.option(
    "--route", is_flag=True, help="Run bpc route, with its --policy, --method and --time-limit."
)
@click.option(
    "--versus",
    multiple=True,
    metavar="'OPTIONS'",
    help="Run each instance again with these options changed, and compare. May be repeated.",
)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Solve this many instances at once, each in a worker process.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")
@click.option(
    "--values",
    type=PATH,
    metavar="CSV",
    help=f"Reference values. Without it, the folder's {VALUES_FILES[1]} if there is one, "
    f"or its {VALUES_FILES[2]} with --blocks 2.",
)
@click.option("--no-values", is_flag=True, help="Ignore the folder's reference values.")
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
@click.option(
    "--out",
    type=PATH,
    metavar="CSV",
    help="Save the results as each run ends, and resume from those already there.",
)
@click.option("--restart", is_flag=True, help="Discard the runs in --out and start over.")
@click.option(
    "--profile",
    type=PATH,
    metavar="FILE",
    help="Draw the performance profile of the --versus settings, as .png, .svg or .pdf.",
)
@json_option
def bench_command(
    targets: tuple[str, ...],
    reading: Reading,
    route: bool,
    versus: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    values: Path | None,
    no_values: bool,
    patterns: tuple[str, ...],
    reference_within: float | None,
    out: Path | None,
    restart: bool,
    profile: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve many instances and compare with reference values.

    Exits with 1 if a result contradicts its reference or another result, or a run fails.
    """
    setups = read_setups(options, versus, route)
    if restart and not out:
        raise click.UsageError("--restart discards the runs in --out. Give --out, or drop it.")
    if profile and not versus:
        raise click.UsageError("--profile compares settings. Add one, such as --versus '--seed 1'.")
    if scheduler is not None and jobs > 1:
        raise click.UsageError("With --scheduler, each worker thread runs one job. Drop --jobs.")
    if no_values and values:
        raise click.UsageError("Give either --values or --no-values.")
    cases = _cases(targets, reading, setups, values, patterns, reference_within, out, route)
    if no_values:
        cases = [replace(case, reference=None) for case in cases]
    # A choice that is left open is one error, not one for each file of the folder.
    for file in {case.file.parent: case.file for case in cases if case.file}.values():
        check_unambiguous(file, reading)
    if profile:
        check_drawable(profile)
    prepare_outputs([out, profile], source_files(None, reading))
    if out:
        check_replaceable(out)
    saved = finished_runs(out, cases) if out and not restart else []
    done = {(run.instance, run.versus) for run in saved}
    left = [case for case in cases if (case.name, case.versus) not in done]
    if saved:
        tell(f"Resuming: {len(saved)} of {len(cases)} runs are saved already.")
    saver = Saver(out, setups, tell) if out else None
    with ExitStack() as stack:
        solver = bpc.route if route else bpc.solve
        if left and scheduler is not None:
            from bpc.bench.cluster import connect, run_on_cluster

            ending = run_on_cluster(left, solver, stack.enter_context(connect(scheduler)), tell)
        else:
            if min(jobs, len(left)) > 1:  # once, or every worker would compile the same kernels
                glance = replace(left[0], settings={**left[0].settings, "time_limit": 0})
                list(run_cases([glance], solver, 1))
            ending = run_cases(left, solver, jobs)
        runs = _campaign(cases, saved, ending, saver, lines_to_stderr=as_json)
    totals, interrupted = Totals.of(runs), len(runs) < len(cases)
    if as_json:
        click.echo(json.dumps(results_to_dict(runs, setups, interrupted=interrupted), indent=2))
    else:
        click.echo(f"\n{campaign_text(runs, setups)}")
    if profile:
        write_profile(profile, runs, setups)
    if saver:
        saver.finish(runs)
    if interrupted:
        tell(f"Interrupted after {len(runs)} of {len(cases)} runs.")
        sys.exit(INTERRUPTED)
    disagree = any(Comparison.of(runs, setups, text).disagreements for text in versus)
    if totals.contradictions or totals.failed or disagree:
        sys.exit(FAILED)


def _cases(
    targets: Sequence[str],
    reading: Reading,
    setups: Setups,
    values: Path | None,
    patterns: Sequence[str],
    within: float | None,
    out: Path | None,
    route: bool,
) -> list[Case]:
    """Each instance under all setups in turn, so that they meet the same load on the machine."""
    found = {
        policy: {
            case.name: case
            for case in find_cases(
                targets, policy=policy, values=values, out=out, reading=reading, limited=not route
            )
        }
        for policy in dict.fromkeys(settings["policy"] for settings in setups.values())
    }
    return [
        replace(found[settings["policy"]][case.name], settings=settings, versus=versus)
        for case in select(list(found[setups[""]["policy"]].values()), patterns, within)
        for versus, settings in setups.items()
    ]


def _campaign(
    cases: Sequence[Case],
    saved: Sequence[Run],
    ending: Generator[Run, None, None],
    saver: Saver | None,
    *,
    lines_to_stderr: bool,
) -> list[Run]:
    """The runs in the order of their cases; after Ctrl-C, those that had ended."""
    width = max(len("instance"), *(len(case.name) for case in cases))
    click.echo(heading(width), err=lines_to_stderr)
    places = {(case.name, case.versus): place for place, case in enumerate(cases)}

    def place(run: Run) -> int:
        return places[run.instance, run.versus]

    runs = sorted(saved, key=place)
    for run in runs:
        click.echo(run_line(run, width), err=lines_to_stderr)
    if saver and runs:
        saver.save(runs)  # their verdicts may have changed
    with suppress(KeyboardInterrupt), closing(ending):
        for run in ending:
            insort(runs, run, key=place)
            if saver:
                saver.save(runs)
            click.echo(run_line(run, width), err=lines_to_stderr)
    return runs
