"""Raises the bound in rounds, each with one exact search and no LP.

If no batch pays under some duals, their sum is a bound (Farley 1990). A round takes central duals
for the batches known, scales them down by some slack, and has the search lower them further wherever
a batch still pays. The search is far quicker with a little slack, so each round has only as much
less as its work allows.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from bpc.bounds.central_duals import central_duals
from bpc.heuristics.plan_search import WORK_PER_SECOND
from bpc.running.standing import Standing
from pricing.kernels.arrays import Floats
from pricing.kernels.bitsets import pack, singletons
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.search.pricers import lower_duals
from pricing.tally import Tally
import os
E=lambda k,d: float(os.environ.get(k,d))

_FIRST_SLACK, _LAST_SLACK = 0.2, E("LS",0.003)
_SLOPE = 28  # the work grows e-fold as the slack falls by one part in so many
_LEAST_CUT, _MOST_CUT = 0.05, 0.6  # of the slack, from round to round
_HEAT, _FREEDOM = 0.09, 0.3  # of the slack on a mean tour; of a mean dual
_SETTLED = 0.35  # of the slack: duals that a round lowers by more get another round
_LEAST_ROUND, _ROUND_SHARE, _OVERRUN = 3e7, 0.7, 5  # work; of that so far; times the plan
_EASY_SEARCH = E("EASY",1e7)  # work, without slack
_KNOWN_PER_ORDER, _COLUMNS_PER_ORDER, _SPARE = 50, E("COL",6), 200


class Ascent:
    """`least` is a floor for each order's own tour. `seen` gives the carts of local search."""

    def __init__(
        self,
        oracle: Oracle,
        standing: Standing,
        tally: Tally,
        least: Floats,
        seen: Callable[[], Pool] | None,
    ) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, tally
        self._least, self._seen = least, seen
        self._found = Pool.of([], oracle)
        self._guess = np.zeros(oracle.order_count)
        for batch, tour in standing.plan.items():
            shares = least[list(batch)] + oracle.unit
            self._guess[list(batch)] = tour.units * oracle.unit * shares / shares.sum()

    def run(self, pause: Callable[[], None], most_work: float = math.inf) -> bool:
        """Returns whether it got so far that a master could do without slack."""
        oracle, standing = self._oracle, self._standing
        slack = min(_FIRST_SLACK, 0.85 * (1 - (standing.bound or 0) / (standing.cost or 1)))
        spent, pace, reached = 0.0, WORK_PER_SECOND, 1.0
        # The least that a round takes is a look at a good part of all pairs of orders.
        planned = used = max(_LEAST_ROUND, 20.0 * oracle.order_count**2)
        while not standing.is_over:
            left = min(most_work - spent, pace * oracle.deadline.remaining_for_now)
            if left < used and used > _LEAST_ROUND:
                break
            begun, before = time.perf_counter(), oracle.work
            loss = self._round(slack, min(_OVERRUN * planned, left))
            used = oracle.work - before + 1
            if used > _LEAST_ROUND:
                pace = used / (time.perf_counter() - begun)
            spent, planned = spent + used, max(planned, _ROUND_SHARE * (spent + used))
            if E("V",0): print(f"{standing.seconds:.2f} slack {slack:.3f} loss {loss} work {used/3e8:.2f} t {time.perf_counter()-begun:.2f} {standing.bound} {standing.cost}", __import__("pricing.race").race.favours_prizes(oracle))
            if loss is None:
                slack = min(slack + 2 / _SLOPE, (slack + reached) / 2)
            elif loss < _SETTLED * slack or slack <= _LAST_SLACK:
                is_easy = oracle.is_exact and slack < 0.1 and used * math.exp(_SLOPE * slack) < _EASY_SEARCH
                if is_easy or slack <= _LAST_SLACK:
                    return True
                affordable = min(planned, 0.6 * (left - used))
                cut = math.log(max(1.0, affordable / used)) / _SLOPE / slack
                reached, slack = slack, slack * (1 - min(max(cut, _LEAST_CUT), _MOST_CUT))
                slack = max(slack, _LAST_SLACK)
            pause()
        return False

    def columns(self) -> Pool:
        """The batches that a master should begin with. Their lengths may be too long."""
        return self._best(self._known(), int(_COLUMNS_PER_ORDER))

    def _round(self, slack: float, work: float) -> float | None:
        """The share of the duals that the search took off, or None if it did not finish."""
        oracle, standing, count = self._oracle, self._standing, self._oracle.order_count
        with self._tally.account("dual ascent") as account:
            cost, singles = standing.cost or 0, Pool(singletons(count), self._least)
            pool = self._best(self._known(), _KNOWN_PER_ORDER).joined(singles)
            heat = _HEAT * slack * cost / len(standing.plan)
            central = central_duals(pool, self._guess, heat, _FREEDOM * cost / count)
            scaled = (1 - slack) * central
            if E("RAD",0):
                base = self._least * oracle.weights / oracle.capacity
                t = max(0.05, (scaled.sum() - base.sum()) / (central.sum() - base.sum()))
                scaled = base + t * (central - base)
            duals, harvest = lower_duals(PricingProblem(oracle, scaled), work)
            self._guess, self._found = central * (duals + 1e-9) / (scaled + 1e-9), self._found.joined(harvest.pool)
            account.found += len(harvest.pool)
        if not harvest.finished:
            return None
        standing.raise_root_bound(float(duals.sum()))
        return float(1 - duals.sum() / (scaled.sum() or 1))

    def _known(self) -> Pool:
        oracle, plan = self._oracle, self._standing.plan
        lengths = np.array([tour.units * oracle.unit for tour in plan.values()])
        pool = Pool(pack(list(plan), oracle.order_count), lengths).joined(self._found)
        return pool.joined(self._seen()) if self._seen else pool

    def _best(self, pool: Pool, per_order: int) -> Pool:
        problem = PricingProblem(self._oracle, self._guess)
        return pool.best(problem, per_order * self._oracle.order_count + _SPARE)
