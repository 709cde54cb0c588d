"""What each method of `bpc.schedule` does."""

from functools import partial

from bpc.operations.tardiness.constructions import assign_singly, earliest_start, starter_savings
from bpc.operations.tardiness.descent import descend
from bpc.operations.tardiness.draft import Draft
from bpc.operations.tardiness.perturbation import iterate
from bpc.operations.tardiness.timetable import Timetabler
from instances.shift import Shift
from pricing.oracle import Oracle

_FEW_ORDERS = 12  # for which every trial gets its shortest tour
_TRIAL_NODES = 30  # otherwise, for the choice among an article's positions


def run_method(method: str, timetabler: Timetabler, planning: Oracle, seed: int) -> None:
    """Batches are judged by the tours of `planning`, and walked on the timetabler's."""
    is_small = planning.order_count <= _FEW_ORDERS
    draft = Draft(
        planning.quick if is_small else planning.impatient(_TRIAL_NODES), timetabler.shift
    )
    account, goes_on = timetabler.incumbent.tally.account, partial(timetabler.consider, draft)
    with account("construction"):
        _construct(method, draft, timetabler)
    if method in ("search", "descent", "sequential", "mip"):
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


def exercise_moves(oracle: Oracle) -> None:
    starter_savings(draft := Draft(oracle, Shift(1)))
    draft.move_order(0)
    draft.swap_order(0)
    draft.exchange_batch(draft.slot_of(0))
