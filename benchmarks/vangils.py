"""Schedules for the files of van Gils et al. (2019), against the values of Briant et al. (2023).

FOLDER holds the files in small/ and large/, and values.csv with the published values.
"""

import csv
import math
from pathlib import Path

import click

import bpc

SECONDS = {"small": 10, "large": 60}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--match", default="*/*", help="Which files, such as 'large/*'.")
@click.option("--seed", default=0)
def main(folder: Path, match: str, seed: int) -> None:
    published, met, proven = _best_published(folder / "values.csv"), 0, 0
    for file in (files := sorted(folder.glob(match))):
        name = f"{file.parent.name}/{file.name.partition('.')[0]}"
        result = bpc.schedule(bpc.read(file), time_limit=SECONDS[file.parent.name], seed=seed)
        work, bound = result.work_time or math.inf, result.work_time_bound or 0
        met += result.tardiness == 0 and work <= published[name] + 0.5
        proven += result.tardiness == 0 and work == bound
        click.echo(
            f"{name:<24} late {result.tardiness:.0f}  work {work:.0f}  bound {bound:.0f}  "
            f"published {published[name]:.0f} ({work / published[name] - 1:+.2%})  "
            f"{result.seconds:.1f} s"
        )
    click.echo(f"{met} of {len(files)} on time and none above the published, {proven} proven")


def _best_published(file: Path) -> dict[str, float]:
    best: dict[str, float] = {}
    with file.open(newline="", encoding="utf-8") as lines:
        for row in csv.DictReader(lines):
            if row["kind"] != "lower_bound":
                best[row["instance"]] = min(
                    best.get(row["instance"], math.inf), float(row["value"])
                )
    return best


if __name__ == "__main__":
    main()
