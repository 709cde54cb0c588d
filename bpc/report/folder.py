"""A plan as a folder: for programs, for pickers and for the planner."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bpc.plans.result import Result
from bpc.report import places
from bpc.report.arguments import require_plan_of
from bpc.report.drawing import drawings_of, visited
from bpc.report.loads import loads_of, shortages_of
from bpc.report.pages import render
from bpc.report.pick_lists import pick_lines, pick_table
from bpc.report.spreadsheet import csv_text
from bpc.report.svg import TourPaths
from bpc.report.timetable import in_working_order, minutes_late, waits_in_time
from bpc.report.workbook import workbook_bytes
from instances.files import FilePath
from instances.floors.forms import is_plain
from instances.model import Instance
from instances.writing import encoded, prepare_folder, write_bytes

FILES = ("plan.json", "pick-lists.csv", "pick-lists.xlsx", "pick-lists.html", "report.html")


def write_report(instance: Instance, result: Result, folder: FilePath) -> None:
    """Write plan.json, report.html and the pick lists, as CSV, xlsx and HTML, into `folder`.

    The folder is created if need be. An existing file is replaced only by a complete one.
    """
    require_plan_of(instance, result)
    prepare_folder(folder, FILES)
    fill_folder(instance, result, Path(folder))


def fill_folder(instance: Instance, result: Result, folder: Path) -> None:
    """Write a checked plan into a prepared folder."""
    plan, *outdated = (folder / name for name in FILES)
    result.save(plan)  # first, since it may have taken hours
    try:
        for content in _contents(instance, result):
            write_bytes(outdated[0], content)
            del outdated[0]
    finally:
        _remove(outdated)


def save_plan_alone(result: Result, folder: Path) -> None:
    """Quickly, for a plan that the search may yet improve."""
    plan, *outdated = (folder / name for name in FILES)
    result.save(plan)
    _remove(outdated)


def _remove(outdated: list[Path]) -> None:
    """Nobody should pick from the lists of an earlier plan, taking them for this one's."""
    for path in outdated:
        with suppress(OSError):
            if path.is_file():
                path.unlink()


def _contents(instance: Instance, result: Result) -> Iterator[bytes]:
    """Of the files after the plan."""
    header, rows = pick_table(instance.layout, result)
    yield encoded(csv_text(header, rows))
    yield workbook_bytes("Pick lists", header, rows)
    yield from map(encoded, _pages(instance, result))


def _pages(instance: Instance, result: Result) -> tuple[str, str]:
    layout = instance.layout
    drawings = drawings_of(layout, instance.locations)
    storeys = {drawing: index for index, drawing in enumerate(drawings)}
    tours = [
        [TourPaths.of(storeys[each], each.tour(batch)) for each in visited(layout, drawings, batch)]
        for batch in result.batches
    ]
    shared = {
        "instance": instance,
        "result": result,
        "places": places,
        "is_plain": is_plain(layout),
        "sheet": drawings[0].sheet if drawings else None,
        "drawings": drawings,
        "tours": tours,
        "loads": loads_of(instance, result),
    }
    shortages = shortages_of(instance) if result.status == "infeasible" else []
    return (
        render(
            "pick-lists.html",
            **shared,
            pick_lines=pick_lines,
            lists=in_working_order(result),
            waits_in_time=waits_in_time,
        ),
        render(
            "report.html",
            **shared,
            shortages=shortages,
            convergence=_convergence(result),
            gantt=_gantt(instance, result),
            late=minutes_late(instance, result),
        ),
    )


def _gantt(instance: Instance, result: Result) -> str | None:
    if not (result.shift and result.batches):
        return None
    from bpc.report.figure import svg_of
    from bpc.report.gantt import gantt_figure

    return svg_of(gantt_figure(instance, result))


def _convergence(result: Result) -> str | None:
    """The chart as SVG, if the search has more to show than where it ended."""
    if len({(at.cost, at.bound) for at in result.trace} - {(None, None)}) < 2:
        return None
    from bpc.report.convergence import convergence_figure
    from bpc.report.figure import svg_of

    return svg_of(convergence_figure(result))
