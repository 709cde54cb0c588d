"""First schedules. Each fills a draft anew, and returns whether it finished before the deadline."""

import numpy as np

from bpc.heuristics.batching import END
from bpc.operations.tardiness.draft import Draft


def earliest_start(draft: Draft) -> bool:
    """Henn (2015): by due date, each order goes where it is done first. It always finishes."""
    draft.clear()
    queues, last = draft.queues, list(range(draft.pickers))
    for order in draft.by_due:
        best, soonest = 0, np.inf
        for picker in np.argsort(queues.work[: draft.pickers], kind="stable").tolist():
            if queues.work[picker] >= soonest:
                break
            end = float(queues.end[draft.put_at(order, last[picker], joins=True)])
            draft.take_out(order)
            if end < soonest:
                best, soonest = picker, end
        last[best] = draft.put_at(order, last[best], joins=True)
    return True


def starter_savings(draft: Draft) -> bool:
    """Scholz, Schubert & Wäscher (2017): the most urgent order draws in those that save most."""
    draft.clear()
    deadline, last = draft.oracle.deadline, list(range(draft.pickers))
    for order in draft.by_due:
        picker = int(draft.queues.work[: draft.pickers].argmin())
        last[picker] = draft.put_at(order, last[picker], joins=False)
    single, batches = np.ones(len(draft.due), np.bool_), []
    for starter in draft.by_due:
        if deadline.expired:
            return False
        if single[starter]:
            single[starter], slot = False, draft.slot_of(starter)
            while (order := draft.best_merger(slot, single)) != END:
                single[order] = False
                draft.take_out(order)
                draft.put_at(order, slot, joins=True)
            batches.append(draft.orders_in(slot))
    draft.line_up(batches)
    return True


def assign_singly(draft: Draft) -> None:
    """Share out the orders as if each had a tour of its own, and tie them to their pickers."""
    draft.clear()
    for order in draft.by_due:
        draft.put_best(order, may_join=False)
    draft.queues.home[:] = draft.queues.picker[draft.queues.plan.cart_of]
