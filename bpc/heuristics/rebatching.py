"""Improves the best plan by batching the orders of a few of its carts anew."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bpc.heuristics.diving import Dives
from bpc.relaxation.dense.start import Basis, Start, cold_start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags
from pricing.kernels.bitsets import to_flags
from pricing.pool import Pool
from pricing.problem import PricingProblem

_SHARE_OF_WORK = 0.1  # for tries that fail
_WIDE_GAP = 0.004
_FEWEST_ORDERS, _MOST_ORDERS, _FEWEST_CARTS = 20, 45, 3
_STEPS, _TRY_WORK = 4, 100


class Rebatching:
    """Frees more orders after each failure, and starts small again after a success."""

    def __init__(self, standing: Standing, seed: int) -> None:
        self._standing, self._tally = standing, standing.tally
        self._random, self._spent = np.random.default_rng(seed), 0
        self._orders = _FEWEST_ORDERS
        self._tried: set[bytes] = set()

    def run(self, node: Node, solution: FractionalSolution, known: Callable[[], Start]) -> None:
        standing, tally = self._standing, self._tally
        while (
            node.duals is not None
            and not node.is_early
            and self._spent < _SHARE_OF_WORK * tally.work
            and node.bound < (1 - _WIDE_GAP) * standing.cutoff
            and not solution.oracle.deadline.expired
        ):
            self.try_once(node.duals.problem, solution)

    def try_once(self, problem: PricingProblem, solution: FractionalSolution) -> None:
        """`problem` has the duals that belong to the LP's `solution`."""
        standing, tally = self._standing, self._tally
        cutoff, before = standing.cutoff, tally.work
        with tally.account("heuristic rebatching") as account:
            self._rebatch(problem.binding(), solution)
            account.found += standing.cutoff < cutoff
        tally.work += _TRY_WORK
        if standing.cutoff < cutoff:
            self._orders = max(_FEWEST_ORDERS, self._orders - 5)
        else:
            self._orders = min(_MOST_ORDERS, self._orders + 1)
            self._spent += tally.work - before

    def _rebatch(self, problem: PricingProblem, solution: FractionalSolution) -> None:
        oracle = problem.oracle
        plan = Pool.of(self._standing.batching, oracle)
        free = self._choose_carts(plan, problem, solution)
        if (key := plan.batches[free].tobytes()) in self._tried:
            return
        self._tried.add(key)
        kept = plan.batches[~free]
        taken = np.logical_or.reduce(to_flags(kept, oracle.order_count))
        fewest = len(kept) + -(-int(oracle.weights[~taken].sum()) // oracle.capacity)
        limits = Decisions(min_batches=fewest, max_batches=len(plan))
        # The node's cuts guide the choice of batches, but may not hold for this plan.
        start = replace(cold_start(plan, problem), basis=Basis())
        dives = Dives(oracle, limits, True, self._standing)
        dives.run(start, problem, kept, _STEPS)

    def _choose_carts(
        self, plan: Pool, problem: PricingProblem, solution: FractionalSolution
    ) -> Flags:
        """By chance, favouring carts of high reduced cost whose orders the LP mixes."""
        members = to_flags(plan.batches, problem.oracle.order_count)
        cart_of, mixed = members.argmax(axis=0), np.full((len(plan), len(plan)), 0.1)
        np.add.at(mixed, np.ix_(cart_of, cart_of), solution.togetherness)
        waste = np.maximum(problem.reduce(plan.batches, plan.costs), 0)
        waste += 0.3 * waste.mean() + 1e-9
        free = np.zeros(len(plan), np.bool_)
        while not free.all() and (free.sum() < _FEWEST_CARTS or members[free].sum() < self._orders):
            odds = waste * ~free * (mixed[free].sum(axis=0) if free.any() else 1)
            free[self._random.choice(len(plan), p=odds / odds.sum())] = True
        return free
