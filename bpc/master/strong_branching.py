"""Chooses a branching by estimating its children's bounds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from bpc.master.parts import Parts
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.searching import solve_with_searches
from bpc.relaxation.dense.start import Start
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.problem import PricingProblem
from pricing.tally import name_of

Children = tuple[Decisions, ...]

_CANDIDATES = 30  # from the head of a rule's list
_REMEMBERED, _FURTHER = 4, 80  # and so many with the best pseudo-costs, from as far down as this
_ROUNDS = (6, 10), (20, 3), (100, 1)  # pivots for each child, and how many branchings go on
_UNLISTED_ROUNDS = ((100, 12),)  # and these are then tried with pricing, best first
_PROMISE = 2.0  # times the best score with pricing: what a score without must exceed
_LEAST_RISE = 1e-4


class Chooser:
    """A branching scores the product of the shares of the gap that its children close."""

    def __init__(self, parts: Parts, standing: Standing) -> None:
        self._parts, self._standing, self._tally = parts, standing, standing.tally
        self._pseudo_costs: dict[Children, float] = {}

    def choose(
        self, node: Node, solution: FractionalSolution, solved: Callable[[], LinearMaster | None]
    ) -> Children:
        """The strongest of the first few branchings. `solved` gives an LP to try them on."""
        if node.duals is not None:
            solution = replace(solution, duals=node.duals.problem.duals.copy())
        candidates = self._collect(solution)
        if len(candidates) == 1 or not self._parts.strong_branching:
            return candidates[0]
        with self._tally.account("strong branching"):
            master = solved()
            return self._strongest(node, master, candidates) if master else candidates[0]

    def _collect(self, solution: FractionalSolution) -> list[Children]:
        """From the first rule that offers any, and from those before it that accept rivals."""
        candidates: list[Children] = []
        for rule in self._parts.branching:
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

    def _strongest(self, node: Node, master: LinearMaster, candidates: list[Children]) -> Children:
        start, cutoff = master.start(), min(self._standing.cutoff, node.horizon)
        if rows := [row for children in candidates for child in children for row in child.rows]:
            master.add_cuts([row.without_sides() for row in rows])
        base = master.estimate(Decisions(), _ROUNDS[-1][0], cutoff)
        gap = max(cutoff - base, 1e-9)

        def score(children: Children, value: Callable[[Decisions], float], rival: float) -> float:
            product = 1.0
            # Children that keep orders apart come last and gain least: they rule out soonest.
            for child in reversed(children):
                if product <= rival or master.oracle.deadline.expired:
                    return 0.0
                product *= min(1.0, max((value(child) - base) / gap, _LEAST_RISE))
            return product

        # Where batches are missing from the LP, others may take the place of those ruled out.
        guide = node.duals if self._parts.searching and not node.is_listed else None
        for pivots, going_on in _UNLISTED_ROUNDS if guide else _ROUNDS:
            scores: dict[Children, float] = {}
            for children in candidates:
                rival = sorted([*[0.0] * going_on, *scores.values()])[-going_on]
                estimate = partial(master.estimate, pivots=pivots, cutoff=cutoff)
                scores[children] = score(children, estimate, rival)
            candidates = sorted(scores, key=scores.__getitem__, reverse=True)[:going_on]
        if guide:
            priced, best = partial(self._price, node, start, guide.problem), 0.0
            for children in candidates:
                worth_trying = scores[children] > _PROMISE * best
                scores[children] = score(children, priced, best) if worth_trying else 0.0
                best = max(best, scores[children])
        self._pseudo_costs |= {children: scores[children] * gap**2 for children in candidates}
        return max(candidates, key=scores.__getitem__)

    def _price(self, node: Node, start: Start, guide: PricingProblem, child: Decisions) -> float:
        decisions, cutoff = node.decisions & child, self._standing.cutoff
        if decisions.min_batches > decisions.max_batches:
            return cutoff
        master = LinearMaster(guide.oracle, decisions, start.only(child.allow), self._tally)
        duals = solve_with_searches(master, guide, cutoff, self._tally)
        return duals.value if duals else node.lp_bound
