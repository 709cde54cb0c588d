"""Runs of annealing, with recombination and exact routing between them.

Budgets count work, in the unit of `Oracle.work`. The clock steers a run only where the time left
is too short for its work.
"""

import math
import time

from bpc.heuristics.exact_routing import ExactRouting
from bpc.heuristics.local_search.annealer import Annealer, Outline
from bpc.heuristics.local_search.choice import annealers_for
from bpc.heuristics.local_search.clustering import cluster
from bpc.heuristics.local_search.footprints import footprints_of
from bpc.heuristics.recombination import Recombination
from bpc.relaxation.dense.master import MOST_ORDERS
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.tally import WORK_PER_SECOND

_RUN_WORK, _FEWEST_ORDERS = 10_000, 15  # times the square of the number of orders, at least those
_LATER_RUNS = 1 / 10  # of the work so far, once that is more
_HOT_START_WORK, _COLD_START_WORK = 3e5, 3e3  # for each order; less cannot undo a hot start
_WARM, _COLDEST = 0.55, 0.85  # as progress of cooling
_WARM_STARTS = 0.5, 0.6, 0.7, 0.8
_FEWEST_STAGES, _MOST_STAGE_WORK = 30, 5e6
_REPORT_WORK = 300_000  # for each order: twenty times what it takes to route a plan's carts
_FINISHING = 4e-5  # seconds for each line, to list and check the last plan; twice with stock

_NEAR_BEST = 1.03  # carts of longer plans are not recombined
_LEAST_RECOMBINING, _SHRINKING = 0.2, 0.7  # for each unit of work on annealing; after a failure
_QUICK_LP = 100  # orders; with more it gets less, as its LPs grow slow
_LEAST_PIVOTS = 50  # for each order, for a recombination to be worth starting
_MOST_PRICED = 150  # orders; with more, the carts seen give about as good an LP as pricing
_PRICING_SHARE, _PRICING_PIVOTS = 2, 8  # it gets so many times as much of both if it prices
_ROUTING_SHARE = 0.05


def pivot_work(oracle: Oracle) -> float:
    """The work that one unit of `Tally.work` stands for."""
    return 7_000 * (1 + (min(oracle.order_count, MOST_ORDERS) / 200) ** 2)


