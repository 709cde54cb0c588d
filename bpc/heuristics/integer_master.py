"""The master as an integer program, searched by diving.

Each step of a dive fixes the batch that the LP uses most, and prices from what is left of a
pool. Once few batches remain, backtracking finishes it. Later dives take more and more detours:
they pass over the first choice.
"""

import math

import numpy as np

from bpc.master.exact_cover import best_cover
from bpc.master.linear import LinearMaster
from bpc.master.node import Node
from bpc.standing import Standing
from pricing.bitsets import unpack
from pricing.pool import Pool
from pricing.search.pricers import enumerate_batches
from pricing.tally import Tally

_FIRST_POOL = 20_000
_NEVER = 1 << 30
_SHARE_OF_WORK = 0.5  # pivots in the tree for each one of SCIP
_STEPS = 40  # LPs to solve in one run, once its first dive has ended
_MOST_PIVOTS = 12_000  # in one run, unless its first dive takes more
_SMALL_POOL = 2000
_COVER_STEPS = 1_000_000


class IntegerMaster:
    """Dives over the batches of least reduced cost; without `enumeration`, over the columns."""

    def __init__(self, standing: Standing, enumeration: bool, tally: Tally) -> None:
        self._standing, self._enumeration, self._tally = standing, enumeration, tally
        self._pool_size = _FIRST_POOL
        self._next_round = 1
        self._tree_pivots = 0

    def run(self, node: Node, columns: Pool, pivots: int, cutting: bool) -> None:
        if node.duals is None or not self._is_due(node, pivots, cutting):
            return
        problem, cutoff = node.duals.problem, self._standing.cutoff
        with self._tally.account("heuristic integer-master") as account:
            pool = columns = columns.select(node.decisions.allow(columns.batches))
            gap, size = cutoff - node.duals.value, self._pool_size
            if node.pool is not None:
                pool = node.pool.best(problem, size)
            elif self._enumeration:
                pool = enumerate_batches(problem, gap, size, 200 * size, False).pool
            master = LinearMaster(problem, columns.best(problem, 3 * problem.oracle.order_count))
            _Dives(self._standing, master).run(pool)
            account.found += self._standing.cutoff < cutoff
        if node.pool is None and self._standing.cutoff == cutoff:
            self._pool_size = min(2 * size, 4 * _FIRST_POOL)
        self._tree_pivots += master.pivots + 200 if node.depth else 0

    def _is_due(self, node: Node, pivots: int, cutting: bool) -> bool:
        if node.depth:
            return not cutting and self._tree_pivots + 1000 < _SHARE_OF_WORK * pivots
        rounds = len(node.history)
        if cutting:
            # While cuts still lift the bound fast, the LP is a poor guide.
            if rounds < self._next_round or node.is_climbing():
                return False
            self._next_round = 2 * rounds + 5
        elif self._next_round == _NEVER:
            return False
        else:
            self._next_round = _NEVER
        return True


class _Dives:
    def __init__(self, standing: Standing, master: LinearMaster) -> None:
        self._standing, self._master = standing, master
        self._steps_left = math.inf
        self._exhausted = False

    def run(self, pool: Pool) -> None:
        detours = 0
        while not self._exhausted and self._steps_left > 0:
            self._exhausted = True
            self._descend(pool, [], detours)
            self._steps_left = min(self._steps_left, _STEPS)
            detours += 1

    def _descend(self, pool: Pool, fixed: list[int], detours: int) -> None:
        master, passed_over = self._master, []
        while self._steps_left > 0:
            self._steps_left -= 1
            if master.pivots > _MOST_PIVOTS and math.isfinite(self._steps_left):
                self._steps_left = 0
            column, pool = self._step(pool, fixed)
            if column is None:
                break
            batch = master.columns.batches[column]
            master.set_bounds(column, 1, math.inf)
            self._descend(
                pool.select(~(pool.batches & batch).any(axis=1)), [*fixed, column], detours
            )
            master.set_bounds(column, 0, 0)
            passed_over.append(column)
            if detours == 0:
                self._exhausted = False
                break
            detours -= 1
            pool = pool.select((pool.batches != batch).any(axis=1))
        for column in passed_over:
            master.set_bounds(column, 0, math.inf)

    def _step(self, pool: Pool, fixed: list[int]) -> tuple[int | None, Pool]:
        """The column to fix next, or None at a dead end, and what is left of the pool."""
        master, cutoff = self._master, self._standing.cutoff
        problem = master.solve(pool)
        if problem is None or master.value >= cutoff:
            return None, pool
        values = master.values()
        if np.all((values < 1e-6) | (values > 1 - 1e-6)):
            self._standing.offer(unpack(master.columns.batches[values > 0.5]))
            return None, pool
        gap = cutoff - master.value
        pool = pool.within(problem, gap)
        if len(pool) < _SMALL_POOL:
            taken = master.columns.select(np.array(fixed, np.int64))
            batches = unpack(taken.batches)
            cover = best_cover(
                pool, problem, batches, gap, cutoff - taken.costs.sum(), _COVER_STEPS
            )
            if cover.batches:
                self._standing.offer([*batches, *cover.batches])
            if cover.finished:
                return None, pool
        values[fixed] = 0.0
        return int(np.argmax(values)), pool
