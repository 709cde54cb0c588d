"""Finds the cuts of one round, as long as rounds pay."""

from collections.abc import Sequence

import numpy as np

from bpc.cuts.family import CutFamily
from bpc.relaxation.node import Node
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.cut import Cut, coefficients
from pricing.errors import PluginError
from pricing.kernels.arrays import Floats
from pricing.kernels.bitsets import pack
from pricing.tally import name_of

Batches = Sequence[tuple[int, ...]]

# (rounds, share): cutting goes on while the last rounds closed that share of the gap each.
_ROOT_PATIENCE = 3, 0.01
_NODE_PATIENCE = 1, 0.15
# With many equally good LP solutions the bound stays flat for long, though cuts bite deep.
_DEEP_CUT, _DEEP_CUT_PATIENCE = 0.4, (30, 0.001)
_POOL_PATIENCE = 300, 0.0001  # rounds are cheap when pricing reads a pool


def next_cuts(
    node: Node,
    solution: FractionalSolution,
    families: Sequence[CutFamily],
    standing: Standing,
) -> list[Cut]:
    node.history.append(node.lp_bound)
    cutoff, count = min(standing.cutoff, node.horizon), solution.oracle.order_count
    patience = _POOL_PATIENCE if node.is_listed else _DEEP_CUT_PATIENCE
    if _tails_off(node, cutoff, _NODE_PATIENCE if node.depth else patience):
        return []
    cuts, deepest = [], 0.0
    for family in families:
        with standing.tally.account(f"cuts {name_of(family)}") as account:
            found = list(family.separate(solution))
            for plan in standing.batching, [(order,) for order in range(count)]:
                _check_validity(found, plan, count, name_of(family))
            violations = _violations(found, solution.batches, solution.values, count)
            cuts += [cut for cut, by in zip(found, violations, strict=True) if by > 1e-4]
            account.found += int((violations > 1e-4).sum())
            deepest = violations.max(initial=deepest)
        if cuts and getattr(family, "ends_round", False):
            return cuts
    if node.depth == 0 and deepest < _DEEP_CUT and _tails_off(node, cutoff, _ROOT_PATIENCE):
        return []
    return cuts


def _check_validity(cuts: Sequence[Cut], plan: Batches, count: int, family: str) -> None:
    for cut, by in zip(cuts, _violations(cuts, plan, np.ones(len(plan)), count), strict=True):
        if by > 1e-6:
            raise PluginError(
                f"the cut family {family} returned the invalid {cut}: it cuts off the plan "
                f"{plan!s:.200}. Every plan must satisfy every cut."
            )


def _violations(cuts: Sequence[Cut], batches: Batches, values: Floats, count: int) -> Floats:
    if not cuts:
        return np.zeros(0)
    sides = (coefficients(cuts, pack(batches, count), count) * values[:, np.newaxis]).sum(axis=0)
    excess = [
        max(cut.lower - side, side - cut.upper) for cut, side in zip(cuts, sides, strict=True)
    ]
    return np.array(excess)


def _tails_off(node: Node, cutoff: float, patience: tuple[int, float]) -> bool:
    (rounds, share), history = patience, node.history
    if len(history) <= rounds:
        return False
    return history[-1] - history[-1 - rounds] <= rounds * share * (cutoff - history[-1])
