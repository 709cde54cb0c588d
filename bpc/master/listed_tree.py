"""Branch and cut below the nodes whose batches are listed, best bound first."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from bpc.master import cut_loop
from bpc.master.exact_cover import best_cover
from bpc.master.listing import Listing
from bpc.master.parts import Parts
from bpc.master.strong_branching import Chooser
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.problem import PricingProblem

_COVER_STEPS = 5_000_000
PRECISION = 1e-8  # far less than the cutoff's margin, unless plans are 10^8 steps long
_MOST_NAMED = 100_000_000  # batches in the starts of all open nodes


@dataclass(order=True)
class _Open:
    bound: float
    number: int
    node: Node = field(compare=False)
    start: Start = field(compare=False)
    """It may still hold batches that the node's decisions rule out."""
    named: int = field(compare=False)


class ListedTree:
    def __init__(self, oracle: Oracle, standing: Standing, parts: Parts, chooser: Chooser) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self._parts, self._chooser = parts, chooser
        self._open: list[_Open] = []
        self._numbers, self._named = count(), 0
        self._given_up = math.inf  # the lowest bound of a node that nothing could settle

    @property
    def bound(self) -> float:
        """The lowest of any open node."""
        return min(self._given_up, self._open[0].bound if self._open else math.inf)

    def add(self, node: Node, listing: Listing) -> Node:
        """Take on the node's plans below the horizon. Returns the node that stands for them."""
        listed = replace(node, is_listed=True, horizon=listing.horizon, history=node.history[:])
        self._push(listed, listing.start, 0)
        return listed

    def search(self, elsewhere: float, until: float = math.inf, is_eager: bool = False) -> None:
        """Solve nodes until all are closed or above `elsewhere`, the bound of all other nodes.

        It also ends once `Tally.work` has passed `until`. If it `is_eager` for plans, it goes on
        above that bound.
        """
        standing, deadline = self._standing, self._oracle.deadline
        while self._open and not deadline.expired:
            if self._open[0].bound >= standing.cutoff or (
                self._open[0].bound > elsewhere and not is_eager
            ):
                break
            entry = heapq.heappop(self._open)
            self._named -= entry.named
            standing.nodes += entry.node.duals is None and entry.node.depth > 0  # not handed over
            with self._tally.account("listed nodes"):
                is_left = self._solve(entry, min(self.bound, elsewhere), until)
            if is_left or deadline.expired:  # its work may be incomplete
                self._push(entry.node, entry.start, 0)
            standing.raise_bound(min(self.bound, elsewhere))
            if is_left:
                break

    def _push(self, node: Node, start: Start, named: int) -> None:
        self._named += named
        heapq.heappush(self._open, _Open(node.bound, -next(self._numbers), node, start, named))

    def _cutoff(self, node: Node) -> float:
        return min(self._standing.cutoff, node.horizon)

    def _solve(self, entry: _Open, elsewhere: float, until: float) -> bool:
        """Returns whether the node is left open for lack of work."""
        node, standing, parts = entry.node, self._standing, self._parts
        start = entry.start.only(node.decisions.allow)
        master = LinearMaster(self._oracle, node.decisions, start, self._tally)
        while True:
            parts.pause()
            duals = master.solve(self._cutoff(node))
            if duals is not None:
                node.duals, node.bound = duals, max(node.bound, duals.value)
            elif master.shares_stock:  # its floors are for other prices by now
                node.duals = None
            if node.depth == 0:
                standing.raise_root_bound(min(node.lp_bound, elsewhere))
            if self._is_closed(node, master):
                return False
            solution = None if duals is None else master.solution()
            if solution is None or solution.is_integral:
                self._end(entry, master, is_solved=solution is not None)
                return False
            if len(master.listed) < node.cover_size and self._backtrack(node, master, _COVER_STEPS):
                return False
            if self._tally.work > until:
                return True
            for heuristic in parts.heuristics:
                heuristic.run(node, solution, master.start)
            if node.bound >= self._cutoff(node):
                return False
            cuts = cut_loop.next_cuts(node, solution, parts.cuts, standing)
            if not cuts:
                self._branch(entry, master, solution)
                return False
            standing.cuts += len(cuts)
            master.add_cuts(cuts)

    def _end(self, entry: _Open, master: LinearMaster, is_solved: bool) -> None:
        """A node whose LP has failed, or has integral batches."""
        node = entry.node
        if is_solved:
            master.offer_solution(self._standing)
        if self._is_closed(node, master):
            return
        if is_solved and (branching := master.branch_on_bins()):
            self._create_children(entry, master.start(), branching)
        elif is_solved and (around := self._parts.around(master.solution())) is not None:
            self._create_children(entry, master.start(), around)
        elif not self._backtrack(node, master, _COVER_STEPS if master.has_more_rules else INFINITE):
            self._given_up = min(self._given_up, node.bound)

    def _is_closed(self, node: Node, master: LinearMaster) -> bool:
        """With very fine lengths, the LP cannot tell a tie from a plan that is a step shorter."""
        cutoff = self._cutoff(node)
        if (1 - PRECISION) * cutoff <= node.bound < cutoff:
            self._backtrack(node, master, _COVER_STEPS)
        return node.bound >= (1 - PRECISION) * cutoff

    def _backtrack(self, node: Node, master: LinearMaster, steps: int) -> bool:
        """Returns whether that closed the node."""
        cutoff, pool = self._cutoff(node), master.listed
        if node.duals is not None:
            problem, gap = node.duals.problem, cutoff - node.duals.value
        else:
            no_duals = np.zeros(self._oracle.order_count)
            problem, gap = PricingProblem(self._oracle, no_duals, decisions=node.decisions), cutoff
            if master.shares_stock:
                return False
        with self._tally.account("backtracking") as account:
            cover = best_cover(pool, problem, gap, cutoff, steps)
            if cover.batches:
                self._standing.offer(cover.batches)
            # Where a cover's cost is only a floor, none may be left.
            is_closed = cover.finished and not (master.has_more_rules and cover.batches)
            account.found += is_closed
        if not is_closed:
            node.cover_size = 0.6 * len(pool)
        return is_closed

    def _branch(self, entry: _Open, master: LinearMaster, solution: FractionalSolution) -> None:
        start = master.start()
        self._create_children(
            entry, start, self._chooser.choose(entry.node, solution, lambda: master)
        )

    def _create_children(self, entry: _Open, start: Start, branching: Sequence[Decisions]) -> None:
        named = len(start.alive)
        if self._named > _MOST_NAMED:
            # The node's own list is longer than need be, but other nodes hold it anyway.
            start, named = replace(start, alive=entry.start.alive, near=start.columns), 0
        for child in entry.node.children(branching):
            self._push(child, start, named)