class PlanSearch:
    """Offers a first plan as it is made."""

    def __init__(self, oracle: Oracle, standing: Standing, seed: int) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self.full_run = _RUN_WORK * max(oracle.order_count, _FEWEST_ORDERS) ** 2
        """The work after which a run gains little from being longer."""
        self.work = self.improved_at = self.seconds = 0.0
        """So far: all work, that until the last better plan, and the time for all."""
        self._has_run_hot, self._own_best, self._reported_at = False, math.inf, 0.0
        with standing.tally.account("heuristic clustering") as account:
            batches = cluster(oracle, prints := footprints_of(oracle))
            self._annealer, self._other = annealers_for(oracle, seed, batches, prints)
            self._annealer.start_from(dict.fromkeys(batches, ()))
            begun = time.perf_counter()
            account.found += self._report()
        lines = sum(len(order.lines) for order in oracle.instance.orders)
        finishing = _FINISHING * lines * (1 + oracle.has_scarce_stock) + time.perf_counter() - begun
        self._finishing = min(finishing, 0.75 * oracle.deadline.remaining)
        is_quick = oracle.card.is_exact and not (oracle.has_choices or oracle.is_slow)
        is_quick &= oracle.order_count <= _MOST_PRICED
        self._recombination = Recombination(oracle, is_quick, seed)
        self._pivots, self._share = 0.0, 1.0  # what recombination may spend, and what it earns
        self._routing = ExactRouting(oracle, standing)

    @property
    def run_work(self) -> float:
        return max(self.full_run, _LATER_RUNS * self.work)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._oracle.deadline.remaining - self._finishing)

    def carts_seen(self) -> Pool:
        """Those of good plans, with the lengths of tours that need not be the shortest."""
        return self._annealer.carts_seen(_NEAR_BEST * self._standing.units)

    def use_up_the_time(self) -> None:
        while self.seconds_left and not self._standing.is_over:
            is_last = 1.5 * self.run_work > WORK_PER_SECOND * self.seconds_left
            self.run(math.inf if is_last else self.run_work)

    def run(self, work: float, seconds: float = math.inf) -> None:
        """Anneal for so much work, or so long if that ends sooner, and polish the result.

        A hot run forgets the best plan. Once it was long enough, short warm ones do better.
        """
        begun, standing, before = time.perf_counter(), self._standing, self.work
        units, seconds = standing.units, min(seconds, self.seconds_left)
        # Nor would a hot run find a plan again that is far better than any of its own.
        is_warm = self._has_run_hot or _NEAR_BEST * units < self._own_best < math.inf
        starts = _WARM_STARTS if self._has_run_hot else (_WARM * is_warm,)
        with self._tally.account("heuristic local-search") as account:
            for done, first in enumerate(starts):
                share = (begun + seconds - time.perf_counter()) / (len(starts) - done)
                self._anneal(work / len(starts), share, first)
            account.found += standing.units < units
        annealed = self.work - before
        self._has_run_hot = not is_warm and 2 * annealed >= self.full_run
        if self.seconds_left:
            self._recombine(annealed)
            self._routing.shorten_tours(_ROUTING_SHARE * annealed)
        if standing.units < units:
            self.improved_at = self.work
        self.seconds += time.perf_counter() - begun
        self._tally.search_work = self.work

    def _anneal(self, work: float, seconds: float, first: float) -> None:
        """From the best plan, as cool as the progress `first` says."""
        if min(work, seconds) <= 0 or self._standing.is_over:
            return
        start: Outline = {batch: tour.stops for batch, tour in self._standing.plan.items()}
        if self._other is None or first:
            self._cool(self._annealer, start, work, seconds, first)
        elif self._oracle.card.is_free:
            rivals, self._other = (self._annealer, self._other), None
            for rival in rivals:
                self._cool(rival, start, work / 2, seconds / 2, 0)
            self._annealer = min(rivals, key=lambda rival: rival.shortest)
        else:
            self._cool(self._other, start, work / 2, seconds / 2, 0)
            start = dict.fromkeys(self._other.best_batches(), ())
            self._cool(self._annealer, start, work / 2, seconds / 2, _WARM)
        self._report()
        self._own_best = min(self._own_best, self._annealer.shortest)

    def _cool(
        self, annealer: Annealer, start: Outline, work: float, seconds: float, first: float
    ) -> None:
        begun, before = time.perf_counter(), self.work
        count, expected = self._oracle.order_count, min(work, WORK_PER_SECOND * seconds)
        hurry = math.log(_HOT_START_WORK * count / expected, _HOT_START_WORK / _COLD_START_WORK)
        first = min(max(first, hurry), _COLDEST)
        stage = int(min(expected / _FEWEST_STAGES, _MOST_STAGE_WORK)) + 1
        # Unless time is clearly short, the clock waits, so that a slow moment changes nothing.
        waits = 0 if 2 * work > WORK_PER_SECOND * seconds or seconds == math.inf else seconds / 2
        annealer.start_from(start)
        while not self._standing.is_over:
            by_clock = (time.perf_counter() - begun - waits) / (seconds - waits)
            if (progress := max(annealer.work / work, by_clock)) >= 1:
                break
            annealer.cool(first + (1 - first) * progress, stage)
            self.work = before + annealer.work
            if annealer is self._annealer and self.work > self._reported_at + _REPORT_WORK * count:
                self._report()

    def _report(self) -> bool:
        annealer, standing = self._annealer, self._standing
        if standing.plan and annealer.least_possible >= standing.units:
            return False
        self._reported_at = self.work
        if (plan := annealer.best_plan()) is not None:
            return standing.offer_plan(plan)
        return standing.offer_by(annealer.oracle, annealer.best_batches())

    def _recombine(self, annealed: float) -> None:
        oracle, standing, recombination = self._oracle, self._standing, self._recombination
        count, units = oracle.order_count, standing.units
        share, least = self._share * min(1.0, _QUICK_LP / count), _LEAST_PIVOTS * count
        if recombination.is_pricing:
            share, least = _PRICING_SHARE * share, _PRICING_PIVOTS * least
        self._pivots += share * annealed / pivot_work(oracle)
        if self._pivots < least or count > MOST_ORDERS or standing.is_over:
            return
        with self._tally.account("heuristic recombination") as account:
            before = recombination.tally.work
            batches = recombination.improve(standing.plan, self.carts_seen(), self._pivots)
            if batches and recombination.is_pricing:
                standing.offer(batches)
            elif batches:  # their tours may not be known, or may want the same stock
                self._annealer.start_from({one: self._annealer.recall(one) for one in batches})
                self._report()
            account.found += (has_paid := standing.units < units)
        self._share = 1.0 if has_paid else max(_LEAST_RECOMBINING, _SHRINKING * self._share)
        self._pivots -= max(self._pivots, recombination.tally.work - before)
        self.work += (recombination.tally.work - before) * pivot_work(oracle)
