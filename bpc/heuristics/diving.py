"""Dives: each step fixes the batch that the LP uses most, and prices for the orders that are left.

Once few batches remain, backtracking finishes a dive. Later dives take more and more detours:
they pass over the first choice.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bpc.master.exact_cover import best_cover
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.searching import Scope, solve_with_searches
from bpc.relaxation.dense.start import Start
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Ints
from pricing.kernels.bitsets import occur_in, pack, to_flags
from pricing.oracle import Oracle
from pricing.problem import PricingProblem

_SMALL_POOL = 2000
_COVER_STEPS, _COVER_STEPS_PER_WORK = 1_000_000, 5000
_LAST_CARTS = 3
_LEAST_WORK, _SHARE_OF_WORK = 5e8, 0.15  # on tours; of that so far. Hard ones may end a first dive


@dataclass(frozen=True)
class _Choices:
    """Bit sets of orders."""

    fixed: Ints
    passed_over: Ints

    def allow(self, batches: Ints) -> Flags:
        covered = np.bitwise_or.reduce(self.fixed)
        allowed: Flags = ~(batches & covered).any(axis=1) | occur_in(batches, self.fixed)
        return allowed & ~occur_in(batches, self.passed_over)


@dataclass(frozen=True)
class _Stage:
    start: Start
    guide: PricingProblem


class Dives:
    """With `searching`, they also search for the batches that their pool lacks."""

    def __init__(
        self,
        oracle: Oracle,
        decisions: Decisions,
        searching: bool,
        standing: Standing,
    ) -> None:
        self._oracle, self._decisions, self._searching = oracle, decisions, searching
        self._standing, self._tally = standing, standing.tally
        self._steps_left = math.inf
        self._exhausted = False
        self._last_work = _LEAST_WORK + (1 + _SHARE_OF_WORK) * oracle.work

    def run(self, start: Start, guide: PricingProblem, fixed: Ints, steps: int) -> None:
        """Dive below the `fixed` batches, and take so many more steps once that dive has ended.

        `guide` has duals that suit the first step.
        """
        detours = 0
        while not self._exhausted and self._steps_left > 0:
            self._exhausted = True
            self._descend(_Stage(start, guide), _Choices(fixed, fixed[:0]), detours)
            self._steps_left = min(self._steps_left, steps)
            detours += 1

    def _descend(self, stage: _Stage, choices: _Choices, detours: int) -> None:
        while self._steps_left > 0:
            self._steps_left -= 1
            step = self._step(stage, choices)
            if step is None:
                return
            batch, stage = step
            self._descend(stage, replace(choices, fixed=np.vstack([choices.fixed, batch])), detours)
            if detours == 0:
                self._exhausted = False
                return
            detours -= 1
            choices = replace(choices, passed_over=np.vstack([choices.passed_over, batch]))

    def _step(self, stage: _Stage, choices: _Choices) -> tuple[Ints, _Stage] | None:
        """The batch to fix next and the stage reached, or None at a dead end."""
        oracle, cutoff = self._oracle, self._standing.cutoff
        if oracle.work > self._last_work:
            self._steps_left = 0
            return None
        master = LinearMaster(oracle, self._decisions, stage.start.only(choices.allow), self._tally)
        is_ending = self._decisions.max_batches - len(choices.fixed) <= _LAST_CARTS
        if self._searching:
            taken = np.logical_or.reduce(to_flags(choices.fixed, oracle.order_count))
            scope = Scope(taken, choices.allow)
            duals = solve_with_searches(master, stage.guide, cutoff, self._tally, scope, is_ending)
        else:
            duals = master.solve(cutoff)
        if duals is None or duals.value >= cutoff:
            return None
        solution = master.solution()
        if solution.is_integral:
            master.offer_solution(self._standing)
            return None
        # A pool that searches will add to is small without the dive being near its end.
        if is_ending or (not self._searching and len(master.listed) < _SMALL_POOL):
            gap = cutoff - duals.value
            cover = best_cover(master.listed, duals.problem, gap, cutoff, _COVER_STEPS)
            self._tally.work += cover.steps // _COVER_STEPS_PER_WORK
            if cover.batches:
                self._standing.offer(cover.batches)
            if cover.finished and not (master.has_more_rules and cover.batches):
                return None
        fractional = np.where(solution.values > 1 - 1e-5, 0, solution.values)
        chosen = pack([solution.batches[np.argmax(fractional)]], oracle.order_count)
        return chosen, _Stage(master.start(), duals.problem)
