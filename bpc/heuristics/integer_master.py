"""The master as an integer program, searched by diving for a share of the work."""

import math
from collections.abc import Callable
from dataclasses import replace

from bpc.branching.load import carts_filled_to
from bpc.heuristics.diving import Dives
from bpc.relaxation.batch_limits import can_count_loads
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.decisions import Decisions

_SHARE_OF_WORK = 0.2
_FIRST_STEPS, _STEPS = 10, 5


class IntegerMaster:
    """With `searching`, dives also search for the batches that their node has not listed.

    Unless they are to begin `at_once`, they wait for the root's first cuts.
    """

    def __init__(self, standing: Standing, searching: bool, at_once: bool = False) -> None:
        self._standing, self._searching, self._tally = standing, searching, standing.tally
        self._at_once, self._spent = at_once, 0

    def run(self, node: Node, solution: FractionalSolution, known: Callable[[], Start]) -> None:
        standing, tally = self._standing, self._tally
        cutoff, before = standing.cutoff, tally.work
        is_early = node.is_early and not self._at_once
        if node.duals is None or is_early or self._spent > _SHARE_OF_WORK * before:
            return
        searching = self._searching and not (node.is_listed and node.horizon >= cutoff)
        with tally.account("heuristic integer-master") as account:
            start, limits = known(), node.decisions & no_more_carts(solution)
            dives = Dives(solution.oracle, limits, searching, standing)
            steps = _STEPS if self._spent else _FIRST_STEPS
            dives.run(start, node.duals.problem, start.pool.batches[:0], steps)
            account.found += standing.cutoff < cutoff
        self._spent += tally.work - before


def no_more_carts(solution: FractionalSolution) -> Decisions:
    """As many as the LP uses, each with what the others cannot hold.

    Otherwise a dive wastes capacity, and its LP makes up for that with a sliver of a cart.
    """
    oracle, carts = solution.oracle, math.ceil(solution.values.sum() - 1e-3)
    least = int(oracle.weights.sum()) - (carts - 1) * oracle.capacity
    if (solution.members @ oracle.weights).min() >= least or not can_count_loads(oracle):
        return Decisions(max_batches=carts)
    return Decisions(
        max_batches=carts, rows=(replace(carts_filled_to(least, oracle), lower=carts),)
    )
