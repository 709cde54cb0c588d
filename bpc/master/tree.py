"""Branch, price and cut: what happens at each node of SCIP's tree.

A node whose good batches can be listed hands its plans below a horizon to the listed tree, and
takes that horizon as its bound. The two trees advance together, lowest bound first.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bpc.master import cut_loop
from bpc.master.beginning import (
    COLUMNS_PER_ORDER,
    Beginning,
    Lasting,
    list_first,
    with_single_orders,
)
from bpc.master.callbacks import Halt, run_scip
from bpc.master.listed_tree import PRECISION, ListedTree
from bpc.master.listing import Lister, Listing
from bpc.master.parts import Parts
from bpc.master.strong_branching import Chooser
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import Start, cold_start, least
from bpc.relaxation.node import DualBound, Node, lagrangian_bound
from bpc.relaxation.restricted import RestrictedMaster
from bpc.relaxation.routes import RouteBook
from bpc.relaxation.solution import FractionalSolution
from bpc.relaxation.stock import StockMaster
from bpc.running.standing import Standing
from pricing import hierarchy
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.stock_oracle import StockOracle

_MOST_RETRIES = 20
_SPARE_COLUMNS = 200  # kept besides those for each order when the root starts afresh
_ROUND_WORK, _PIVOT_WORK = 500, 4
_FROM_RESERVE, _NEAR = 50, 8000  # batches in one round, and those that are looked at first


def branch_price_and_cut(
    oracle: Oracle,
    standing: Standing,
    parts: Parts,
    root: Node,
    known: Pool | Start,
    book: RouteBook | None = None,
) -> None:
    """Search until the standing plan is proven best or the deadline passes.

    `known` is the first columns, or the list of all batches. With a `book`, stock is shared.
    """
    standing.nodes = 1
    chooser = Chooser(parts, standing)
    listed = ListedTree(oracle, standing, parts, chooser)
    lister = Lister(oracle, standing, book)
    lasting = Lasting(standing, parts, chooser, lister, listed, book)
    if isinstance(known, Start):
        listed.add(root, Listing(known, math.inf))
    else:
        start = list_first(root, known, lasting) if parts.enumeration else (known, ())
        if root.bound < standing.cutoff and not _search_with_scip(oracle, root, start, lasting):
            return
    listed.search(math.inf)
    standing.raise_bound(listed.bound)


def _search_with_scip(oracle: Oracle, root: Node, first: Beginning, lasting: Lasting) -> bool:
    """Returns whether SCIP's tree was searched to the end."""
    start: Beginning | None = first
    standing = lasting.standing
    while start and not oracle.deadline.expired:
        with (
            standing.tally.account("master"),
            StockMaster(lasting.book, root.decisions, start[0], standing.plan)
            if lasting.book
            else RestrictedMaster(oracle, root.decisions, start[0]) as master,
        ):
            tree = _Tree(master, root, start[1], lasting)
            if run_scip(master, tree):
                return True
        start = tree.fresh_start
    return False


