"""The iterated local search of Henn et al. (2010), as Scholz & Wäscher (2017) run it."""

import random
import time

import numpy as np

from bpc.heuristics.baselines.fcfs import first_come
from bpc.heuristics.baselines.swap_and_shift import Batches, build_batches, improve
from bpc.heuristics.batching import END
from bpc.plans.result import CUT_SHORT
from bpc.running.standing import Standing
from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints
from pricing.oracle import Oracle

_PERTURBED, _TOLERATED, _PATIENCE = 0.3, 0.05, 0.1  # the paper's λ, μ and t/T
_MOST_ROUNDS = 25  # times the square of the number of orders, so that a small wave ends early
# As multiples of the time that it takes to route a plan's batches.
_REPORT_EVERY, _FINISHING = 20, 4


def solve_ils(seed: int, oracle: Oracle, standing: Standing) -> None:
    start, begun = first_come(oracle), time.perf_counter()
    standing.offer(start)
    routing_seconds, seconds = time.perf_counter() - begun, oracle.deadline.remaining
    seconds -= min(seconds / 2, _FINISHING * routing_seconds)
    _Search(oracle.quick, standing, seconds, routing_seconds).run(start, seed)


class _Search:
    def __init__(
        self, oracle: Oracle, standing: Standing, seconds: float, routing_seconds: float
    ) -> None:
        self._oracle, self._standing, self._seconds = oracle, standing, seconds
        self._end, self._plan = Deadline(seconds), build_batches(oracle)
        self._report_seconds = max(0.1, _REPORT_EVERY * routing_seconds)
        self._next_report = Deadline(self._report_seconds)

    def run(self, start: list[list[int]], seed: int) -> None:
        plan, draw, rounds = (
            self._plan,
            random.Random(seed),
            _MOST_ROUNDS * len(self._plan.lists.first) ** 2,
        )
        for batch, orders in enumerate(start):
            plan.fill(batch, orders)
        self._descend(reporting=True)
        best, least, incumbent, improved_at = plan.lists.batches(), plan.total(), plan.saved(), 0.0
        if self._is_over():
            with self._standing.tally.account(CUT_SHORT):
                self._standing.offer(best)
            return
        self._standing.offer(best)
        unreported = False
        for done in range(rounds):
            if self._is_over() or len(best) == 1:
                break
            with self._standing.tally.account("heuristic ils") as account:
                plan.restore(incumbent)
                for _ in range(int(_PERTURBED * len(best) + 1)):
                    perturb(plan, draw)
                self._descend(reporting=False)
                if self._is_over():
                    break
                used = max(done / rounds, 1 - self._end.remaining / self._seconds)
                if (length := plan.total()) < least:
                    best, least, incumbent, improved_at = (
                        plan.lists.batches(),
                        length,
                        plan.saved(),
                        used,
                    )
                    unreported = True
                    account.found += 1
                elif used - improved_at >= _PATIENCE and length - least < _TOLERATED * least:
                    incumbent = plan.saved()
            if unreported and self._next_report.expired:
                self._report(best)
                unreported = False
        if unreported:
            self._report(best)

    def _descend(self, reporting: bool) -> None:
        batch = 0
        while batch != END and not self._is_over():
            batch = improve(self._oracle.compiled(), self._plan, batch)
            if reporting and self._next_report.expired:
                self._report(self._plan.lists.batches())

    def _is_over(self) -> bool:
        return self._end.expired or self._oracle.deadline.expired

    def _report(self, batches: list[list[int]]) -> None:
        self._standing.offer(batches)
        self._next_report = Deadline(self._report_seconds)


def perturb(plan: Batches, draw: random.Random) -> None:
    """Two batches trade their first few orders. Those that do not fit get new carts."""
    used = np.flatnonzero(plan.lists.first != END)
    if len(used) < 2:
        return
    pair = [int(used[place]) for place in draw.sample(range(len(used)), 2)]
    lists = [plan.lists.orders_on(batch) for batch in pair]
    count = draw.randint(1, max(1, min(map(len, lists)) // 2))
    left_over: list[int] = []
    for batch, own in zip(pair, lists, strict=True):
        plan.fill(batch, own[count:])
    for batch, other in zip(pair, reversed(lists), strict=True):
        left_over += _add_what_fits(plan, batch, other[:count])
    while left_over:
        left_over = _add_what_fits(plan, int(np.argmin(plan.lists.first)), left_over)


def _add_what_fits(plan: Batches, batch: int, orders: list[int]) -> list[int]:
    """Returns the others."""
    room: Ints = plan.lists.carts.limits - plan.lists.load[batch]
    held, others, group = plan.lists.orders_on(batch), [], plan.lists.carts.group
    for order in orders:
        is_alike = not held or group[order] == group[held[0]]
        if is_alike and ((left := room - plan.lists.carts.loads[order]) >= 0).all():
            room = left
            held.append(order)
        else:
            others.append(order)
    plan.fill(batch, held)
    return others
