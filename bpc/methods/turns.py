"""Shares the time between local search and the search for a proof.

Turns go by work, so that runs repeat. One step of the proof may take very long, though. So
whatever share of the time limit local search is still owed is kept back for it at the end.
"""

import math

import numpy as np

from bpc.heuristics.plan_search import PlanSearch, pivot_work
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import WORK_PER_SECOND, Tally

_FIRST_RUN, _LONGEST_FIRST_RUN = 0.1, 100_000  # of a full one; work for each order
_FIRST_SHARE = 0.05  # of the time limit
_GROWTH = 4  # from one run to the next, up to a full one
# By the gap: how much local search may still gain, from nothing to a lot.
_GAPS, _NEEDS = (0.002, 0.015), (0.0, 1.0)
_SHARE, _LARGE_SHARE = 0.6, 0.15  # of the time limit, at most; more if a full run needs it all
_LEAST_SHARE = 0.35  # of that, however long it has found nothing
_PATIENCE = 4  # times the work until its last better plan
# After so much work on the proof, local search gets as much as it. A quick proof is left alone.
_RAMP, _RAMP_WHEN_CLOSE = 10 * WORK_PER_SECOND, 50 * WORK_PER_SECOND
_WIDE_GAPS = 0.02, 0.06  # from the latter to the former
_BEFORE_LISTING = 1.5 * WORK_PER_SECOND
_HEAD_START = 40  # passes of the dynamic program, times the square of a tour's hardness


def work_so_far(oracle: Oracle, tally: Tally) -> float:
    return oracle.work + tally.work * pivot_work(oracle)


class Turns:
    """Begins with a first plan."""

    def __init__(self, oracle: Oracle, standing: Standing, seed: int) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self._limit = oracle.deadline.remaining
        self._search = PlanSearch(oracle, standing, seed)
        self._seen_work = self._proof_work = self._credit = self._longest_run = 0.0
        self.carts_seen = self._search.carts_seen

    def first_run(self) -> None:
        work = min(
            _FIRST_RUN * self._search.full_run, _LONGEST_FIRST_RUN * self._oracle.order_count
        )
        self._run(work, _FIRST_SHARE * self._limit)

    def before_the_proof(self) -> None:
        """The harder the tours, the longer its first step, and the more local search does first."""
        self.first_run()
        if not self._standing.is_over:
            nodes = self._oracle.hardness(max(self._standing.plan, key=len))
            self._credit += min(_HEAD_START * nodes**2 * self._oracle.engine.pass_work, _RAMP)
            self.pause()

    def before_listing(self) -> None:
        """Where pricing is hard, a poor plan makes every list of batches far longer."""
        end = self._search.work + min(2 * self._proof_work, _BEFORE_LISTING) * self._need() ** 2
        while self._search.work < end and self._need() > 0.5 and self._is_due():
            self._run(self._next_run(), self._owed())
        self.pause()

    def pause(self) -> None:
        """Between two steps of the proof: run if local search has earned a turn."""
        search, work = self._search, self._work() - self._seen_work
        self._seen_work, self._proof_work = self._seen_work + work, self._proof_work + work
        ramp = float(np.interp(self._gap(), _WIDE_GAPS, (_RAMP_WHEN_CLOSE, _RAMP)))
        self._credit += work * self._need() * min(1.0, self._proof_work / ramp)
        while self._credit >= (run := self._next_run()) and self._is_due():
            before = search.work
            self._run(run, self._owed())
            self._credit -= max(run, search.work - before)
        self._credit = min(self._credit, 2 * search.run_work)
        self._oracle.deadline.keep_back(self._owed() if self._limit < math.inf else 0)

    def while_it_pays(self) -> None:
        """Local search alone, within its share."""
        while not self._has_stalled(0.5) and self._is_due():
            self._run(self._next_run(), self._owed())
        self.pause()

    def finish(self) -> None:
        """Whether the proof has given up or was cut short, local search gets the time left."""
        self._oracle.deadline.release()
        if self._limit < math.inf:
            self._search.use_up_the_time()
        else:
            self.while_it_pays()

    def _next_run(self) -> float:
        return min(self._search.run_work, _GROWTH * self._longest_run)

    def _run(self, work: float, seconds: float) -> None:
        self._oracle.deadline.keep_back(0)
        self._search.run(work, seconds)
        self._seen_work, self._longest_run = self._work(), max(work, self._longest_run)

    def _work(self) -> float:
        return work_so_far(self._oracle, self._tally)

    def _gap(self) -> float:
        return 1 - (self._standing.bound or 0) / (self._standing.cost or 1)

    def _need(self) -> float:
        return float(np.interp(self._gap(), _GAPS, _NEEDS))

    def _is_due(self) -> bool:
        search = self._search
        has_had_enough = self._has_stalled(5) and search.work > _LEAST_SHARE * self._proof_work
        has_time = self._owed() > 0 and search.seconds_left > 0
        return has_time and not (has_had_enough or self._standing.is_over)

    def _has_stalled(self, full_runs: float) -> bool:
        search = self._search
        return search.work > _PATIENCE * (search.improved_at + full_runs * search.full_run)

    def _owed(self) -> float:
        """In seconds."""
        if self._limit == math.inf:
            return math.inf
        search = self._search
        shortage = min(1.0, search.full_run / (WORK_PER_SECOND * self._limit + 1))
        share = (_SHARE + _LARGE_SHARE * shortage) * self._need() * self._limit
        pace = (search.work + 1) / (search.seconds + 1e-9)
        useful = _PATIENCE * (search.improved_at + search.run_work) / min(pace, WORK_PER_SECOND)
        return max(0.0, min(share, max(_LEAST_SHARE * share, useful)) - search.seconds)
