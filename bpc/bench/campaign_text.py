"""A benchmark campaign as text: a line per run as it ends, then the totals."""

from collections import Counter
from collections.abc import Sequence

from bpc.bench.runs import Run, Totals
from bpc.bench.versus import Comparison, Setups, runs_of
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
        MISSING if run.seconds is None else _seconds(run.seconds),
        MISSING if run.nodes is None else run.nodes,
        number(run.reference),
        printable(": ".join(filter(None, (verdict, run.note)))),
        width=width,
    )
    return (f"{line}  [{printable(run.versus)}]" if run.versus else line).rstrip()


def campaign_text(runs: Sequence[Run], setups: Setups) -> str:
    """The totals of the campaign's own settings, then those of each `--versus`."""
    parts = [totals_text(Totals.of(runs_of(runs, "")))]
    for versus in filter(None, setups):
        totals = totals_text(Totals.of(runs_of(runs, versus)))
        comparison = _comparison_text(Comparison.of(runs, setups, versus))
        parts.append(f"Versus {printable(versus)}\n{totals}\n{comparison}")
    return "\n\n".join(filter(None, [*parts, _machines_text(runs)]))


def _machines_text(runs: Sequence[Run]) -> str:
    """A line per kind of machine, so that a mix of them shows."""
    machines = Counter(
        f"jobprp {run.version} on {run.cpu}, "
        f"{count(run.cores or 0, 'core')}, {run.os}, {run.python}"
        for run in runs
        if run.version
    )
    return "\n".join(f"{count(n, 'run')}: {printable(text)}" for text, n in machines.items())


def totals_text(totals: Totals) -> str:
    lines = [f"Proven optimal: {totals.proven} of {count(totals.instances, 'instance')}"]
    if totals.with_reference:
        better = f", {totals.improved} improved" if totals.improved else ""
        lines.append(
            f"Reference values: {totals.matched} of {totals.with_reference} matched{better}, "
            f"{count(totals.contradictions, 'contradiction')}"
        )
    if totals.mean_seconds is not None:
        mean, largest = _seconds(totals.mean_seconds), _seconds(totals.max_seconds or 0)
        lines.append(f"Time: mean {mean} s, largest {largest} s")
    if totals.failed:
        lines.append(f"Failed: {count(totals.failed, 'run')}")
    return "\n".join(lines)


def _comparison_text(comparison: Comparison) -> str:
    if not comparison.instances:
        return "No instance to compare on"
    text = (
        f"Total on {count(comparison.instances, 'instance')}: {_seconds(comparison.seconds)} s "
        f"against {_seconds(comparison.base_seconds)} s, {comparison.total_ratio:.2f} times as "
        f"long (geometric mean {comparison.geometric_mean_ratio:.2f})\n"
        f"Shifted geometric mean (shift {number(comparison.shift_seconds)} s): "
        f"{_seconds(comparison.shifted_mean or 0)} s "
        f"against {_seconds(comparison.base_shifted_mean or 0)} s"
    )
    if comparison.disagreements:
        names = printable(", ".join(comparison.disagreements))
        text += f"\nCONTRADICTION: one side's bound rules out the other's plan on {names}"
    return text


def _seconds(seconds: float) -> str:
    return f"{seconds:.4f}" if seconds < 0.1 else f"{seconds:.2f}"
