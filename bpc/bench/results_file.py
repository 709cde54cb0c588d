"""A campaign's runs as a CSV file, or as one JSON object."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from bpc.bench.comparison import Comparison, Setups, runs_of
from bpc.bench.runs import Run, Totals
from bpc.report.text import number
from instances import InputError
from instances.files import write_text

FORMAT = 1


def check_replaceable(path: Path) -> None:
    """Refuse a path that holds something else, such as the values file after a slip of the hand."""
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(100)
        if start and b"format,instance," not in start:
            raise InputError("this is not an earlier results file. Choose another --out.", path)


def write_results(path: Path, runs: Sequence[Run], setups: Setups) -> None:
    """Replace `path` by a table of all runs. Each row repeats the format and the settings."""
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    writer.writerow(["format", *(column.name for column in fields(Run)), *setups[""]])
    for run in runs:
        writer.writerow(map(_cell, (FORMAT, *vars(run).values(), *setups[run.versus].values())))
    write_text(path, page.getvalue())


def results_to_dict(runs: Sequence[Run], setups: Setups, *, interrupted: bool) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "settings": dict(setups[""]),
        "interrupted": interrupted,
        "summary": asdict(Totals.of(runs_of(runs, ""))),
        "versus": [
            {
                "options": versus,
                "settings": dict(settings),
                "summary": asdict(Totals.of(runs_of(runs, versus))),
                "comparison": asdict(Comparison.of(runs, setups, versus)),
            }
            for versus, settings in setups.items()
            if versus
        ],
        "runs": [asdict(run) for run in runs],
    }


def _cell(value: object) -> object:
    if isinstance(value, float):
        return number(value)
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value  # a spreadsheet would run it as a formula
    return value
