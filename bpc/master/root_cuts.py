"""Solves the root and finds its cuts on a pool, before SCIP is started.

Each exact search brings thousands of batches that nearly pay, and the dense LP then makes several
rounds of cuts on them. SCIP would need a few searches for every round.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpc.master.cut_loop import next_cuts
from bpc.master.listing import GLANCE, Lister
from bpc.master.parts import Parts
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import cold_start
from bpc.relaxation.node import DualBound, Node, lagrangian_bound
from bpc.running.standing import Standing
from pricing.pool import Pool
from pricing.race import work_on_prizes

_CUT_ROUNDS, _MOST_SEARCHES = 4, 60
_LEAST_SLOW, _SLOW_GLANCE = (
    1e8,
    10,
)  # work, and searches on prizes: SCIP then does better with those
_NEARLY_SOLVED = GLANCE // 4  # batches that still pay; with more, cuts would chase a wrong LP


@dataclass(frozen=True)
class RootCuts:
    parts: Parts
    lister: Lister
    standing: Standing

    def run(self, root: Node, first: DualBound, columns: Pool) -> LinearMaster | None:
        """Give the root better duals than the `first`. Returns the last LP, if it has one."""
        standing, harvest = self.standing, self.lister.first_glance(first)
        slow = _LEAST_SLOW + _SLOW_GLANCE * work_on_prizes(first.problem.oracle)
        if harvest is None or harvest.effort > slow:
            return None
        pool = columns.joined(harvest.pool)
        pool = pool.select(np.unique(pool.batches, axis=0, return_index=True)[1])
        start = cold_start(pool, first.problem)
        master = LinearMaster(first.problem.oracle, root.decisions, start, standing.tally)
        # Its bounds hold for the pool alone.
        trial, paying, is_cutting = Node(root.decisions), GLANCE, True
        for _ in range(_MOST_SEARCHES):
            self.parts.pause()
            if is_cutting and paying < _NEARLY_SOLVED:
                is_cutting = self._cut(trial, master)
            if (duals := self.solve(master)) is None:
                return None
            problem = duals.problem.binding()
            harvest = self.lister.glance(problem)
            # A column that is used in full may pay too, since the LP lets none be used twice.
            pays = harvest.reduced < -1e-6 * standing.step
            paying = master.add_batches(harvest.pool.select(pays))
            master.add_batches(harvest.pool.select(~pays))
            if not harvest.finished:
                break
            bound = lagrangian_bound(problem, float(harvest.reduced.min(initial=0.0)))
            if harvest.complete or harvest.reduced.max() >= 0:
                savings = float(harvest.reduced[harvest.reduced < 0].sum())
                bound = max(bound, lagrangian_bound(problem, 0.0) + savings)
            root.bound = max(root.bound, bound)
            standing.raise_root_bound(root.bound)
            if not paying:
                root.duals, root.history = DualBound(problem, bound), [bound]
            if root.bound >= standing.cutoff or not (paying or is_cutting):
                break
        return master

    def solve(self, master: LinearMaster) -> DualBound | None:
        """No batch is dropped, since the pool may lack those that would take its place."""
        far = 2 * self.standing.cutoff
        duals = master.solve(far)
        return duals if duals and duals.value < far else None

    def _cut(self, trial: Node, master: LinearMaster) -> bool:
        """Returns whether more cuts may pay. Only the first round, just after pricing, tells."""
        standing = self.standing
        for turn in range(_CUT_ROUNDS):
            trial.duals = self.solve(master)
            if trial.duals is None:
                return False
            if (solution := master.solution()).is_integral:
                master.offer_solution(standing)
            if trial.lp_bound >= standing.cutoff:
                return turn > 0
            if trial.history and not turn:  # several rounds count as two
                trial.history.append((trial.history[-1] + trial.lp_bound) / 2)
            node = replace(trial, history=[]) if turn else trial
            if not (cuts := next_cuts(node, solution, self.parts.cuts, standing)):
                return turn > 0
            standing.cuts += len(cuts)
            master.add_cuts(cuts)
        return True
