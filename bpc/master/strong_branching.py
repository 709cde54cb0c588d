"""Chooses a branching by estimating its children's bounds."""

from collections.abc import Sequence
from itertools import islice

from bpc.branching.rule import Branching, BranchingRule
from bpc.master.node import Node
from bpc.master.sketch import Sketch
from bpc.solution import FractionalSolution
from pricing.pool import Pool
from pricing.tally import Tally, name_of

_CANDIDATES = 16
_PIVOTS = 100
_COLUMNS_PER_ORDER = 6
_MOST_ORDERS = 400  # beyond that, the dense sketch grows too slow


def choose_branching(
    node: Node,
    solution: FractionalSolution,
    columns: Pool,
    rules: Sequence[BranchingRule],
    cutoff: float,
    tally: Tally,
) -> Branching:
    """The strongest of the first few branchings of the first rule that offers any."""
    most = _CANDIDATES if solution.oracle.order_count <= _MOST_ORDERS else 1
    for rule in rules:
        with tally.account(f"branching {name_of(rule)}") as account:
            candidates = list(islice(rule.branch(solution), most))
            account.found += bool(candidates)
            if candidates:
                return _strongest(node, columns, candidates, cutoff)
    raise RuntimeError("no branching rule applies to the fractional solution")


def _strongest(
    node: Node, columns: Pool, candidates: Sequence[Branching], cutoff: float
) -> Branching:
    """A branching scores the product of the shares of the gap that its children close."""
    best, best_score = candidates[0], 0.0
    if len(candidates) == 1 or node.duals is None:
        return best
    problem = node.duals.problem
    size = _COLUMNS_PER_ORDER * problem.oracle.order_count + 100
    columns = columns.select(node.decisions.allow(columns.batches))
    if node.pool is not None:
        columns = columns.within(problem, 10 * problem.tolerance).joined(node.pool)
    columns = columns.best(problem, size)
    sketch = Sketch(problem, columns, cutoff - node.duals.value)
    for branching in candidates:
        score = 1.0
        # Children that keep orders apart come last and gain least, so they rule out soonest.
        for child in reversed(branching):
            if score > best_score and not problem.deadline.expired:
                score *= max(sketch.rise(~child.allow(columns.batches), _PIVOTS), 1e-4)
        if score > best_score:
            best, best_score = branching, score
    return best
