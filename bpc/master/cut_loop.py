"""Finds the cuts of one round, as long as rounds pay."""

from collections.abc import Sequence

import numpy as np

from bpc.cuts.family import CutFamily
from bpc.master.node import Node
from bpc.solution import FractionalSolution
from pricing.arrays import Floats
from pricing.bitsets import pack
from pricing.cut import Cut, coefficients
from pricing.tally import Tally, name_of

# (rounds, share): cutting goes on while the last rounds closed that share of the gap each.
_ROOT_PATIENCE = 3, 0.01
_NODE_PATIENCE = 1, 0.15
# With many equally good LP solutions the bound stays flat for long, though cuts bite deep.
_DEEP_CUT, _DEEP_CUT_PATIENCE = 0.4, (30, 0.001)


def next_cuts(
    node: Node,
    solution: FractionalSolution,
    families: Sequence[CutFamily],
    cutoff: float,
    tally: Tally,
) -> list[Cut]:
    node.history.append(node.bound)
    if _tails_off(node, cutoff, _NODE_PATIENCE if node.depth else _DEEP_CUT_PATIENCE):
        return []
    cuts, deepest = [], 0.0
    for family in families:
        with tally.account(f"cuts {name_of(family)}") as account:
            found = list(family.separate(solution))
            violations = _violations(found, solution)
            cuts += [cut for cut, by in zip(found, violations, strict=True) if by > 1e-4]
            account.found += int((violations > 1e-4).sum())
            deepest = violations.max(initial=deepest)
    if node.depth == 0 and deepest < _DEEP_CUT and _tails_off(node, cutoff, _ROOT_PATIENCE):
        return []
    return cuts


def _violations(cuts: Sequence[Cut], solution: FractionalSolution) -> Floats:
    count = solution.oracle.order_count
    matrix = coefficients(cuts, pack(solution.batches, count), count)
    sides = (matrix * solution.values[:, np.newaxis]).sum(axis=0)
    excess = [
        max(cut.lower - side, side - cut.upper) for cut, side in zip(cuts, sides, strict=True)
    ]
    return np.array(excess)


def _tails_off(node: Node, cutoff: float, patience: tuple[int, float]) -> bool:
    (rounds, share), history = patience, node.history
    if len(history) <= rounds:
        return False
    return history[-1] - history[-1 - rounds] <= rounds * share * (cutoff - node.bound)