class _Tree:
    """Drives one run of SCIP. See `callbacks.Driver`."""

    def __init__(
        self, master: RestrictedMaster, root: Node, cuts: Sequence[Cut], lasting: Lasting
    ) -> None:
        self.master, self._lasting = master, lasting
        self.standing, self.parts = lasting.standing, lasting.parts
        self.tally = lasting.standing.tally
        self.fresh_start: Beginning | None = None
        self._first_cuts, self._first_bound = cuts, root.lp_bound
        self._node, self._open = root, {1: root}
        self._retries = self._pivots = 0
        self._near = Pool.of([], master.oracle)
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
        broken, fixed = ~self.master.allow(node.decisions, slice(None)), slice(node.parent_columns)
        broken[fixed] &= self.master.allow(node.parent_decisions, fixed)
        self.master.forbid(np.flatnonzero(broken))

    def price(self, farkas: bool) -> float | None:
        self._check_deadline()
        node, master, standing = self._node, self.master, self.standing
        if not farkas and master.is_integral():
            master.offer_solution(standing)
        if not farkas and node.bound >= standing.cutoff:
            return node.bound
        problem = master.pricing_problem(node.decisions, farkas)
        priced = self._find_columns(problem, farkas)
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
        cuts = cut_loop.next_cuts(node, solution, self.parts.cuts, self.standing)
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
        if solution.is_integral:
            return self._branch_on_bins()
        self._shed_columns(solution, (), excess=1.5)
        branching = self._lasting.chooser.choose(self._node, solution, self._copy_lp)
        return self._create_children(branching)

    def retry(self) -> None:
        self._check_deadline()
        self._retries += 1
        if self._retries > _MOST_RETRIES:
            raise Halt  # the bound so far stands, and the plan stays unproven
        self._create_children([Decisions()])

    def _branch_on_bins(self) -> bool:
        self.master.offer_solution(self.standing)
        if self._node.bound >= (1 - PRECISION) * self.standing.cutoff:
            return False
        if not (branching := self.master.branch_on_bins()):
            raise Halt  # rounding errors; the bound so far stands
        return self._create_children(branching)

    def _find_columns(self, problem: PricingProblem, farkas: bool) -> hierarchy.Priced:
        if not farkas:
            support = self.master.solution(problem.decisions).batches
            plain = problem.plain and replace(problem.plain, support=support)
            problem = replace(problem, support=support, plain=plain)
        self.parts.pause()
        if self.parts.on_pricing:
            self.parts.on_pricing(problem.plain or problem)
        if len(reserved := self._from_reserve(problem)):
            priced = hierarchy.Priced(reserved, None)
        else:
            priced = hierarchy.price(problem, self.parts.pricers, self.tally, self.parts.thrifty)
        before, self._pivots = self._pivots, self.master.pivots()
        self.tally.work += _ROUND_WORK + _PIVOT_WORK * (self._pivots - before)
        self._check_deadline()
        self.master.set_cutoff(self.standing.cutoff)
        return priced

    def _from_reserve(self, problem: PricingProblem) -> Pool:
        """The last list of batches is far quicker to look through than any search."""
        oracle, listed = problem.oracle, self._lasting.lister.last
        # Its most promising batches come first: the duals move little from round to round.
        for reserve in [self._near, listed] if len(listed) > 2 * _NEAR else [listed]:
            self.tally.work += len(reserve) // 200
            allowed = reserve.select(problem.decisions.allow(reserve.batches))
            reduced = problem.reduce(allowed.batches, allowed.costs)
            if reserve is listed:
                self._near = allowed.select(least(reduced, _NEAR))
            if isinstance(oracle, StockOracle):  # its costs are for other prices
                best = allowed.batches[least(reduced, 10 * _FROM_RESERVE)]
                allowed = oracle.within(problem, best, 0)
            else:
                allowed = allowed.select(reduced < -problem.tolerance)
            if len(found := allowed.within(problem, -problem.tolerance)):
                break
        return found.best(problem, _FROM_RESERVE)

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
        decisions, master = self._node.decisions, self.master
        problem = master.pricing_problem(decisions, farkas=False)
        columns = master.columns.select(master.allow(decisions, slice(None)))
        if isinstance(problem.oracle, StockOracle):
            gap = max(self.standing.cutoff - self._node.lp_bound, self.standing.step)
            columns = problem.oracle.within(problem, np.unique(columns.batches, axis=0), gap)
        return cold_start(columns, problem, self._lasting.book)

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
        kept = COLUMNS_PER_ORDER * self.master.oracle.order_count + _SPARE_COLUMNS
        progressed = node.lp_bound > self._first_bound + 1e-3 * self.standing.step
        is_root = node.depth == 0 and not self.standing.shares_stock
        if is_root and node.duals and progressed and len(columns) > excess * kept:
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
