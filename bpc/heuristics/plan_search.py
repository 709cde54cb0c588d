"""Runs of annealing, with recombination and exact routing between them.

Budgets count work, in the unit of `Oracle.work`. The clock steers a run only where the time left
is too short for its work.
"""

import math
import time

from bpc.heuristics.local_search.annealer import Annealer, Outline
from bpc.heuristics.local_search.by_stops import StopAnnealer
from bpc.heuristics.local_search.by_swaps import SwapAnnealer
from bpc.heuristics.local_search.clustering import cluster
from bpc.heuristics.recombination import Recombination
from bpc.linear.master import MOST_ORDERS
from bpc.plans.stock import Orders, units_of
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.routing.policies import OPTIMAL
from pricing.routing.priced_search import priced_search
from pricing.tally import Tally

WORK_PER_SECOND = 3e8
"""Roughly."""

_RUN_WORK, _FEWEST_ORDERS = 10_000, 15  # times the square of the number of orders, at least those
_LATER_RUNS = 1 / 10  # of the work so far, once that is more
_HOT_START_WORK, _COLD_START_WORK = 3e5, 3e3  # for each order; less cannot undo a hot start
_WARM, _COLDEST = 0.55, 0.85  # as progress of cooling
_WARM_RUNS = 4
_FEWEST_STAGES, _MOST_STAGE_WORK = 30, 5e6
_REPORT_WORK = 300_000  # for each order: twenty times what it takes to list a plan's tours
_FINISHING = 1e-4  # seconds for each line, to list and check the last plan

_LONG_ORDERS, _MOST_CART_LINES = 5, 1000
_PATIENCE = 30  # nodes of the search over positions, for one tour under a rule
_REMEMBERED_PER_ORDER = 600
_NEAR_BEST = 1.03  # carts of longer plans are not recombined
_LEAST_RECOMBINING, _MOST_RECOMBINING = 0.2, 1.0  # for each unit of work on annealing
_QUICK_LP = 100  # orders; with more it gets less, as its LPs grow slow
_LEAST_PIVOTS = 50  # for each order, for a recombination to be worth starting
_PRICING_SHARE, _PRICING_PIVOTS = 2, 8  # it gets so many times as much of both if it prices
_ROUTING_NODES, _ROUTING_SHARE = 20, 0.05


def pivot_work(oracle: Oracle) -> float:
    """The work that one unit of `Tally.work` stands for."""
    return 7_000 * (1 + (min(oracle.order_count, MOST_ORDERS) / 200) ** 2)


