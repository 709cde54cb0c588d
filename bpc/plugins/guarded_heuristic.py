"""Runs a user's primal heuristic, and counts only what is a plan."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from bpc.plugins.blame import blaming
from bpc.plugins.guarded_pricer import checked_batch
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from instances.errors import shown
from pricing.decisions import Decisions
from pricing.errors import PluginError
from pricing.oracle import Oracle


class GuardedHeuristic:
    def __init__(self, plugin: Any, name: str) -> None:
        self._plugin, self.name = plugin, name

    def propose(self, solution: FractionalSolution) -> list[tuple[int, ...]] | None:
        """A plan for the whole wave. It need not respect the node's decisions."""
        with blaming(self.name):
            plan = self._plugin.propose(solution.own_copy())
            if isinstance(plan, Iterable):  # generators run, and may raise, only now
                plan = [list(each) if isinstance(each, Iterable) else each for each in plan]
        if plan is None or (isinstance(plan, list) and not plan):
            return None
        if not isinstance(plan, list):
            raise self._fault(f"{shown(plan)}. Return a list of batches, or None")
        oracle, remedy = solution.oracle, "Test batches with solution.oracle.fits"
        batches = [checked_batch(one, oracle, Decisions(), self._fault, remedy) for one in plan]
        listed = Counter(order for batch in batches for order in batch)
        for order in range(oracle.order_count):
            if listed[order] != 1:
                raise self._fault(
                    f"a plan with order {order} in {listed[order]} batches. "
                    "Put each order into exactly one"
                )
        return batches

    def _fault(self, what: str) -> PluginError:
        return PluginError(f"the heuristic {self.name} returned {what}.")


@dataclass(frozen=True)
class Proposing:
    """Offers a heuristic's plans at the nodes of one run."""

    heuristic: GuardedHeuristic
    oracle: Oracle
    standing: Standing

    def run(self, node: Node, solution: FractionalSolution, known: Callable[[], Start]) -> None:
        # Its costs are lengths, whatever the master pays for stock.
        duals = solution.duals if node.duals is None else node.duals.problem.duals
        solution = replace(solution, oracle=self.oracle, duals=duals)
        with self.standing.tally.account(f"heuristic {self.heuristic.name}") as account:
            if batches := self.heuristic.propose(solution):
                account.found += self.standing.offer(batches)
