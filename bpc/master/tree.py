"""Branch, price and cut: what happens at each node of SCIP's tree."""

import math
from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakSet

import numpy as np

from bpc.master import cut_loop
from bpc.master.enumeration import narrow
from bpc.master.node import DualBound, Node, lagrangian_bound
from bpc.master.parts import Parts
from bpc.master.plugins import Halt, run_scip
from bpc.master.restricted import RestrictedMaster
from bpc.master.strong_branching import choose_branching
from bpc.standing import Standing
from pricing import hierarchy
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.tally import Tally

_MOST_POOLED = 20_000_000  # batches in the pools of all open nodes
_MOST_RETRIES = 20
_COLUMNS_PER_ORDER, _SPARE_COLUMNS = 8, 200  # kept when the root starts afresh


def branch_price_and_cut(
    oracle: Oracle, standing: Standing, parts: Parts, root: Node, columns: Pool, tally: Tally
) -> None:
    """Search until the standing plan is proven best or the deadline passes."""
    standing.nodes = 1
    start: tuple[Pool, Sequence[Cut]] | None = columns, ()
    while start and not oracle.deadline.expired:
        with tally.account("master"), RestrictedMaster(oracle, root.decisions, start[0]) as master:
            tree = _Tree(master, standing, parts, root, start[1], tally)
            if run_scip(master, tree):
                standing.raise_bound(math.inf)
        start = tree.fresh_start


