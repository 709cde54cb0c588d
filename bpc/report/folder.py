"""A plan as a folder: for programs, for pickers and for the planner."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from bpc.plans.plan_json import plan_to_json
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
from instances.writing import encoded, prepare_folder, write_together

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
    fill_folder(instance, result, folder, fcfs)


def fill_folder(
    instance: Instance,
    result: Result,
    folder: FilePath,
    fcfs: Result | None = None,
    further: Mapping[str, Callable[[], str]] | None = None,
) -> None:
    """Write a checked plan, and `further` texts about it by their file names.

    Nobody should pick from the lists of an earlier plan, taking them for this one's. So they all
    go as the plan comes, and if one of them is open in Excel, the folder stays as it was.
    """
    texts = further or {}
    paths = prepare_folder(folder, (*FILES, EXCEPTIONS, *texts))
    # The plan comes first, since it may have taken hours.
    contents = chain([encoded(plan_to_json(result))], _contents(instance, result, fcfs))
    others = ((Path(folder, name), encoded(text())) for name, text in texts.items())
    write_together(paths, chain(zip(paths, contents, strict=False), others))


def save_plan_alone(result: Result, folder: Path) -> None:
    """Quickly, for a plan that the search may yet improve."""
    paths = [folder / name for name in (*FILES, EXCEPTIONS)]
    write_together(paths, [(paths[0], encoded(plan_to_json(result)))])


def _contents(instance: Instance, result: Result, fcfs: Result | None) -> Iterator[bytes]:
    """Of the files after the plan."""
    header, rows = pick_table(instance, result, lists := pick_lists_of(instance, result))
    yield encoded(csv_text([*map(text_cell, header)], rows))  # headings may be carried
    yield workbook_bytes("Pick lists", header, rows)
    yield from map(encoded, pages_of(instance, result, lists, fcfs))
    if left_out := left_out_of(instance):
        yield encoded(csv_text(LEFT_OUT_COLUMNS, left_out))
