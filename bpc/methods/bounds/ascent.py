"""Raises the bound in rounds, each with one exact search and no LP.

If no batch pays under some duals, their sum is a bound (Farley 1990). A round takes central duals
for the batches known, lowers them by some slack, and has the search lower them further wherever a
batch still pays. The search is far quicker with a little slack, so each round has only as much
less as its work allows.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from bpc.methods.bounds.central_duals import central_duals
from bpc.methods.bounds.known_batches import KnownBatches
from bpc.relaxation.node import DualBound
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import Floats
from pricing.pool import Pool
from pricing.searches import lower_duals
from pricing.tally import WORK_PER_SECOND

_FIRST_SLACK, _LAST_SLACK = 0.2, 0.003
_SLOPE = 28  # the work grows e-fold as the slack falls by one part in so many
_LEAST_CUT, _MOST_CUT = 0.05, 0.6  # of the slack, from round to round
_HEAT, _FREEDOM = 0.09, 0.3  # of the slack on a mean tour; of a mean dual
_SETTLED, _MOST_REPEATS = 0.35, 10  # of the slack: duals that fall by more get another round
_LEAST_ROUND, _ROUND_SHARE, _OVERRUN = 3e7, 0.7, 5  # work; of that so far; times the plan
_LAST_SHARE = 0.6  # of the work left, for one round
_PAIR_WORK = 20  # for the square of the number of orders: about the least that a round takes
_KNOWN_PER_ORDER, _COLUMNS_PER_ORDER, _SPARE = 50, 6, 200


def can_ascend(orders: int, work: float) -> bool:
    return _PAIR_WORK * orders**2 <= max(work, _LEAST_ROUND)


class Ascent:
    def __init__(self, known: KnownBatches, limits: Decisions, standing: Standing) -> None:
        self._known, self._limits = known, limits
        self._standing, self._tally = standing, standing.tally
        self._guess = known.first_guess()
        self.duals: DualBound | None = None
        """Those of the best bound."""

    def run(self, pause: Callable[[], None], most_work: float = math.inf) -> bool:
        """Returns whether it got so far that a master could do without slack."""
        oracle, standing = self._known.oracle, self._standing
        length = (standing.cost or 0) - oracle.tour_cost * len(standing.plan)
        gap = ((standing.cost or 0) - (standing.bound or 0)) / (length or 1)
        slack, reached, repeats = min(_FIRST_SLACK, max(0.85 * gap, _LAST_SLACK)), 1.0, 0
        spent, usual, pace = 0.0, 0.0, WORK_PER_SECOND
        planned = used = max(_LEAST_ROUND, _PAIR_WORK * oracle.order_count**2)
        while not standing.is_over:
            left = min(most_work - spent, pace * oracle.deadline.remaining_for_now)
            if left <= 0 or left < used > _LEAST_ROUND:
                break
            begun = time.perf_counter()
            loss, used = self._round(slack, min(_OVERRUN * planned, left))
            # Lengths from the cache make some rounds deceptively quick.
            usual = max(used, usual / 2)
            pace = used / (time.perf_counter() - begun) if used > _LEAST_ROUND else pace
            spent, planned = spent + used, max(planned, _ROUND_SHARE * (spent + used))
            if loss is None:
                slack = min(slack + 2 / _SLOPE, (slack + reached) / 2)
            elif loss < _SETTLED * slack or (repeats := repeats + 1) > _MOST_REPEATS:
                if slack <= _LAST_SLACK:
                    return True
                cut = (
                    math.log(max(1.0, min(planned, _LAST_SHARE * (left - used)) / usual))
                    / _SLOPE
                    / slack
                )
                reached, repeats = slack, 0
                slack = max(_LAST_SLACK, slack * (1 - min(max(cut, _LEAST_CUT), _MOST_CUT)))
            pause()
        return False

    def columns(self) -> Pool:
        """The batches that a master should begin with. Their lengths may be wrong."""
        most = _COLUMNS_PER_ORDER * self._known.oracle.order_count + _SPARE
        return self._known.best(self._guess, most)[0]

    def _with_slack(self, duals: Floats, slack: float) -> Floats:
        """Part of the way to duals that need no search. Slack is then where the search is hard."""
        safe, count = self._known.safe_duals(), self._known.oracle.order_count
        total, least = duals[:count].sum(), safe[:count].sum()
        if total - least <= 1.02 * slack * total:  # it would be all of the way
            return (1 - slack) * duals
        return np.asarray(duals + slack * total / (total - least) * (safe - duals))

    def _round(self, slack: float, work: float) -> tuple[float | None, float]:
        """The share of the duals that the search took off, or None if it did not end; its work."""
        known, standing, count = self._known, self._standing, self._known.oracle.order_count
        with self._tally.account("dual ascent") as account:
            pool, takes = known.best(self._guess, _KNOWN_PER_ORDER * count + _SPARE)
            cost = (standing.cost or 0) - known.oracle.tour_cost * len(standing.plan)
            heat, freedom = _HEAT * slack * cost / len(standing.plan), _FREEDOM * cost / count
            central = central_duals(pool, takes, known.stock, self._guess, heat, freedom)
            scaled = self._with_slack(central, slack)
            problem = known.problem(scaled, self._limits)
            before = problem.oracle.work
            lowered, harvest = lower_duals(problem, work)
            duals, used = np.append(lowered, problem.prices), problem.oracle.work - before + 1
            known.add(harvest.pool, problem)
            self._guess = central * (duals + 1e-9) / (scaled + 1e-9)
            account.found += len(harvest.pool)
        if not harvest.finished:
            return None, used
        tolls = known.oracle.tour_cost * self._limits.min_batches
        value = float(lowered.sum() - problem.stock_value + tolls)
        if value > (standing.cost or 0) * (1 + 1e-6):
            raise ArithmeticError("the dual ascent's bound exceeds a plan's length")
        if self.duals is None or value > self.duals.value:
            self.duals = DualBound(known.problem(duals, self._limits), value)
            standing.raise_root_bound(value)
        return float((problem.duals - lowered).sum() / cost), used
