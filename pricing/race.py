"""Chooses between the two exact searches, over orders and on prizes, by letting them race.

Either can be a hundred times quicker than the other, and no simple measure of a wave tells which.
Budgets count work, so that runs repeat.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from pricing.harvest import Harvest
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle

_LEAST_TURN = 30_000_000
_PATIENCE, _GROWTH = 5, 4  # times the favourite's usual work; from turn to turn
_WORTH_A_TRIAL = 5_000_000  # work of one search
_TRIAL_SHARE = 0.6  # of the favourite's work, in which its rival must finish to take over
_TRIAL_SPACING = 3  # times all work so far, until the next


@dataclass
class _Form:
    on_prizes: bool = False
    usual_work: float = 0
    work: float = 0
    next_trial: float = 0


_forms: WeakKeyDictionary[Oracle, _Form] = WeakKeyDictionary()


def work_on_prizes(oracle: Oracle) -> float:
    """What an exact search usually takes, if that on prizes is the quicker. Otherwise infinite."""
    form = _forms.get(oracle, _Form())
    return form.usual_work if form.on_prizes else math.inf


def race(
    oracle: Oracle,
    search: Callable[[bool, int], Harvest],
    may_use_prizes: bool,
    work: float = math.inf,
    until_found: bool = False,
) -> list[Harvest]:
    """Call `search(on_prizes, work)` until one finishes, or that work is spent; return all."""
    if not may_use_prizes:
        return [search(False, int(min(work, INFINITE)))]
    form, start, harvests = _forms.setdefault(oracle, _Form()), oracle.work, []

    def attempt(on_prizes: bool, turn: float) -> float | None:
        """The work that it took, if it got its answer."""
        before = oracle.work
        harvests.append(search(on_prizes, int(min(turn, start + work - before, INFINITE))))
        form.work += oracle.work - before
        has_answer = harvests[-1].finished or (until_found and len(harvests[-1].pool))
        return oracle.work - before if has_answer else None

    turn, on_prizes = max(_LEAST_TURN, _PATIENCE * form.usual_work), form.on_prizes
    while (used := attempt(on_prizes, turn)) is None:
        if oracle.deadline.expired or oracle.work - start >= work:
            return harvests
        turn *= _GROWTH if on_prizes != form.on_prizes else 1 / 2 if form.usual_work else 1
        on_prizes = not on_prizes
    is_due = used > _WORTH_A_TRIAL and form.work > form.next_trial
    if is_due and len(harvests) == 1 and harvests[0].finished:
        form.next_trial = _TRIAL_SPACING * form.work
        rival = attempt(not on_prizes, _TRIAL_SHARE * used)
        if rival is not None and harvests[-1].finished:
            on_prizes, used = not on_prizes, rival
    form.on_prizes, form.usual_work = on_prizes, max(used, 0.8 * form.usual_work)
    return harvests
