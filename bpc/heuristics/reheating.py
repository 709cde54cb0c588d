"""Ever longer runs of local search, for as long as the gap is too wide to enumerate."""

import math
from collections.abc import Callable

from bpc.heuristics.local_search import anneal
from bpc.linear.start import Start
from bpc.master.node import Node
from bpc.master.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.tally import Tally

_WIDE_GAP = 0.004  # local search seldom comes closer to the optimum than this


class Reheating:
    """Where many batches are about equally good, dives go astray and local search does well."""

    def __init__(self, oracle: Oracle, standing: Standing, seed: int, tally: Tally) -> None:
        self._oracle, self._standing, self._seed, self._tally = oracle, standing, seed, tally
        self._occasions = self._runs = 0

    def run(self, node: Node, solution: FractionalSolution, known: Callable[[], Start]) -> None:
        standing, count = self._standing, self._oracle.order_count
        enumeration_failed = not node.is_listed and math.isfinite(node.radius)
        if not enumeration_failed or node.bound > (1 - _WIDE_GAP) * standing.cutoff:
            return
        self._occasions += 1
        if self._occasions >= 3 ** (self._runs + 1):
            self._runs += 1
            moves = 50 * 2**self._runs * count * min(count, 100)
            with self._tally.account("heuristic local-search") as account:
                plan = anneal(self._oracle, standing.batching, moves, self._seed + self._runs)
                account.found += standing.offer(plan)
