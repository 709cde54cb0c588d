"""Chooses a branching by estimating its children's bounds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from bpc.branching.rule import BranchingRule
from bpc.linear.master import MOST_ORDERS, LinearMaster
from bpc.master.node import Node
from bpc.solution import FractionalSolution
from bpc.standing import Standing
from pricing.decisions import Decisions
from pricing.tally import Tally, name_of

Children = tuple[Decisions, ...]

_CANDIDATES = 30  # from the head of a rule's list
_REMEMBERED, _FURTHER = 4, 80  # and so many with the best pseudo-costs, from as far down as this
_ROUNDS = (6, 10), (20, 3), (100, 1)  # pivots for each child, and how many branchings go on
_LEAST_RISE = 1e-4


class Chooser:
    def __init__(self, rules: Sequence[BranchingRule], standing: Standing, tally: Tally) -> None:
        self._rules, self._standing, self._tally = rules, standing, tally
        self._pseudo_costs: dict[Children, float] = {}

    def choose(
        self, node: Node, solution: FractionalSolution, solved: Callable[[], LinearMaster | None]
    ) -> Children:
        """The strongest of the first few branchings. `solved` gives an LP to try them on."""
        if node.duals is not None:
            solution = replace(solution, duals=node.duals.problem.duals.copy())
        candidates = self._collect(solution)
        if len(candidates) == 1 or solution.oracle.order_count > MOST_ORDERS:
            return candidates[0]
        with self._tally.account("strong branching"):
            master, cutoff = solved(), min(self._standing.cutoff, node.horizon)
            return self._strongest(master, candidates, cutoff) if master else candidates[0]

    def _collect(self, solution: FractionalSolution) -> list[Children]:
        """From the first rule that offers any, and from those before it that accept rivals."""
        candidates: list[Children] = []
        for rule in self._rules:
            with self._tally.account(f"branching {name_of(rule)}") as account:
                offered = [tuple(children) for children in islice(rule.branch(solution), _FURTHER)]
                account.found += bool(offered)
            known = [one for one in offered[_CANDIDATES:] if one in self._pseudo_costs]
            known.sort(key=self._pseudo_costs.__getitem__, reverse=True)
            candidates += offered[:_CANDIDATES] + known[:_REMEMBERED]
            if offered and not getattr(rule, "accepts_rivals", False):
                break
        if not candidates:
            raise RuntimeError("no branching rule applies to the fractional solution")
        return candidates

    def _strongest(
        self, master: LinearMaster, candidates: list[Children], cutoff: float
    ) -> Children:
        """A branching scores the product of the shares of the gap that its children close."""
        if rows := [row for children in candidates for child in children for row in child.rows]:
            master.add_cuts([row.without_sides() for row in rows])
        base = master.estimate(Decisions(), _ROUNDS[-1][0], cutoff)
        gap = max(cutoff - base, 1e-9)
        for pivots, going_on in _ROUNDS:
            scores: dict[Children, float] = {}
            for children in candidates:
                score, rival = 1.0, sorted([*[0.0] * going_on, *scores.values()])[-going_on]
                # Children that keep orders apart come last and gain least: they rule out soonest.
                for child in reversed(children):
                    if score <= rival or master.oracle.deadline.expired:
                        score = 0.0
                        break
                    score *= max((master.estimate(child, pivots, cutoff) - base) / gap, _LEAST_RISE)
                scores[children] = score
            candidates = sorted(scores, key=scores.__getitem__, reverse=True)[:going_on]
        self._pseudo_costs |= {children: score * gap**2 for children, score in scores.items()}
        return candidates[0]
