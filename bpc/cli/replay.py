"""`bpc replay`: measure pricers on recorded pricing problems."""

import json
import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path

import click

import bpc
from bpc.cli.options import PATH, json_option, threads_option
from bpc.report.text import count, percent, table


@click.command("replay")
@click.argument("recording", type=PATH)
@click.option(
    "--pricing",
    default="search",
    metavar="LIST",
    help="The pricers to measure, with commas between: names or module:Class.",
)
@threads_option
@json_option
def replay_command(recording: Path, pricing: str, threads: int, as_json: bool) -> None:
    """Run each pricer on the problems that `bpc solve --record` saved."""
    with redirect_stdout(sys.stderr):  # plug-ins may print
        reports = bpc.replay(recording, pricing, threads=threads)
    if as_json:
        rows = [asdict(report) | {"hit_rate": report.hit_rate} for report in reports]
        click.echo(json.dumps({"format": 1, "pricers": rows}))
        return
    problems = count(reports[0].problems, "pricing problem")
    cells = [
        (r.name, str(r.hits), percent(r.hit_rate), percent(r.distance), f"{r.seconds:.3f}")
        for r in reports
    ]
    click.echo(f"{problems}, {reports[0].improvable} with an improving batch\n")
    click.echo(table(("pricer", "hits", "hit rate", "distance", "seconds"), cells, left={"pricer"}))
