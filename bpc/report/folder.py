"""A plan as a folder: for programs, for pickers and for the planner."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bpc.plans.result import Result
from bpc.report.arguments import require_plan_of
from bpc.report.left_out import LEFT_OUT_COLUMNS, left_out_of
from bpc.report.pick_lists import pick_lists_of
from bpc.report.pick_table import pick_table
from bpc.report.plan_pages import pages_of
from bpc.report.spreadsheet import csv_text, text_cell
from bpc.report.workbook import workbook_bytes
from instances.files import FilePath
from instances.model import Instance
from instances.writing import encoded, prepare_folder, write_bytes

FILES = ("plan.json", "pick-lists.csv", "pick-lists.xlsx", "pick-lists.html", "report.html")
EXCEPTIONS = "exceptions.csv"
"""Written after the others, and only if rows were left out. Otherwise an old one is removed."""


def write_report(
    instance: Instance, result: Result, folder: FilePath, *, fcfs: Result | None = None
) -> None:
    """Write plan.json, report.html and the pick lists, as CSV, xlsx and HTML, into `folder`.

    The folder is created if need be. An existing file is replaced only by a complete one.
    Rows that `read` left out go to exceptions.csv. With `fcfs`, the plan of the method "fcfs" for
    the same instance, the report tells the saving against it.
    """
    require_plan_of(instance, result)
    if fcfs is not None:
        require_plan_of(instance, fcfs)
    prepare_folder(folder, (*FILES, EXCEPTIONS))
    fill_folder(instance, result, Path(folder), fcfs)


def fill_folder(
    instance: Instance, result: Result, folder: Path, fcfs: Result | None = None
) -> None:
    """Write a checked plan into a prepared folder."""
    plan, *outdated = (folder / name for name in (*FILES, EXCEPTIONS))
    result.save(plan)  # first, since it may have taken hours
    try:
        for content in _contents(instance, result, fcfs):
            write_bytes(outdated[0], content)
            del outdated[0]
    finally:
        _remove(outdated)


def save_plan_alone(result: Result, folder: Path) -> None:
    """Quickly, for a plan that the search may yet improve."""
    plan, *outdated = (folder / name for name in (*FILES, EXCEPTIONS))
    result.save(plan)
    _remove(outdated)


def _remove(outdated: list[Path]) -> None:
    """Nobody should pick from the lists of an earlier plan, taking them for this one's."""
    for path in outdated:
        with suppress(OSError):
            if path.is_file():
                path.unlink()


def _contents(instance: Instance, result: Result, fcfs: Result | None) -> Iterator[bytes]:
    """Of the files after the plan."""
    header, rows = pick_table(instance, result, lists := pick_lists_of(instance, result))
    yield encoded(csv_text([*map(text_cell, header)], rows))  # headings may be carried
    yield workbook_bytes("Pick lists", header, rows)
    yield from map(encoded, pages_of(instance, result, lists, fcfs))
    if left_out := left_out_of(instance):
        yield encoded(csv_text(LEFT_OUT_COLUMNS, left_out))
