"""A comparison as a table, a chart and a page."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bpc.comparison.result import CURRENT, JOINT, Comparison, Row
from bpc.report import colours
from bpc.report.pages import render
from bpc.report.summary import shortage_summary
from bpc.report.text import number, percent, printable, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADERS = ("plan", "routing", "distance", "batches", "seconds", "joint saves", "note")
_WORDS = {"plan", "routing", "note"}
_LONGEST_TITLE = 60


def comparison_text(comparison: Comparison) -> str:
    if comparison.joint.cost is None:
        return _verdict(comparison)
    return f"{table(_HEADERS, _cells(comparison), left=_WORDS)}\n\n{_verdict(comparison)}"


def comparison_html(comparison: Comparison) -> str:
    """The table and the chart, for a notebook."""
    return _render("comparison-body.html", comparison, comparison_svg(comparison))


def comparison_page(comparison: Comparison, chart: str) -> str:
    return _render("comparison.html", comparison, chart)


def comparison_svg(comparison: Comparison) -> str:
    from bpc.report.figure import svg_of

    return svg_of(comparison_figure(comparison))


def comparison_figure(comparison: Comparison) -> Figure:
    from bpc.report.figure import new_figure

    rows, name = comparison.rows, printable(comparison.name)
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


def _label(row: Row) -> str:
    if row.cost is None:
        return "infeasible"
    saving = "" if row.name == JOINT else f", joint saves {percent(row.saving)}"
    return f"{number(round(row.cost, 2))}{saving}{' (cut short)' if row.cut_short else ''}"


def _render(template: str, comparison: Comparison, chart: str) -> str:
    return render(
        template,
        name=printable(comparison.name),
        headers=_HEADERS,
        words=_WORDS,
        rows=_cells(comparison),
        verdict=_verdict(comparison),
        chart=chart,
    )


def _cells(comparison: Comparison) -> list[tuple[str, ...]]:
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
        for row in comparison.rows
    ]


def _note(row: Row) -> str:
    if row.result.status != "feasible":
        return row.result.status
    if row.cut_short:
        return "cut short"
    return "" if row.result.gap is None else f"gap {percent(row.result.gap)}"


def _verdict(comparison: Comparison) -> str:
    if comparison.joint.cost is None:
        return f"Infeasible: no plan can pick all orders.\n{shortage_summary(comparison.instance)}"
    *others, joint = comparison.rows
    best = min(others, key=lambda row: row.cost or 0)
    savings = [f"{percent(best.saving)} against the best other plan ({best.name})"]
    if others[0].name == CURRENT and best is not others[0]:
        savings.insert(0, f"{percent(others[0].saving)} against the current plan")
    lines = [f"The joint plan saves {', and '.join(savings)}."]
    if joint.result.status == "optimal":
        lines.append("It is proven optimal.")
    if comparison.interrupted:
        lines.append("The comparison was interrupted.")
    elif any(row.cut_short for row in others):
        lines.append("Methods that were cut short need a longer time limit for a fair figure.")
    return "\n".join(lines)
