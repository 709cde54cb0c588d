"""Plots of an instance and a result. Each is a matplotlib figure, and shows in a notebook."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from numbers import Integral
from typing import TYPE_CHECKING

from bpc.plans.result import Result
from bpc.report import colours
from bpc.report.arguments import require_plan_of, require_result
from bpc.report.drawing import Drawing
from bpc.report.text import count, number, printable
from instances.arguments import require_instance
from instances.errors import InputError, shown
from instances.model import Instance, Layout, Point
from instances.values import as_tuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bpc.report.floor_plan import FloorPlan

__all__ = ["bounds", "gantt", "layout", "tours", "zones"]

_TOURS_SHOWN = 6
_MOST_TOURS = 60
_MOST_ZONES = 24


def layout(instance: Instance | Layout) -> Figure:
    """The walkways, the depots and, of an instance, the storage positions."""
    if isinstance(instance, Layout):
        drawing, title, positions = Drawing(instance), "", set()
    else:
        require_instance(instance)
        drawing, title = Drawing(instance.layout), instance.name
        positions = {(location.x, location.y) for location in instance.locations}
    with _floor_plans(drawing, [title]) as (figure, (floor,)):
        floor.mark(drawing.place(positions), "Storage position", color=colours.MUTED, s=8)
    return figure


def zones(instance: Instance, classes: Mapping[str, str] | None = None) -> Figure:
    """Each storage position, coloured by its demand or by the `classes` of its SKUs.

    Demand counts order lines, of which a scattered SKU gives each position an equal share.
    `classes` maps SKUs to names such as "A", "B" and "C"; other SKUs are left out.
    """
    require_instance(instance)
    drawing = Drawing(instance.layout)
    with _floor_plans(drawing, [instance.name]) as (figure, (floor,)):
        if classes is None:
            demand = _demand(instance)
            points = sorted(demand, key=demand.__getitem__)  # the busiest on top
            floor.shade(drawing.place(points), [demand[point] for point in points], "Order lines")
        else:
            styles = product("os^D", colours.SERIES)
            for (name, points), (marker, colour) in zip(
                _classes(instance, classes), styles, strict=False
            ):
                label = f"Class {printable(name)}"
                floor.mark(drawing.place(points), label, color=colour, marker=marker, s=18)
    return figure


def tours(instance: Instance, result: Result, batches: Iterable[int] | None = None) -> Figure:
    """Tours with their direction and stops: of these `batches`, from 1, or of the first six."""
    require_plan_of(instance, result)
    total = len(result.batches)
    if not total:
        raise InputError("the result is infeasible, so it has no tours. Add stock and solve again.")
    if batches is None:
        batches = range(1, min(total, _TOURS_SHOWN) + 1)
    chosen = as_tuple(batches, "batches")
    if not 1 <= len(chosen) <= _MOST_TOURS:
        raise InputError(
            f"a plot takes 1 to {_MOST_TOURS} batches, not {len(chosen)}. "
            "Choose that many, or use bpc.write_report, which draws all."
        )
    for place in chosen:
        if not isinstance(place, Integral) or not 1 <= int(place) <= total:
            raise InputError(f"there is no batch {shown(place)}. Give numbers from 1 to {total}.")
    drawn = [result.batches[place - 1] for place in chosen]
    titles = [
        f"Batch {place} of {total}: {count(len(batch.orders), 'order')}, "
        f"length {number(batch.length)}"
        for place, batch in zip(chosen, drawn, strict=True)
    ]
    drawing = Drawing(instance.layout)
    with _floor_plans(drawing, titles) as (figure, floors):
        for floor, batch in zip(floors, drawn, strict=True):
            floor.draw(drawing.tour(batch))
    return figure


def bounds(result: Result) -> Figure:
    """The best plan and the lower bound over the time of the search."""
    require_result(result)
    if all(at.cost is None and at.bound is None for at in result.trace):
        raise InputError(
            "the result has no trace to plot, as it is infeasible or was read from a file. "
            "Give a plan that bpc.solve returned."
        )
    from bpc.report.convergence import convergence_figure

    return convergence_figure(result)


def gantt(instance: Instance, result: Result) -> Figure:
    """Each picker's batches and waits over time, and each vehicle's trips."""
    require_plan_of(instance, result)
    if not (result.shift and result.batches):
        raise InputError("the plan has no pickers and times. Give one that bpc.schedule returned.")
    from bpc.report.gantt import gantt_figure

    return gantt_figure(instance, result)


@contextmanager
def _floor_plans(drawing: Drawing, titles: list[str]) -> Iterator[tuple[Figure, list[FloorPlan]]]:
    """A figure with a floor plan for each title, and one legend for all that is put on them."""
    from bpc.report.figure import new_figure
    from bpc.report.floor_plan import PIXELS_PER_INCH, FloorPlan

    columns = 2 if len(titles) > 1 and drawing.width < 600 else 1
    rows = math.ceil(len(titles) / columns)
    width, height = drawing.width / PIXELS_PER_INCH, drawing.height / PIXELS_PER_INCH
    with new_figure(max(columns * width, 6.5), rows * (height + 0.3) + 0.4) as figure:
        panels = [figure.add_subplot(rows, columns, index + 1) for index in range(len(titles))]
        for axes, title in zip(panels, titles, strict=True):
            axes.set_title(printable(title), loc="left", size=10)
        yield figure, [FloorPlan(axes, drawing) for axes in panels]
        entries = {
            label: handle
            for axes in panels
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=5, fontsize=9)


def _demand(instance: Instance) -> dict[Point, float]:
    lines = Counter(line.sku for order in instance.orders for line in order.lines)
    demand: dict[Point, float] = defaultdict(float)
    for location in instance.locations:
        sku = location.sku
        demand[location.x, location.y] += lines[sku] / len(instance.locations_of[sku])
    return demand


def _classes(instance: Instance, classes: Mapping[str, str]) -> list[tuple[str, list[Point]]]:
    if not isinstance(classes, Mapping) or not any(sku in classes for sku in instance.locations_of):
        raise InputError(
            f"the classes {shown(classes)} name no SKU of the instance. "
            "Give a dict from SKU to class, with the SKUs as strings."
        )
    points = defaultdict(list)
    for location in instance.locations:
        if location.sku in classes:
            points[str(classes[location.sku])].append((location.x, location.y))
    if len(points) > _MOST_ZONES:
        raise InputError(f"{len(points)} classes cannot be told apart. Use at most {_MOST_ZONES}.")
    return sorted(points.items())
