"""Branch, price and cut: what happens at each node of SCIP's tree.

A node whose good batches can be listed hands its plans below a horizon to the listed tree, and
takes that horizon as its bound. The two trees advance together, lowest bound first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bpc.enumeration.listing import Lister, Listing
from bpc.enumeration.tree import ListedTree
from bpc.linear.master import LinearMaster
from bpc.linear.start import Start, cold_start
from bpc.master import cut_loop
from bpc.master.callbacks import Halt, run_scip
from bpc.master.node import DualBound, Node, lagrangian_bound
from bpc.master.parts import Parts
from bpc.master.restricted import RestrictedMaster
from bpc.master.solution import FractionalSolution
from bpc.master.strong_branching import Chooser
from bpc.running.standing import Standing
from pricing import hierarchy
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.tally import Tally

_MOST_RETRIES = 20
_COLUMNS_PER_ORDER, _SPARE_COLUMNS = 8, 200  # kept when the root starts afresh
_ROUND_WORK, _PIVOT_WORK = 500, 4


@dataclass(frozen=True)
class _Lasting:
    """What outlives a fresh start of SCIP."""

    standing: Standing
    parts: Parts
    chooser: Chooser
    lister: Lister
    listed: ListedTree
    tally: Tally


def branch_price_and_cut(
    oracle: Oracle, standing: Standing, parts: Parts, root: Node, known: Pool | Start, tally: Tally
) -> None:
    """Search until the standing plan is proven best or the deadline passes.

    `known` is the first columns, or the list of all batches.
    """
    standing.nodes = 1
    chooser = Chooser(parts, standing, tally)
    listed = ListedTree(oracle, standing, parts, chooser, tally)
    lasting = _Lasting(standing, parts, chooser, Lister(standing, tally), listed, tally)
    if isinstance(known, Start):
        listed.add(root, Listing(known, math.inf))
    elif not _search_with_scip(oracle, root, known, lasting):
        return
    listed.search(math.inf)
    standing.raise_bound(listed.bound)


def with_single_orders(batches: Sequence[tuple[int, ...]], oracle: Oracle) -> Pool:
    return Pool.of([*batches, *((order,) for order in range(oracle.order_count))], oracle)


def _search_with_scip(oracle: Oracle, root: Node, columns: Pool, lasting: _Lasting) -> bool:
    """Returns whether SCIP's tree was searched to the end."""
    start: tuple[Pool, Sequence[Cut]] | None = columns, ()
    while start and not oracle.deadline.expired:
        with (
            lasting.tally.account("master"),
            RestrictedMaster(oracle, root.decisions, start[0]) as master,
        ):
            tree = _Tree(master, root, start[1], lasting)
            if run_scip(master, tree):
                return True
        start = tree.fresh_start
    return False


