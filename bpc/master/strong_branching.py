"""Chooses a branching by solving the children's LPs over the columns at hand."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from bpc.branching.rule import Branching, BranchingRule
from bpc.master.restricted import RestrictedMaster
from bpc.solution import FractionalSolution
from pricing.decisions import Decisions
from pricing.tally import Tally, name_of

_CANDIDATES = 8
_PIVOTS = 100


def choose_branching(
    master: RestrictedMaster,
    solution: FractionalSolution,
    rules: Sequence[BranchingRule],
    cutoff: float,
    tally: Tally,
) -> Branching:
    """The strongest of the first few branchings of the first rule that offers any."""
    for rule in rules:
        with tally.account(f"branching {name_of(rule)}") as account:
            candidates = list(islice(rule.branch(solution), _CANDIDATES))
            account.found += bool(candidates)
            if len(candidates) == 1:
                return candidates[0]
            if candidates:
                return _strongest(master, solution.decisions, candidates, cutoff)
    raise RuntimeError("no branching rule applies to the fractional solution")


def _strongest(
    master: RestrictedMaster, decisions: Decisions, candidates: Sequence[Branching], cutoff: float
) -> Branching:
    """A branching scores the product of the shares of the gap that its children close."""
    value = master.objective()
    gap = max(cutoff - value, 1e-9)
    live = master.columns_in_lp(np.flatnonzero(decisions.allow(master.columns.batches)))
    batches = master.columns.batches[live]
    best, best_score = candidates[0], 0.0
    with master.probing():
        for branching in candidates:
            score = 1.0
            # Children that keep orders apart come last and gain least, so they rule out soonest.
            for child in reversed(branching):
                if score > best_score and not master.oracle.deadline.expired:
                    gain = master.probe(live[~child.allow(batches)], _PIVOTS) - value
                    score *= min(1.0, max(gain / gap, 1e-4))
            if score > best_score:
                best, best_score = branching, score
    return best
