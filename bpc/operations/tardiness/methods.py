"""What each method of `bpc.schedule` does."""

import math
from functools import partial

import numpy as np

from bpc.operations.tardiness.constructions import assign_singly, earliest_start, starter_savings
from bpc.operations.tardiness.descent import descend
from bpc.operations.tardiness.draft import Draft
from bpc.operations.tardiness.least_work import WorkStanding
from bpc.operations.tardiness.on_time import search_on_time, suits_master
from bpc.operations.tardiness.perturbation import iterate
from bpc.operations.tardiness.sequencing import share_out
from bpc.operations.tardiness.timetable import Timetabler
from bpc.running.run import Method
from instances.shift import Shift
from pricing.kernels.arrays import ints
from pricing.oracle import Oracle
from pricing.workloads import Workloads

_FEW_ORDERS = 12  # for which every trial gets its shortest tour
_TRIAL_NODES = 30  # otherwise, for the choice among an article's positions
_BATCHING_SHARE = 0.1  # of the time, unless the best batching is on time; twice if a schedule is
_MASTER_SHARE, _USUAL_SECONDS = 0.85, 30


def run_method(
    method: str, timetabler: Timetabler, planning: Oracle, seed: int, batching: Method | None
) -> None:
    """Batches are judged by the tours of `planning`, and walked on the timetabler's.

    The method "search" needs one for `batching`.
    """
    is_small = planning.order_count <= _FEW_ORDERS
    draft = Draft(
        planning.quick if is_small else planning.impatient(_TRIAL_NODES), timetabler.shift
    )
    account, goes_on = timetabler.incumbent.tally.account, partial(timetabler.consider, draft)
    with account("construction"):
        _construct(method, draft, timetabler)
    if batching:
        _search(draft, timetabler, seed, batching)
    elif method in ("descent", "sequential", "mip"):
        with account("descent"):
            descend(draft, goes_on)
    timetabler.flush()
    if method in ("search", "sequential") and goes_on():
        with account("perturbation"):
            iterate(draft, seed, goes_on)
    if method == "mip" and goes_on():
        from bpc.operations.tardiness.mip import solve_mip

        with account("mip"):
            solve_mip(timetabler)
    timetabler.flush()


def _search(draft: Draft, timetabler: Timetabler, seed: int, batching: Method) -> None:
    """All that comes before the long search by perturbations."""
    incumbent, goes_on = timetabler.incumbent, partial(timetabler.consider, draft)
    account, deadline = incumbent.tally.account, incumbent.deadline
    if timetabler.is_over:
        return
    seconds, score, constructed = deadline.remaining, draft.score, draft.snapshot()
    share = _BATCHING_SHARE * (1 + timetabler.is_punctual)
    standing = WorkStanding(timetabler, seconds)
    standing.run(batching, share * (seconds if seconds < math.inf else _USUAL_SECONDS))
    if timetabler.is_over:
        return
    with account("descent"):
        draft.line_up(standing.plan)
        batched, is_better = draft.snapshot(), draft.beats(score)
        if not is_better:
            draft.restore(constructed)
            descend(draft, goes_on)
            timetabler.flush()
        # Where deadlines can be met, a few changes to the best batching may do so with less work.
        if is_better or timetabler.is_punctual:
            draft.restore(batched)
            descend(draft, goes_on)
    with account("perturbation"):
        _resume(draft, timetabler)
        if goes_on() and not timetabler.is_punctual:
            iterate(draft, seed, lambda: goes_on() and not timetabler.is_punctual)
        if goes_on() and timetabler.is_punctual:
            end = (1 - _BATCHING_SHARE) * deadline.remaining
            iterate(draft, seed, lambda: goes_on() and deadline.remaining >= end, is_brief=True)
    timetabler.flush()
    if timetabler.is_punctual and not timetabler.is_over and suits_master(timetabler.oracle):
        search_on_time(timetabler, _MASTER_SHARE * deadline.remaining)
    _resume(draft, timetabler)


def _resume(draft: Draft, timetabler: Timetabler) -> None:
    """From the best schedule."""
    timetabler.flush()
    if not timetabler.is_over:
        draft.load(timetabler.incumbent.solution.sequences)


def _construct(method: str, draft: Draft, timetabler: Timetabler) -> None:
    if method == "sequential":
        assign_singly(draft)
    elif method == "savings":
        if not starter_savings(draft):
            earliest_start(draft)
    else:
        earliest_start(draft)
        if method != "earliest-start" and timetabler.consider(draft):
            score, first = draft.score, draft.snapshot()
            if not (starter_savings(draft) and draft.beats(score)):
                draft.restore(first)
    timetabler.consider(draft)
    timetabler.flush()


def exercise_deadlines(oracle: Oracle) -> None:
    share_out(np.ones(1), np.ones(1), 1)
    Workloads(np.ones(1), ints(1), np.ones(1), 0.0, 1.0).times(ints(1, 1), np.ones(1))


def exercise_moves(oracle: Oracle) -> None:
    starter_savings(draft := Draft(oracle, Shift(1)))
    draft.move_order(0)
    draft.swap_order(0)
    draft.exchange_batch(draft.slot_of(0))