class _Tree:
    """Drives one run of SCIP. See `plugins.Driver`."""

    def __init__(
        self,
        master: RestrictedMaster,
        standing: Standing,
        parts: Parts,
        root: Node,
        cuts: Sequence[Cut],
        tally: Tally,
    ) -> None:
        self.master, self.standing, self.parts, self.tally = master, standing, parts, tally
        self.fresh_start: tuple[Pool, Sequence[Cut]] | None = None
        self._first_cuts, self._first_bound = cuts, root.bound
        self._node, self._open = root, {1: root}
        self._inherited_pool = root.pool
        self._pools: WeakSet[Pool] = WeakSet()
        self._retries = 0
        master.set_cutoff(standing.cutoff)

    def start_lp(self) -> None:
        self.master.add_cuts(self._first_cuts)
        self._first_cuts = ()

    def focus(self, number: int) -> None:
        self._check_deadline()
        node = self._node = self._open.pop(number)
        if node.parent_decisions is None:
            return
        self.standing.nodes += 1
        self.standing.raise_bound(self.master.lowest_bound())
        # Other subtrees have added columns since the parent fixed its own.
        batches, fixed = self.master.columns.batches, slice(node.parent_columns)
        broken = ~node.decisions.allow(batches)
        broken[fixed] &= node.parent_decisions.allow(batches[fixed])
        self.master.forbid(np.flatnonzero(broken))
        self._inherited_pool = node.pool
        if node.pool is not None:
            node.pool = node.pool.select(node.decisions.allow(node.pool.batches))

    def price(self, farkas: bool) -> float | None:
        self._check_deadline()
        node, master, standing = self._node, self.master, self.standing
        if not farkas and master.is_integral():
            standing.offer(master.solution(node.decisions).batches)
            master.set_cutoff(standing.cutoff)
        problem = master.pricing_problem(node.decisions, farkas)
        priced = self._find_columns(problem)
        self._check_deadline()
        bound = None
        if priced.bound is not None and not farkas:
            bound = lagrangian_bound(problem, priced.bound)
            node.bound = max(node.bound, bound)
            if node.depth == 0:
                standing.raise_bound(node.bound)
                standing.root_bound = standing.bound
            if node.bound >= standing.cutoff:
                return node.bound
        if added := master.add_columns(priced.improving):
            standing.columns += added
        elif priced.bound is None or priced.bound < -100 * problem.tolerance:
            raise RuntimeError("pricing neither found a new batch nor proved that there is none")
        elif bound is not None:
            node.duals = DualBound(problem, bound)
        return bound

    def separate(self) -> bool:
        node, master = self._node, self.master
        if master.is_integral() or self._settle(cutting=True):
            return False
        solution = master.solution(node.decisions)
        cuts = cut_loop.next_cuts(node, solution, self.parts.cuts, self.standing, self.tally)
        if not cuts:
            return False
        self.standing.cuts += sum(cut not in master.rows for cut in cuts)
        self._shed_columns(cuts, excess=3)
        return master.add_cuts(cuts) > 0

    def branch(self) -> bool:
        if self._settle(cutting=False):
            return False
        self._shed_columns((), excess=1.5)
        solution = self.master.solution(self._node.decisions)
        rules, cutoff = self.parts.branching, self.standing.cutoff
        branching = choose_branching(
            self._node, solution, self.master.columns, rules, cutoff, self.tally
        )
        return self._create_children(branching)

    def retry(self) -> None:
        self._check_deadline()
        self._retries += 1
        if self._retries > _MOST_RETRIES:
            raise Halt  # the bound so far stands, and the plan stays unproven
        self._create_children([Decisions()])

    def _find_columns(self, problem: PricingProblem) -> hierarchy.Priced:
        if self._node.pool is not None:
            with self.tally.account("pricer pool") as account:
                priced = hierarchy.Priced(*self._node.pool.improving(problem))
                account.found += len(priced.improving)
            return priced
        if not problem.farkas:
            problem = replace(problem, support=self.master.solution(problem.decisions).batches)
        if self.parts.on_pricing:
            self.parts.on_pricing(problem)
        return hierarchy.price(problem, self.parts.pricers, self.tally)

    def _settle(self, cutting: bool) -> bool:
        """Try to close the node without cuts or branching. Returns whether it is closed."""
        node, standing, parts = self._node, self.standing, self.parts
        first_look = node.depth == 0 and not node.history
        if parts.enumeration and cutting and (first_look or node.pool is not None):
            narrow(node, standing, self.tally, glance=True)
        cutoff = standing.cutoff
        for heuristic in parts.heuristics:
            if node.bound < standing.cutoff:
                heuristic.run(node, self.master.columns, self.master.pivots(), cutting)
        # Listing batches is in vain while the best plan is poor or the bound still climbs.
        settled = node.depth > 0 or not (cutting and node.is_climbing())
        if parts.enumeration and (standing.cutoff < cutoff or (node.pool is None and settled)):
            narrow(node, standing, self.tally, glance=False)
        self._check_deadline()
        self.master.set_cutoff(standing.cutoff)
        return node.bound >= standing.cutoff

    def _create_children(self, branching: Sequence[Decisions]) -> bool:
        node, pool = self._node, self._node.pool
        if pool is not None and len(pool) + sum(map(len, self._pools)) <= _MOST_POOLED:
            self._pools.add(pool)
        else:
            pool = self._inherited_pool  # larger, but shared with other nodes
        children = [node.child(child, pool, len(self.master.columns)) for child in branching]
        children = [c for c in children if c.decisions.min_batches <= c.decisions.max_batches]
        for child in children:
            self._open[self.master.create_child(child.decisions, child.bound)] = child
        return bool(children)

    def _shed_columns(self, new_cuts: Sequence[Cut], excess: float) -> None:
        """Start the root afresh if it has far too many columns: they would slow every later LP."""
        node, columns = self._node, self.master.columns
        kept = _COLUMNS_PER_ORDER * self.master.oracle.order_count + _SPARE_COLUMNS
        progressed = node.bound > self._first_bound + 1e-3 * self.standing.step
        if node.depth == 0 and node.duals and progressed and len(columns) > excess * kept:
            problem = node.duals.problem
            self.fresh_start = columns.best(problem, kept), [*problem.cuts, *new_cuts]
            raise Halt

    def _check_deadline(self) -> None:
        if self.master.oracle.deadline.expired:
            raise Halt
