"""A schedule in a few lines."""

from bpc.operations.due_dates import due_by_id
from bpc.plans.result import Result
from bpc.report.clock import Clock
from bpc.report.summary import BATCHES_SHOWN, more_rows, summary
from bpc.report.text import count, number, table
from instances.model import Instance


def schedule_summary(instance: Instance, result: Result) -> str:
    """How late the orders are, what is proven of that, and who picks what when."""
    if result.tardiness is None:
        return summary(result)
    due = due_by_id(instance)
    late = [
        sum((batch.end or 0) > due[order] + 1e-9 for order in batch.orders)
        for batch in result.batches
    ]
    is_least_late = result.tardiness_bound == result.tardiness
    is_proven = is_least_late and result.work_time_bound == result.work_time
    noun = "schedule" if result.policy == "optimal" else f"{result.policy} schedule"
    heading = f"Best {noun} when interrupted" if result.interrupted else f"Best {noun} found"
    lines = [
        f"{f'Optimal {noun}' if is_proven else heading}: tardiness {result.tardiness:.2f} min, "
        f"{sum(late)} of {count(len(due), 'order')} late, {result.seconds:.2f} s",
        f"{count(len(result.batches), 'batch', 'batches')} of length {number(result.cost)} for "
        f"{count(len({batch.picker for batch in result.batches}), 'picker')}, done after "
        f"{max(batch.end or 0 for batch in result.batches):.2f} min.",
        f"Working time: {result.work_time:.2f} min.",
    ]
    if is_least_late and not is_proven:
        least = result.work_time_bound
        proof = "has no known bound" if least is None else f"is at least {least:.2f} min"
        lines.append(f"No schedule is less late. Not proven optimal: the working time {proof}.")
    elif not is_proven:
        bound = result.tardiness_bound
        proof = "no lower bound is known" if bound is None else f"the bound is {bound:.2f} min"
        lines.append(f"Not proven optimal: {proof}.")
    clock = Clock.of(instance, result)
    told = "{:.2f}".format if clock.start is None else clock
    rows = [
        (
            str(batch.picker),
            told(batch.start or 0),
            told(batch.end or 0),
            number(batch.length),
            str(late_orders),
            ", ".join(batch.orders),
        )
        for batch, late_orders in zip(result.batches[:BATCHES_SHOWN], late, strict=False)
    ]
    headers = "picker", "start", "end", "length", "late", "orders"
    lines += "", table(headers, rows, left={"orders"})
    return "\n".join(lines) + more_rows(len(result.batches) - len(rows))
