"""The best plan and the bound over time, as a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bpc.plans.result import Result
from bpc.report.colours import BOUND, PLAN
from bpc.report.figure import new_figure
from bpc.report.summary import measure_of
from bpc.report.text import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def convergence_figure(result: Result) -> Figure:
    curves = (
        ("Best plan", PLAN, "-", [(at.seconds, at.cost) for at in result.trace]),
        ("Lower bound", BOUND, "--", [(at.seconds, at.bound) for at in result.trace]),
    )
    with new_figure(8.5, 3) as figure:
        axes = figure.subplots()
        for name, colour, dashes, points in curves:
            seconds = [second for second, value in points if value is not None]
            values = [value for _, value in points if value is not None]
            axes.step(
                seconds,
                values,
                where="post",
                color=colour,
                linestyle=dashes,
                marker="o" if values else "",
                markevery=[0, -1] if values else None,
                markersize=4,
                label=f"{name}: {number(values[-1]) if values else 'none'}",
            )
        axes.set(xlabel="Seconds", ylabel=_objective(result), xlim=(0, None))
        axes.ticklabel_format(axis="y", style="plain")
        axes.grid(alpha=0.3)
        figure.legend(loc="outside upper right", ncols=2)
    return figure


def _objective(result: Result) -> str:
    if result.shift:
        return f"Minutes of {'waiting' if result.blocking else 'tardiness'}"
    return measure_of(result).capitalize()
