"""Who does what when, as a figure: a row for each picker and each vehicle."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import TYPE_CHECKING

from bpc.plans.result import Result
from bpc.report import colours
from bpc.report.clock import Clock
from bpc.report.figure import new_figure
from bpc.report.timetable import minutes_late, waits_in_time
from instances.model import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = {
    "Picking": colours.PLAN,
    "Delivering": colours.BOUND,
    "With a late order": colours.ACCENT,
    "Waiting": colours.INK,
}
_MOST_NAMED_ROWS = 40
_MOST_TIMES = 9
_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 240, 720
_LABELS_ACROSS = 36  # that fit side by side


def gantt_figure(instance: Instance, result: Result) -> Figure:
    bars = _bars(instance, result)
    rows = sorted({row for of_kind in bars.values() for row, *_ in of_kind})
    place = {row: index for index, row in enumerate(rows)}
    horizon = max(end for of_kind in bars.values() for _, _, end, _ in of_kind)
    with new_figure(10, 1.3 + 0.36 * min(len(rows), _MOST_NAMED_ROWS)) as figure:
        axes = figure.subplots()
        for kind in filter(bars.get, _COLOURS):
            spans = defaultdict(list)
            for row, start, end, label in bars[kind]:
                spans[place[row]].append((start, end - start))
                if len(rows) <= _MOST_NAMED_ROWS and end - start > horizon / _LABELS_ACROSS:
                    middle = (start + end) / 2, place[row]
                    axes.text(*middle, label, color="white", size=8, ha="center", va="center")
            # Waits are a thin strip, so that they hide no number.
            offset, height = (0.22, 0.18) if kind == "Waiting" else (-0.4, 0.8)
            for index, (y, of_row) in enumerate(spans.items()):
                drawn = axes.broken_barh(of_row, (y + offset, height), facecolor=_COLOURS[kind])
                drawn.set(edgecolor="white", linewidth=0.5 * (kind != "Waiting"))
                drawn.set_label(f"_{kind}" if index else kind)
        named = range(0, len(rows), -(-len(rows) // _MOST_NAMED_ROWS))
        axes.set_yticks(named, ["{} {}".format(*rows[index]) for index in named])
        axes.set(xlabel="Minutes from the start of the shift", xlim=(0, None))
        if (clock := Clock.of(instance, result)).start is not None:
            ticks = _round_times(clock.start, horizon)
            axes.set_xticks(ticks, [clock(tick) for tick in ticks])
            axes.set_xlabel("Time")
        axes.invert_yaxis()
        figure.legend(loc="outside upper right", ncols=len(_COLOURS))
    return figure


def _round_times(start: float, horizon: float) -> list[float]:
    """The minutes of the shift at which the clock shows a round time."""
    least = horizon / _MOST_TIMES
    step = next(
        (step for step in _STEPS if step >= least), _STEPS[-1] * math.ceil(least / _STEPS[-1])
    )
    multiples = range(math.ceil(start / step), math.floor((start + horizon) / step) + 1)
    return [multiple * step - start for multiple in multiples]


def _bars(
    instance: Instance, result: Result
) -> dict[str, list[tuple[tuple[str, int], float, float, str]]]:
    """By kind: the row, start, end and label."""
    late, bars = minutes_late(instance, result), defaultdict(list)
    for number, batch in enumerate(result.batches, start=1):
        row = "Picker", batch.picker or 0
        is_late = not result.fleet and any(map(late.get, batch.orders))
        kind = "With a late order" if is_late else "Picking"
        bars[kind].append((row, batch.start or 0, batch.end or 0, str(number)))
        for start, _, wait in waits_in_time(instance, batch, result):
            bars["Waiting"].append((row, start, start + wait.minutes, ""))
    for number, trip in enumerate(result.deliveries, start=1):
        kind = "With a late order" if any(map(late.get, trip.orders)) else "Delivering"
        bars[kind].append((("Vehicle", trip.vehicle), trip.start, trip.end, str(number)))
    return dict(bars)
