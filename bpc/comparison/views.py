"""A comparison as a table, a chart and a page."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bpc.comparison.rows import CURRENT, JOINT, Row
from bpc.report import colours
from bpc.report.pages import render
from bpc.report.summary import shortage_summary
from bpc.report.text import number, percent, printable, table
from instances.model import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADERS = ("plan", "routing", "distance", "batches", "seconds", "joint saves", "note")
_WORDS = {"plan", "routing", "note"}
_LONGEST_TITLE = 60


@dataclass(frozen=True)
class View:
    instance: Instance
    rows: tuple[Row, ...]
    interrupted: bool

    def text(self) -> str:
        if self.rows[-1].cost is None:
            return self._verdict()
        return f"{table(_HEADERS, self._cells(), left=_WORDS)}\n\n{self._verdict()}"

    def svg(self) -> str:
        from bpc.report.figure import svg_of

        return svg_of(self.figure())

    def figure(self) -> Figure:
        from bpc.report.figure import new_figure

        rows, name = self.rows, printable(self.instance.name)
        if len(name) > _LONGEST_TITLE:
            name = name[: _LONGEST_TITLE - 1] + "…"
        lengths, shades = (
            [row.cost or 0 for row in rows],
            {JOINT: colours.PLAN, CURRENT: colours.ACCENT},
        )
        with new_figure(8, 1.2 + 0.38 * len(rows)) as figure:
            axes = figure.subplots()
            fills = [shades.get(row.name, colours.WALKWAY) for row in rows]
            bars = axes.barh([row.name for row in rows], lengths, color=fills)
            axes.bar_label(bars, [_label(row) for row in rows], padding=4, fontsize=9)
            axes.invert_yaxis()
            axes.ticklabel_format(axis="x", style="plain")
            axes.set(xlim=(0, 1.5 * max(lengths) or 1), xlabel="Distance walked")
            axes.set_title(name, loc="left")
        return figure

    def page(self, template: str, chart: str) -> str:
        return render(
            template,
            name=printable(self.instance.name),
            headers=_HEADERS,
            words=_WORDS,
            rows=self._cells(),
            verdict=self._verdict(),
            chart=chart,
        )

    def _cells(self) -> list[tuple[str, ...]]:
        return [
            (
                row.name,
                row.result.policy,
                number(row.cost),
                str(len(row.result.batches)),
                f"{row.result.seconds:.2f}",
                "" if row.name == JOINT else percent(row.saving),
                _note(row),
            )
            for row in self.rows
        ]

    def _verdict(self) -> str:
        if self.rows[-1].cost is None:
            return f"Infeasible: no plan can pick all orders.\n{shortage_summary(self.instance)}"
        *others, joint = self.rows
        best = min(others, key=lambda row: row.cost or 0)
        savings = [f"{percent(best.saving)} against the best other plan ({best.name})"]
        if others[0].name == CURRENT and best is not others[0]:
            savings.insert(0, f"{percent(others[0].saving)} against the current plan")
        lines = [f"The joint plan saves {', and '.join(savings)}."]
        if joint.result.status == "optimal":
            lines.append("It is proven optimal.")
        if self.interrupted:
            lines.append("The comparison was interrupted.")
        elif any(row.cut_short for row in others):
            lines.append("Methods that were cut short need a longer time limit for a fair figure.")
        return "\n".join(lines)


def _label(row: Row) -> str:
    if row.cost is None:
        return "infeasible"
    saving = "" if row.name == JOINT else f", joint saves {percent(row.saving)}"
    return f"{number(round(row.cost, 2))}{saving}{' (cut short)' if row.cut_short else ''}"


def _note(row: Row) -> str:
    if row.result.status != "feasible":
        return row.result.status
    if row.cut_short:
        return "cut short"
    return "" if row.result.gap is None else f"gap {percent(row.result.gap)}"
