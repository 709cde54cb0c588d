"""The master as an integer program, searched by diving.

Each step of a dive fixes the batch that the LP uses most, and prices for the orders that are
left. Once few batches remain, backtracking finishes it. Later dives take more and more detours:
they pass over the first choice.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bpc.enumeration.exact_cover import best_cover
from bpc.linear.master import LinearMaster
from bpc.linear.start import Start
from bpc.master.node import DualBound, Node
from bpc.standing import Standing
from pricing.arrays import Flags, Ints, ints
from pricing.bitsets import occur_in, pack, to_flags
from pricing.problem import PricingProblem
from pricing.search.pricers import enumerate_batches, sample_batches
from pricing.tally import Tally

_SHARE_OF_WORK = 0.2
_FIRST_STEPS, _STEPS = 10, 5  # LPs to solve in one run, once its first dive has ended
_SMALL_POOL = 2000
_COVER_STEPS, _COVER_STEPS_PER_WORK = 1_000_000, 5000
_SEARCHES, _SEARCH_WORK, _EVALUATIONS_PER_WORK = 6, 30, 20  # searches in one step
_LAST_CARTS, _LAST_POOL = 3, 5000


class IntegerMaster:
    """With `searching`, dives also search for the batches that their node has not listed."""

    def __init__(self, standing: Standing, searching: bool, tally: Tally) -> None:
        self._standing, self._searching, self._tally = standing, searching, tally
        self._spent = 0

    def run(self, node: Node, known: Callable[[], Start]) -> None:
        standing, tally = self._standing, self._tally
        cutoff, before = standing.cutoff, tally.work
        # While cuts still lift the bound fast, the LP is a poor guide.
        is_early = node.depth == 0 and node.is_climbing()
        if node.duals is None or is_early or self._spent > _SHARE_OF_WORK * before:
            return
        searching = self._searching and not (node.is_listed and node.horizon >= cutoff)
        with tally.account("heuristic integer-master") as account:
            dives = _Dives(standing, node.duals.problem, searching, tally)
            dives.run(known(), _STEPS if self._spent else _FIRST_STEPS)
            account.found += standing.cutoff < cutoff
        self._spent += tally.work - before


@dataclass(frozen=True)
class _Choices:
    """Bit sets of orders."""

    fixed: Ints
    passed_over: Ints

    def allow(self, batches: Ints) -> Flags:
        covered = np.bitwise_or.reduce(self.fixed)
        allowed: Flags = ~(batches & covered).any(axis=1) | occur_in(batches, self.fixed)
        return allowed & ~occur_in(batches, self.passed_over)


class _Dives:
    def __init__(
        self, standing: Standing, at_node: PricingProblem, searching: bool, tally: Tally
    ) -> None:
        self._standing, self._searching, self._tally = standing, searching, tally
        self._oracle, self._decisions = at_node.oracle, at_node.decisions
        self._steps_left = math.inf
        self._exhausted = False

    def run(self, start: Start, steps: int) -> None:
        detours, none = 0, ints(0, start.pool.batches.shape[1])
        while not self._exhausted and self._steps_left > 0:
            self._exhausted = True
            self._descend(start, _Choices(none, none), detours)
            self._steps_left = min(self._steps_left, steps)
            detours += 1

    def _descend(self, start: Start, choices: _Choices, detours: int) -> None:
        while self._steps_left > 0:
            self._steps_left -= 1
            start = start.only(choices.allow)
            batch, start = self._step(start, choices)
            if batch is None:
                return
            self._descend(start, replace(choices, fixed=np.vstack([choices.fixed, batch])), detours)
            if detours == 0:
                self._exhausted = False
                return
            detours -= 1
            choices = replace(choices, passed_over=np.vstack([choices.passed_over, batch]))

    def _step(self, start: Start, choices: _Choices) -> tuple[Ints | None, Start]:
        """The batch to fix next, or None at a dead end, and the start of the next LP."""
        master = LinearMaster(self._oracle, self._decisions, start, self._tally)
        cutoff = self._standing.cutoff
        duals = master.solve(cutoff)
        is_ending = self._decisions.min_batches - len(choices.fixed) <= _LAST_CARTS
        if self._searching and len(choices.fixed):
            duals = self._search(master, duals, choices, is_ending)
        if duals is None or duals.value >= cutoff:
            return None, start
        solution = master.solution()
        if solution.is_integral:
            self._standing.offer(solution.batches)
            return None, start
        # A pool that searches will add to is small without the dive being near its end.
        most = _SMALL_POOL + _LAST_POOL if is_ending else 0 if self._searching else _SMALL_POOL
        if len(master.listed) < most:
            gap = cutoff - duals.value
            cover = best_cover(master.listed, duals.problem, gap, cutoff, _COVER_STEPS)
            self._tally.work += cover.steps // _COVER_STEPS_PER_WORK
            if cover.batches:
                self._standing.offer(cover.batches)
            if cover.finished:
                return None, start
        fractional = np.where(solution.values > 1 - 1e-5, 0, solution.values)
        chosen = solution.batches[np.argmax(fractional)]
        return pack([chosen], self._oracle.order_count), master.start()

    def _search(
        self, master: LinearMaster, duals: DualBound | None, choices: _Choices, is_ending: bool
    ) -> DualBound | None:
        """Price the orders that are left. For the last few carts, list the good batches too."""
        cutoff = self._standing.cutoff
        taken = np.logical_or.reduce(to_flags(choices.fixed, self._oracle.order_count))
        for searches_left in reversed(range(_SEARCHES)):
            if duals is None:
                break
            rest = duals.problem.binding().without(taken)
            harvest = sample_batches(rest, width=2, quota=10)
            improving = harvest.reduced.min(initial=0.0) < -0.01 * self._standing.step
            if is_ending and duals.value < cutoff and not (improving and searches_left):
                gap, improving = cutoff - duals.value, False
                harvest = enumerate_batches(rest, gap, _LAST_POOL, 20 * _LAST_POOL, False)
            self._tally.work += _SEARCH_WORK + harvest.evaluations // _EVALUATIONS_PER_WORK
            if not master.add_batches(harvest.pool.select(choices.allow(harvest.pool.batches))):
                break
            duals = master.solve(cutoff)
            if not improving:
                break
        return duals
