"""The two pages of a plan: the pick lists and the report."""

from bpc.plans.result import Result
from bpc.report import places
from bpc.report.drawing import drawings_of, visited
from bpc.report.loads import loads_of, shortages_of
from bpc.report.pages import render
from bpc.report.pick_lists import pick_lines
from bpc.report.svg import TourPaths
from bpc.report.timetable import in_working_order, minutes_late, waits_in_time
from instances.floors.forms import is_plain
from instances.model import Instance


def pages_of(instance: Instance, result: Result, fcfs: Result | None) -> tuple[str, str]:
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
            fcfs=fcfs,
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
