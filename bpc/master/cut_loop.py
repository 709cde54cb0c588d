"""Finds the cuts of one round, and says when further rounds no longer pay."""

from collections.abc import Sequence

from bpc.cuts.family import CutFamily
from bpc.master.node import Node
from bpc.solution import FractionalSolution
from pricing.cut import Cut
from pricing.tally import Tally, name_of

# (rounds, share): cutting goes on while the last rounds closed that share of the gap each.
_ROOT_PATIENCE = 3, 0.01
_NODE_PATIENCE = 1, 0.15


def separate(
    solution: FractionalSolution, families: Sequence[CutFamily], tally: Tally
) -> list[Cut]:
    cuts = []
    for family in families:
        with tally.account(f"cuts {name_of(family)}") as account:
            found = list(family.separate(solution))
            account.found += len(found)
        cuts += found
    return cuts


def tails_off(node: Node, cutoff: float) -> bool:
    rounds, share = _NODE_PATIENCE if node.depth else _ROOT_PATIENCE
    history, gap = node.history, cutoff - node.bound
    return len(history) > rounds and history[-1] - history[-1 - rounds] <= rounds * share * gap
