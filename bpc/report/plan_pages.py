"""The two pages of a plan: the pick lists and the report."""

import math
from collections.abc import Sequence

from bpc.plans.result import Result
from bpc.report import places
from bpc.report.clock import Clock, date_in_words
from bpc.report.drawing import drawings_of, visited
from bpc.report.effort import distance_of, hours_of, saving_of
from bpc.report.left_out import left_out_in_brief
from bpc.report.loads import loads_of
from bpc.report.pages import render
from bpc.report.pick_lists import ROLES, PickList, stop_numbers
from bpc.report.shortages import shortages_of
from bpc.report.summary import measure_of
from bpc.report.svg import TourPaths
from bpc.report.timetable import minutes_late, waits_in_time
from instances.floors.forms import is_plain
from instances.model import Instance
from instances.paperwork import Paperwork


def pages_of(
    instance: Instance, result: Result, lists: Sequence[PickList], fcfs: Result | None
) -> tuple[str, str]:
    layout, paperwork = instance.layout, instance.paperwork or Paperwork()
    drawings = drawings_of(layout, instance.locations, paperwork.aisle_names)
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
        "lists": lists,
        "paperwork": paperwork,
        "unit": paperwork.unit and f"\N{NO-BREAK SPACE}{paperwork.unit}",
        "date": date_in_words(instance, result),
        "clock": Clock.of(instance, result),
    }
    return (
        render(
            "pick-lists.html",
            **shared,
            has_names=all(places.has_name(pick) for each in lists for pick in each.batch.picks),
            items_of=lambda batch: sum(math.ceil(pick.quantity) for pick in batch.picks),
            roles=ROLES,
            stop_numbers=stop_numbers,
            waits_in_time=waits_in_time,
        ),
        render(
            "report.html",
            **shared,
            distance=distance_of(result),
            hours=hours_of(instance, result),
            saving=saving_of(instance, result, fcfs),
            fcfs=fcfs,
            measure=measure_of(result),
            left_out=left_out_in_brief(instance),
            loads=loads_of(instance, result),
            shortages=shortages_of(instance) if result.status == "infeasible" else [],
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
    """The chart as SVG, if the plan or the bound has moved."""
    costs, bounds = {at.cost for at in result.trace}, {at.bound for at in result.trace}
    if len(costs - {None}) < 2 and len(bounds - {None}) < 2:
        return None
    from bpc.report.convergence import convergence_figure
    from bpc.report.figure import svg_of

    return svg_of(convergence_figure(result))