class PlanSearch:
    """Offers a first plan as it is made."""

    def __init__(self, oracle: Oracle, standing: Standing, tally: Tally, seed: int) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, tally
        count, lines = oracle.order_count, sum(len(o.lines) for o in oracle.instance.orders)
        self.work = self.improved_at = 0.0
        """All work so far, and that until the last better plan."""
        self.seconds, self.full_run = 0.0, _RUN_WORK * max(count, _FEWEST_ORDERS) ** 2
        self._finishing = min(_FINISHING * lines, oracle.deadline.remaining / 4)
        self._has_run_hot, self._own_best, self._reported_at = False, math.inf, 0.0
        self._credit, self._share, self._routing_credit = 0.0, _MOST_RECOMBINING, 0.0
        self._routed: set[Orders] = set()
        with tally.account("heuristic clustering") as account:
            batches = cluster(oracle)
            self._annealer = _annealer_for(oracle, seed, lines / count, lines / len(batches))
            self._annealer.start_from(dict.fromkeys(batches, ()))
            account.found += self._report()
        is_quick = oracle.is_exact and not (oracle.has_choices or oracle.has_slow_tours)
        self._recombination = Recombination(oracle, is_quick, seed)

    @property
    def run_work(self) -> float:
        """For a run that is long enough to pay."""
        return max(self.full_run, _LATER_RUNS * self.work)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._oracle.deadline.remaining - self._finishing)

    def use_up_the_time(self) -> None:
        while self.seconds_left and not self._standing.is_over:
            is_last = 1.5 * self.run_work > WORK_PER_SECOND * self.seconds_left
            self.run(math.inf if is_last else self.run_work)

    def run(self, work: float, seconds: float = math.inf) -> None:
        """Anneal for so much work, or so long if that ends sooner, and polish the result.

        A hot run forgets the best plan. Once it was long enough, short warm ones do better.
        """
        begun, standing, before = time.perf_counter(), self._standing, self.work
        units, seconds = units_of(standing.plan), min(seconds, self.seconds_left)
        parts = _WARM_RUNS if self._has_run_hot else 1
        # Nor would a hot run find a plan again that is far better than any of its own.
        is_warm = self._has_run_hot or _NEAR_BEST * units < self._own_best < math.inf
        with self._tally.account("heuristic local-search") as account:
            for left in range(parts, 0, -1):
                self._anneal(work / parts, (begun + seconds - time.perf_counter()) / left, is_warm)
            account.found += units_of(standing.plan) < units
        annealed = self.work - before
        self._has_run_hot = not is_warm and 2 * annealed >= self.full_run
        self._recombine(annealed)
        self._route_exactly(annealed)
        if units_of(standing.plan) < units:
            self.improved_at = self.work
        self.seconds += time.perf_counter() - begun

    def _anneal(self, work: float, seconds: float, is_warm: bool) -> None:
        annealer, standing, begun = self._annealer, self._standing, time.perf_counter()
        count, expected = self._oracle.order_count, min(work, WORK_PER_SECOND * seconds)
        if expected <= 0 or standing.is_over:
            return
        first = math.log(_HOT_START_WORK * count / expected, _HOT_START_WORK / _COLD_START_WORK)
        first = min(max(first, _WARM * is_warm), _COLDEST)
        annealer.start_from({batch: tour.stops for batch, tour in standing.plan.items()})
        stage, before = int(min(expected / _FEWEST_STAGES, _MOST_STAGE_WORK)) + 1, self.work
        # Unless time is clearly short, the clock waits, so that a slow moment changes nothing.
        waits = 0 if 2 * work > WORK_PER_SECOND * seconds else seconds / 2
        while not standing.is_over:
            by_clock = (time.perf_counter() - begun - waits) / (seconds - waits)
            if (progress := max(annealer.work / work, by_clock)) >= 1:
                break
            annealer.cool(first + (1 - first) * progress, stage)
            self.work = before + annealer.work
            if self.work > self._reported_at + _REPORT_WORK * count:
                self._report()
        self._report()
        self._own_best = min(self._own_best, annealer.shortest)

    def _report(self) -> bool:
        annealer, standing = self._annealer, self._standing
        if standing.plan and annealer.least_possible >= units_of(standing.plan):
            return False
        self._reported_at = self.work
        if (plan := annealer.best_plan()) is not None:
            return standing.offer_plan(plan)
        return standing.offer_by(annealer.oracle, annealer.best_batches())

    def _recombine(self, annealed: float) -> None:
        """It gets less of the work after each failure."""
        oracle, standing, recombination = self._oracle, self._standing, self._recombination
        share, least = self._share, _LEAST_PIVOTS * oracle.order_count
        if recombination.is_pricing:
            share, least = _PRICING_SHARE * share, _PRICING_PIVOTS * least
        share *= min(1.0, _QUICK_LP / oracle.order_count) ** 2
        self._credit += share * annealed / pivot_work(oracle)
        if self._credit < least or oracle.order_count > MOST_ORDERS or standing.is_over:
            return
        with self._tally.account("heuristic recombination") as account:
            before, units = recombination.tally.work, units_of(standing.plan)
            seen = self._annealer.carts_seen(_NEAR_BEST * units)
            if batches := recombination.improve(standing.plan, seen, self._credit):
                self._adopt({batch: self._annealer.recall(batch) for batch in batches})
            account.found += (has_paid := units_of(standing.plan) < units)
        self._share = _MOST_RECOMBINING if has_paid else max(_LEAST_RECOMBINING, 0.7 * self._share)
        self._credit -= max(self._credit, recombination.tally.work - before)
        self.work += (recombination.tally.work - before) * pivot_work(oracle)

    def _adopt(self, outline: Outline) -> None:
        if self._recombination.is_pricing:
            self._standing.offer(list(outline))
        else:
            self._annealer.start_from(outline)
            self._report()

    def _route_exactly(self, annealed: float) -> None:
        """Each cart of the best plan once, as far as its share of the work goes."""
        oracle, standing = self._oracle, self._standing
        if not oracle.has_state_space or not (oracle.has_choices or oracle.has_slow_tours):
            return
        self._routing_credit += _ROUTING_SHARE * annealed
        plan = dict(standing.plan)
        with self._tally.account("heuristic routing") as account:
            for batch, tour in plan.items():
                if self._routing_credit < 10 * oracle.node_work or standing.is_over:
                    break
                if batch in self._routed or not self.seconds_left:
                    continue
                self._routed.add(batch)
                if oracle.has_slow_tours or oracle.has_scarce_stock:
                    shorter, passes = oracle.tour_through(tour.stops), 2
                else:
                    shorter, _, nodes = priced_search(oracle, batch, tour, _ROUTING_NODES)
                    passes = 1000 * (nodes + 4)
                self._routing_credit -= passes * oracle.node_work + 300_000
                plan[batch] = min(tour, shorter, key=lambda tour: tour.units)
            if units_of(plan) < units_of(standing.plan):
                account.found += standing.offer_plan(plan)


def _annealer_for(oracle: Oracle, seed: int, order_lines: float, cart_lines: float) -> Annealer:
    """A trial on stops takes time by the lines of an order times those of a cart."""
    count = oracle.order_count
    remembered = 0 if count > MOST_ORDERS else 1 << (_REMEMBERED_PER_ORDER * count).bit_length()
    is_quicker = order_lines >= _LONG_ORDERS and order_lines * cart_lines >= oracle.arcs / 4
    wins = is_quicker and oracle.has_state_space and not oracle.has_choices
    if oracle.policy is not OPTIMAL or wins or cart_lines > _MOST_CART_LINES:
        return SwapAnnealer(oracle.impatient(_PATIENCE), seed, remembered)
    return StopAnnealer(oracle, seed, remembered)
