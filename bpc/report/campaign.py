"""A benchmark campaign as text: a line per run as it ends, then the totals."""

from __future__ import annotations

from bpc.bench.runs import Run, Totals
from bpc.report.text import MISSING, count, number, percent, printable

_COLUMNS = "{:<{width}}  {:<10} {:>9} {:>9} {:>7} {:>8} {:>6} {:>9}  {}"


def heading(width: int) -> str:
    names = ("instance", "status", "cost", "bound", "gap", "seconds", "nodes", "reference")
    return _COLUMNS.format(*names, "verdict", width=width)


def run_line(run: Run, width: int) -> str:
    verdict = run.verdict.upper() if run.verdict == "contradiction" else run.verdict
    line = _COLUMNS.format(
        printable(run.instance),
        run.status,
        number(run.cost),
        number(None if run.bound is None else round(run.bound, 2)),
        percent(run.gap),
        MISSING if run.seconds is None else f"{run.seconds:.2f}",
        MISSING if run.nodes is None else run.nodes,
        number(run.reference),
        printable(": ".join(filter(None, (verdict, run.note)))),
        width=width,
    )
    return line.rstrip()


def totals_text(totals: Totals) -> str:
    lines = [f"Proven optimal: {totals.proven} of {count(totals.instances, 'instance')}"]
    if totals.with_reference:
        better = f", {totals.improved} improved" if totals.improved else ""
        lines.append(
            f"Reference values: {totals.matched} of {totals.with_reference} matched{better}, "
            f"{count(totals.contradictions, 'contradiction')}"
        )
    if totals.mean_seconds is not None:
        lines.append(f"Time: mean {totals.mean_seconds:.2f} s, largest {totals.max_seconds:.2f} s")
    if totals.failed:
        lines.append(f"Failed: {count(totals.failed, 'run')}")
    return "\n".join(lines)