class _Tree:
    """Drives one run of SCIP. See `callbacks.Driver`."""

    def __init__(
        self, master: RestrictedMaster, root: Node, cuts: Sequence[Cut], lasting: _Lasting
    ) -> None:
        self.master, self._lasting = master, lasting
        self.standing, self.parts, self.tally = lasting.standing, lasting.parts, lasting.tally
        self.fresh_start: tuple[Pool, Sequence[Cut]] | None = None
        self._first_cuts, self._first_bound = cuts, root.lp_bound
        self._node, self._open = root, {1: root}
        self._retries = self._pivots = 0
        self._postponed = False  # the node must wait for the listed tree
        self._suggested: Sequence[Cut] = ()  # by the listed tree, for this node
        master.set_cutoff(self.standing.cutoff)

    def start_lp(self) -> None:
        self.master.add_cuts(self._first_cuts)
        self._first_cuts = ()
        self.master.add_cuts(self._node.decisions.rows, local=True)

    def focus(self, number: int) -> None:
        self._check_deadline()
        node = self._node = self._open.pop(number)
        if node.parent_decisions is None:
            return
        self.standing.nodes += 1
        self._postponed, self._suggested = False, ()
        self._search_listed()
        # Other subtrees have added columns since the parent fixed its own.
        batches, fixed = self.master.columns.batches, slice(node.parent_columns)
        broken = ~node.decisions.allow(batches)
        broken[fixed] &= node.parent_decisions.allow(batches[fixed])
        self.master.forbid(np.flatnonzero(broken))

    def price(self, farkas: bool) -> float | None:
        self._check_deadline()
        node, master, standing = self._node, self.master, self.standing
        if not farkas and master.is_integral():
            standing.offer(master.solution(node.decisions).batches)
        if not farkas and node.bound >= standing.cutoff:
            return node.bound
        problem = master.pricing_problem(node.decisions, farkas)
        priced = self._find_columns(problem)
        bound = None
        if priced.bound is not None and not farkas:
            bound = lagrangian_bound(problem, priced.bound)
            node.bound = max(node.bound, bound)
            if node.depth == 0:
                standing.raise_root_bound(bound)
            if node.bound >= standing.cutoff:
                return node.bound
        if added := master.add_columns(priced.improving):
            standing.columns += added
        elif priced.bound is None or priced.bound < -100 * problem.tolerance:
            raise RuntimeError("pricing neither found a new batch nor proved that there is none")
        elif bound is not None:
            node.duals = DualBound(problem, bound)
        return bound

    def separate(self) -> bool | None:
        node, master = self._node, self.master
        if master.is_integral():
            return False
        solution = master.solution(node.decisions)
        if self._settle(solution, cutting=True):
            return None
        if self._postponed:
            return False
        cuts = cut_loop.next_cuts(node, solution, self.parts.cuts, self.standing, self.tally)
        self.standing.cuts += sum(cut not in master.rows for cut in cuts)
        cuts, self._suggested = [*cuts, *self._suggested], ()
        if not cuts:
            return False
        self._shed_columns(solution, cuts, excess=3)
        return master.add_cuts(cuts) > 0

    def branch(self) -> bool:
        solution = self.master.solution(self._node.decisions)
        if not self._postponed and self._settle(solution, cutting=False):
            return False
        if self._postponed:
            return self._create_children([Decisions()])
        self._shed_columns(solution, (), excess=1.5)
        branching = self._lasting.chooser.choose(self._node, solution, self._copy_lp)
        return self._create_children(branching)

    def retry(self) -> None:
        self._check_deadline()
        self._retries += 1
        if self._retries > _MOST_RETRIES:
            raise Halt  # the bound so far stands, and the plan stays unproven
        self._create_children([Decisions()])

    def _find_columns(self, problem: PricingProblem) -> hierarchy.Priced:
        if not problem.farkas:
            problem = replace(problem, support=self.master.solution(problem.decisions).batches)
        self.parts.pause()
        if self.parts.on_pricing:
            self.parts.on_pricing(problem)
        priced = hierarchy.price(problem, self.parts.pricers, self.tally)
        before, self._pivots = self._pivots, self.master.pivots()
        self.tally.work += _ROUND_WORK + _PIVOT_WORK * (self._pivots - before)
        self._check_deadline()
        self.master.set_cutoff(self.standing.cutoff)
        return priced

    def _settle(self, solution: FractionalSolution, cutting: bool) -> bool:
        """Try to close the node without cuts or branching. Returns whether it is closed."""
        node, standing = self._node, self.standing
        for heuristic in self.parts.heuristics:
            if node.bound < standing.cutoff:
                heuristic.run(node, solution, self._columns)
        if self.parts.enumeration and (listing := self._lasting.lister.try_listing(node, cutting)):
            self._hand_over(listing)
        self._check_deadline()
        self.master.set_cutoff(standing.cutoff)
        return node.bound >= standing.cutoff

    def _hand_over(self, listing: Listing) -> None:
        node, tree = self._node, self._lasting.listed
        listed = tree.add(node, listing)
        node.bound = listing.horizon
        self._search_listed()
        self._postponed = tree.bound < node.bound
        if listed.duals is not None:
            binding = listed.duals.problem.binding().cuts
            self._suggested = [cut for cut in binding if cut not in node.decisions.rows]

    def _search_listed(self) -> None:
        """Let the listed tree catch up with this one."""
        lowest = min(node.bound for node in (self._node, *self._open.values()))
        self._lasting.listed.search(lowest)
        self._check_deadline()
        self.standing.raise_bound(min(lowest, self._lasting.listed.bound))

    def _columns(self) -> Start:
        decisions, columns = self._node.decisions, self.master.columns
        problem = self.master.pricing_problem(decisions, farkas=False)
        return cold_start(columns.select(decisions.allow(columns.batches)), problem)

    def _copy_lp(self) -> LinearMaster | None:
        copy = LinearMaster(self.master.oracle, self._node.decisions, self._columns(), self.tally)
        return copy if copy.solve(self.standing.cutoff) else None

    def _create_children(self, branching: Sequence[Decisions]) -> bool:
        children = self._node.children(branching, len(self.master.columns))
        for child in children:
            self._open[self.master.create_child(child.decisions, child.bound)] = child
        return bool(children)

    def _shed_columns(
        self, solution: FractionalSolution, new_cuts: Sequence[Cut], excess: float
    ) -> None:
        """Start the root afresh if it has far too many columns: they would slow every later LP."""
        node, columns = self._node, self.master.columns
        kept = _COLUMNS_PER_ORDER * self.master.oracle.order_count + _SPARE_COLUMNS
        progressed = node.lp_bound > self._first_bound + 1e-3 * self.standing.step
        if node.depth == 0 and node.duals and progressed and len(columns) > excess * kept:
            problem = node.duals.problem
            # Among many equally good columns, the best alone may leave the LP infeasible.
            used = [*solution.batches, *self.standing.batching]
            needed = with_single_orders(used, self.master.oracle)
            start = columns.best(problem, kept).joined(needed)
            self.fresh_start = start, [*problem.cuts, *new_cuts]
            raise Halt

    def _check_deadline(self) -> None:
        if self.master.oracle.deadline.expired:
            raise Halt
