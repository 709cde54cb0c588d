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
from bpc.report.drawing import Drawing, drawings_of, visited
from bpc.report.places import floor_in_words
from bpc.report.text import count, number, printable
from instances.arguments import require_instance
from instances.errors import InputError, listing, shown
from instances.floors.forms import Floor
from instances.location import Location, point_of
from instances.model import Instance, Point
from instances.values import as_tuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bpc.report.floor_plan import FloorPlan

__all__ = ["bounds", "gantt", "layout", "tours", "zones"]

_TOURS_SHOWN = 6
_MOST_TOURS = 60
_MOST_PANELS = 120
_MOST_ZONES = 24


def layout(instance: Instance | Floor) -> Figure:
    """The walkways, the depots and, of an instance, the storage positions.

    Here and in `zones` and `tours`, each floor of a building has a panel of its own.
    """
    if isinstance(instance, Floor):
        drawings, title, positions = _drawings(instance), "", {}
    else:
        require_instance(instance)
        drawings, title = _drawings(instance.layout, instance.locations), instance.name
        positions = _by_floor(instance.locations)
    with _floor_plans([(title, drawing) for drawing in drawings]) as (figure, floors):
        for floor in floors:
            points = floor.drawing.sheet.place(set(positions.get(floor.drawing.name, ())))
            floor.mark(points, "Storage position", color=colours.MUTED, s=8)
    return figure


def named_bins(instance: Instance) -> Figure:
    """As `layout`, with the names of as many bins as there is room for."""
    drawings = _drawings(instance.layout, instance.locations)
    names: dict[str | None, dict[Point, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for at in instance.locations:
        names[at.floor][point_of(at)][at.bin] = None
    with _floor_plans([(instance.name, drawing) for drawing in drawings]) as (figure, floors):
        for floor in floors:
            own, place = names[floor.drawing.name], floor.drawing.sheet.place
            floor.mark(place(own), "Bin", color=colours.ACCENT, s=10, zorder=3)
            floor.label(place(own), [listing(list(bins), 1) for bins in own.values()])
    return figure


def zones(instance: Instance, classes: Mapping[str, str] | None = None) -> Figure:
    """Each storage position, coloured by its demand or by the `classes` of its SKUs.

    Demand counts order lines, of which a scattered SKU gives each position an equal share.
    `classes` maps SKUs to names such as "A", "B" and "C"; other SKUs are left out.
    """
    require_instance(instance)
    drawings = _drawings(instance.layout, instance.locations)
    place = drawings[0].sheet.place
    with _floor_plans([(instance.name, drawing) for drawing in drawings]) as (figure, floors):
        if classes is None:
            demand = _demand(instance)
            most = max((lines for own in demand.values() for lines in own.values()), default=1)
            for floor in floors:
                own = demand.get(floor.drawing.name, {})
                points = sorted(own, key=own.__getitem__)  # the busiest on top
                floor.shade(place(points), [own[point] for point in points], most)
        else:
            styles = product("os^D", colours.SERIES)
            for (name, bins), (marker, colour) in zip(
                _classes(instance, classes), styles, strict=False
            ):
                label, positions = f"Class {printable(name)}", _by_floor(bins)
                for floor in floors:
                    points = place(positions.get(floor.drawing.name, ()))
                    floor.mark(points, label, color=colour, marker=marker, s=18)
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
    drawings = _drawings(instance.layout, instance.locations)
    parts = [
        (title, drawing, batch)
        for title, batch in zip(titles, drawn, strict=True)
        for drawing in visited(instance.layout, drawings, batch)
    ]
    with _floor_plans([(title, drawing) for title, drawing, _ in parts]) as (figure, floors):
        for floor, (_, drawing, batch) in zip(floors, parts, strict=True):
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


def _drawings(floor: Floor, locations: Iterable[Location] = ()) -> list[Drawing]:
    if not (drawings := drawings_of(floor, locations)):
        raise InputError(
            "the layout has no coordinates, so there is no map to draw. "
            "Describe it by walkways, and give their nodes x and y."
        )
    return drawings


@contextmanager
def _floor_plans(parts: list[tuple[str, Drawing]]) -> Iterator[tuple[Figure, list[FloorPlan]]]:
    """A figure with a floor plan under each title, and one legend for all that is put on them."""
    from bpc.report.figure import new_figure
    from bpc.report.floor_plan import PIXELS_PER_INCH, FloorPlan

    if len(parts) > _MOST_PANELS:
        raise InputError(
            f"a plot takes {_MOST_PANELS} panels, but these floors need {len(parts)}. "
            "Plot fewer batches, or use bpc.write_report, which draws all."
        )
    sheet = parts[0][1].sheet
    columns = 2 if len(parts) > 1 and sheet.width < 600 else 1
    rows = math.ceil(len(parts) / columns)
    width, height = sheet.width / PIXELS_PER_INCH, sheet.height / PIXELS_PER_INCH
    titles = 0.3 if parts[0][1].name is None else 0.55
    with new_figure(max(columns * width, 6.5), rows * (height + titles) + 0.4) as figure:
        if sheet.keeps_shape:
            figure.set_layout_engine("compressed")
        panels = [figure.add_subplot(rows, columns, index + 1) for index in range(len(parts))]
        floors = []
        for axes, (title, drawing) in zip(panels, parts, strict=True):
            lines = filter(None, (title, drawing.name and floor_in_words(drawing.name)))
            axes.set_title("\n".join(map(printable, lines)), loc="left", size=10)
            floors.append(FloorPlan(axes, drawing))
        yield figure, floors
        entries = {
            label: handle
            for axes in panels
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=5, fontsize=9)


def _by_floor(locations: Iterable[Location]) -> dict[str | None, list[Point]]:
    points = defaultdict(list)
    for location in locations:
        points[location.floor].append(point_of(location))
    return points


def _demand(instance: Instance) -> dict[str | None, dict[Point, float]]:
    """By floor and position."""
    lines = Counter(line.sku for order in instance.orders for line in order.lines)
    demand: dict[str | None, dict[Point, float]] = defaultdict(lambda: defaultdict(float))
    for at in instance.locations:
        demand[at.floor][point_of(at)] += lines[at.sku] / len(instance.locations_of[at.sku])
    return demand


def _classes(instance: Instance, classes: Mapping[str, str]) -> list[tuple[str, list[Location]]]:
    if not isinstance(classes, Mapping) or not any(sku in classes for sku in instance.locations_of):
        raise InputError(
            f"the classes {shown(classes)} name no SKU of the instance. "
            "Give a dict from SKU to class, with the SKUs as strings."
        )
    bins = defaultdict(list)
    for location in instance.locations:
        if location.sku in classes:
            bins[str(classes[location.sku])].append(location)
    if len(bins) > _MOST_ZONES:
        raise InputError(f"{len(bins)} classes cannot be told apart. Use at most {_MOST_ZONES}.")
    return sorted(bins.items())
