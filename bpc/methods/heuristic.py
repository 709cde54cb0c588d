"""The heuristic method: the best plan in the time given, with no attempt at a bound."""

import math
import time
from collections.abc import Collection, Sequence

from bpc.enumeration.few_batches import settle_if_few
from bpc.heuristics.affordable import construct_within
from bpc.heuristics.clustering import cluster
from bpc.heuristics.construction import best_fit
from bpc.heuristics.local_search import LARGE_WAVE, Annealer, anneal_for
from bpc.heuristics.price_and_dive import dive, relax
from bpc.heuristics.rebatching import Rebatching
from bpc.master.batch_limits import batch_limits
from bpc.master.node import Node
from bpc.methods.reach import heuristic_seconds
from bpc.methods.single_tour import find_tour
from bpc.running.standing import Standing
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.policies import OPTIMAL
from pricing.tally import Tally

_USEFUL_SECONDS = 0.005  # times the square of the number of orders
_PATIENCE = 30  # nodes of the search over positions, for one tour
_MOST_ORDERS_PER_CART = 12  # for the LP to pay
# Shares of the time, in a small wave.
_FIRST_ANNEALING, _RELAXING, _REBATCHING, _ANNEALING = 0.02, 0.4, 0.25, 0.3
_TRIAL, _CONSTRUCTING = 0.08, 0.25  # in a large wave
_CONSTRUCTING_SCATTERED = 0.7  # footprints guide annealing poorly there
_CLOSE = 0.03  # a long run of annealing gains at least about this much on a short one
_WIDE_GAP = 0.01  # to the LP, at which annealing does about as well as rebatching
# As multiples of the time that it takes to route a plan's batches.
_REPORT_EVERY, _FINISHING = 20, 8


def solve_heuristically(seed: int, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    if route_one_cart(oracle, standing, tally):
        return
    if oracle.order_count < LARGE_WAVE and oracle.is_exact and not oracle.has_slow_tours:
        standing.offer(best_fit(oracle))
        settle_if_few(Node(batch_limits(oracle)), oracle, standing, tally)
    if not standing.proven:
        search_plans(seed, 1.0, oracle, standing, tally)


def route_one_cart(oracle: Oracle, standing: Standing, tally: Tally) -> bool:
    """If the best plan is a single tour, look for that and say so."""
    count = oracle.order_count
    can_join = oracle.policy is OPTIMAL and not oracle.instance.layout.end_depots
    is_one = count == 1 or (can_join and oracle.fits(range(count)))
    if is_one:
        find_tour("auto", oracle, standing, tally)
    return is_one


def search_plans(seed: int, share: float, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    """For at most that `share` of the time that is left. Small waves need less."""
    search = _Search(seed, oracle, standing, tally)
    remaining = oracle.deadline.remaining
    # Even the last plan has yet to be routed, listed and checked.
    remaining -= min(remaining / 2, _FINISHING * search.routing_seconds)
    if remaining == math.inf:
        remaining = heuristic_seconds(oracle.order_count)
    seconds = min(share * remaining, _USEFUL_SECONDS * oracle.order_count**2)
    end = Deadline(seconds)
    if oracle.order_count < LARGE_WAVE:
        search.anneal(_FIRST_ANNEALING * seconds)
        is_crowded = oracle.order_count > _MOST_ORDERS_PER_CART * len(standing.batching)
        if oracle.is_exact and not (is_crowded or oracle.has_slow_tours):
            search.follow_the_lp(seconds, end)
        search.anneal(end.remaining / 4)
        search.anneal(end.remaining)
    else:
        search.improve_large_wave(seconds, end)


class _Search:
    def __init__(self, seed: int, oracle: Oracle, standing: Standing, tally: Tally) -> None:
        self._seed, self._oracle, self._standing, self._tally = seed, oracle, standing, tally
        self._rough = oracle.impatient(_PATIENCE)
        with tally.account("heuristic clustering") as account:
            batches, begun = cluster(oracle), time.perf_counter()
            account.found += self._offer(batches)
        self.routing_seconds = time.perf_counter() - begun
        self._next_report = Deadline(0)

    def anneal(self, seconds: float, gently: bool = False) -> None:
        if seconds > 0 and not self._standing.is_over:
            self._seed += 1
            start = self._standing.batching
            self._wait_to_report()
            with self._tally.account("heuristic local-search") as account:
                plan = anneal_for(self._rough, start, seconds, self._seed, self._report, gently)
                account.found += self._offer(plan)

    def improve_large_wave(self, seconds: float, end: Deadline) -> None:
        """Hot annealing forgets its start. That pays only if a short run of it does well."""
        standing, clustered = self._standing, self._standing.cutoff
        self.anneal(_TRIAL * seconds)
        annealed = standing.cutoff
        if seconds > 0 and not self._standing.is_over:
            with self._tally.account("heuristic construction") as account:
                share = _CONSTRUCTING_SCATTERED if self._oracle.has_choices else _CONSTRUCTING
                if batches := construct_within(share * seconds, self._rough):
                    account.found += self._offer(batches)
        heat_pays = annealed < min(clustered, (1 + _CLOSE) * standing.cutoff)
        self.anneal(end.remaining, gently=not heat_pays)

    def follow_the_lp(self, seconds: float, end: Deadline) -> None:
        standing, tally = self._standing, self._tally
        if self._standing.is_over:
            return
        relaxation = relax(self._oracle, standing, Deadline(_RELAXING * seconds), tally)
        if relaxation is None:
            return
        dive(relaxation, standing, tally)
        rebatching, duals = Rebatching(standing, self._seed, tally), relaxation.duals
        while not (end.expired or self._standing.is_over):
            if duals.value >= standing.cutoff:  # the LP sees no room for a better plan
                end.expire()
            turn = Deadline(min(end.remaining, _REBATCHING * seconds))
            while not (turn.expired or self._standing.is_over):
                rebatching.try_once(duals.problem, relaxation.solution)
            if duals.value < (1 - _WIDE_GAP) * standing.cutoff:
                self.anneal(min(end.remaining, _ANNEALING * seconds))

    def _offer(self, batches: Sequence[Collection[int]]) -> bool:
        if self._oracle.order_count < LARGE_WAVE:
            return self._standing.offer(batches)
        return self._standing.offer_by(self._rough, batches)

    def _report(self, annealer: Annealer) -> None:
        if self._next_report.expired:
            self._offer(annealer.best())
            self._wait_to_report()

    def _wait_to_report(self) -> None:
        self._next_report = Deadline(max(0.5, _REPORT_EVERY * self.routing_seconds))
