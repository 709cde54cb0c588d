"""A result in a few lines."""

from __future__ import annotations

from bpc.report.text import count, number, percent, table
from bpc.result import Result, Statistics

BATCHES_SHOWN = 30


def summary(result: Result) -> str:
    """What was found, how good it provably is, and the batches."""
    if result.status == "infeasible":
        return "Infeasible: no plan can pick all orders."
    orders = sum(len(batch.orders) for batch in result.batches)
    plan = (
        f"length {number(result.cost)}, {count(orders, 'order')} in "
        f"{count(len(result.batches), 'batch', 'batches')}, {result.seconds:.2f} s"
    )
    if result.status == "optimal":
        return f"Optimal plan: {plan}\n\n{_batches(result)}"
    heading = "Best plan when interrupted" if result.interrupted else "Best plan found"
    proof = (
        "no lower bound is known"
        if result.bound is None
        else f"no plan is shorter than {number(result.bound)} (gap {percent(result.gap)})"
    )
    return f"{heading}: {plan}\nNot proven optimal: {proof}.\n\n{_batches(result)}"


def _batches(result: Result) -> str:
    rows = [
        (str(place), number(batch.length), str(len(batch.picks)), ", ".join(batch.orders))
        for place, batch in enumerate(result.batches[:BATCHES_SHOWN], start=1)
    ]
    text = table(("batch", "length", "picks", "orders"), rows, left={"orders"})
    if (hidden := len(result.batches) - len(rows)) > 0:
        text += f"\n... and {hidden} more; --out or --json gives them all."
    return text


def statistics_table(statistics: Statistics) -> str:
    """The size of the search, and a row for each part of the solver."""
    totals = (
        f"Search: {count(statistics.nodes, 'node')}, {count(statistics.columns, 'column')}, "
        f"{count(statistics.cuts, 'cut')}, root bound {number(statistics.root_bound)}"
    )
    rows = [
        (part.name, str(part.calls), f"{part.seconds:.3f}", str(part.found))
        for part in statistics.components
    ]
    parts = table(("component", "calls", "seconds", "found"), rows, left={"component"})
    return f"{totals}\n\n{parts}"
