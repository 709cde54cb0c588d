"""A campaign's runs as a CSV file, or as one JSON object."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from bpc.bench.runs import Run, Totals
from bpc.bench.versus import Comparison, Setups, runs_of
from bpc.report.text import printable
from instances import InputError
from instances.files import lines_of, read_text
from instances.writing import write_text

FORMAT = 1
START_OVER = "Choose another --out, or add --restart to discard the file's runs."

_STATUSES = ("optimal", "feasible", "infeasible", "failed")
_COLUMNS = ("format", *(column.name for column in fields(Run)))


@dataclass(frozen=True)
class Row:
    """A saved run, with its settings as they are written."""

    line: int
    run: Run
    settings: dict[str, str]


def check_replaceable(path: Path) -> None:
    """Refuse a path that holds something else, such as the values file after a slip of the hand."""
    _table(path)


def read_results(path: Path) -> list[Row]:
    """The rows of a results file; none if there is no such file yet."""
    (start, header), *body = _table(path)
    if not body:
        return []
    if faulty := [name for name in (*_COLUMNS, *header) if header.count(name) != 1]:
        message = f"the column {faulty[0]!r} is missing or repeated. {START_OVER}"
        raise InputError(message, path, start)
    rows = []
    for line, cells in body:
        try:
            if len(cells) != len(header):
                raise ValueError(f"{len(cells)} cells under {len(header)} columns")
            rows.append(_row(line, dict(zip(header, cells, strict=True))))
        except ValueError as error:
            message = f"{error}. Correct or delete the line, or add --restart to discard all runs."
            raise InputError(message, path, line) from None
    return rows


def write_results(path: Path, runs: Sequence[Run], setups: Setups) -> None:
    """Replace `path` by a table of all runs. Each row repeats the format and the settings."""
    page = io.StringIO()
    writer = csv.writer(page, lineterminator="\n")
    writer.writerow([*_COLUMNS, *setups[""]])
    for run in runs:
        writer.writerow(map(cell, (FORMAT, *vars(run).values(), *setups[run.versus].values())))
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
        "runs": [asdict(run) | {"settings": dict(setups[run.versus])} for run in runs],
    }


def cell(value: object) -> str:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")  # every digit, to be read back the same
    text = "" if value is None else printable(str(value))
    # A spreadsheet would run it as a formula. A leading apostrophe or space is kept likewise.
    escaped = isinstance(value, str) and text.startswith(("=", "+", "-", "@", "'", " "))
    return "'" + text if escaped else text


def _table(path: Path) -> list[tuple[int, list[str]]]:
    """The header and the filled rows, each with its line."""
    if not path.is_file() or not path.stat().st_size:
        return [(1, list(_COLUMNS))]
    text = read_text(path)
    for separator in ",;\t":
        rows = _filled_rows(text, separator, path)
        line, cells = next(rows, (1, []))
        header = [name.strip().lower() for name in cells]
        if {"format", "instance", "status"} <= set(header):
            return [(line, header), *rows]
    raise InputError(
        "this is not an earlier results file, which starts with format,instance,status. "
        "Choose another --out.",
        path,
    )


def _filled_rows(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    rows = csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True)
    try:
        yield from ((rows.line_num, cells) for cells in rows if "".join(cells).strip())
    except csv.Error as error:
        raise InputError(f"{error}. Choose another --out.", path, rows.line_num) from None


def _row(line: int, cells: dict[str, str]) -> Row:
    texts = {
        name: (text if name in ("instance", "versus") else text.strip()).removeprefix("'")
        for name, text in cells.items()
        if name or text.strip()  # a separator may end the line
    }
    if (found := texts.pop("format")) != str(FORMAT):
        raise ValueError(f"the format is {found!r}, and this version reads format {FORMAT}")
    values: dict[str, Any] = {}
    for column in fields(Run):
        text, kind = texts.pop(column.name), str(column.type)
        values[column.name] = text if kind == "str" else _amount(column.name, text, "int" in kind)
    run = Run(**values)
    if run.status not in _STATUSES:
        raise ValueError(f"the status {run.status!r} is none of {', '.join(_STATUSES)}")
    needed = {"failed": [], "infeasible": ["seconds"]}.get(run.status, ["cost", "seconds"])
    if empty := [name for name in needed if values[name] is None]:
        raise ValueError(f"{empty[0]} is empty")
    return Row(line, run, texts)


def _amount(name: str, text: str, whole: bool) -> float | None:
    if not text:
        return None
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    possible = math.isfinite(amount) or (name.endswith("bound") and math.isinf(amount))
    if not possible or (whole and not amount.is_integer()) or (name == "seconds" and amount < 0):
        raise ValueError(f"{name} is {text!r}, not a number such as {12 if whole else 127.2}")
    return int(amount) if whole else amount
