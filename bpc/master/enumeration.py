"""Narrows a node down to the batches that a better plan can use, and settles it if they are few."""

import math

from bpc.master.exact_cover import best_cover
from bpc.master.node import Node
from bpc.standing import Standing
from pricing.search.pricers import enumerate_batches
from pricing.tally import Tally

_GLANCE = 5_000  # batches listed while the best plan may still be poor
_MOST_BATCHES = 200_000
_EVALUATIONS_PER_BATCH = 200
_COVER_STEPS = 3_000_000


def narrow(node: Node, standing: Standing, tally: Tally, glance: bool) -> None:
    if node.duals is None or node.bound >= standing.cutoff:
        return
    problem, gap = node.duals.problem, standing.cutoff - node.duals.value
    if node.pool is not None:
        with tally.account("reduced-cost fixing") as account:
            account.found += len(node.pool)
            node.pool = node.pool.within(problem, gap)
            account.found -= len(node.pool)
    elif gap < node.enumeration_gap:
        most = _GLANCE if glance else _MOST_BATCHES
        with tally.account("enumeration") as account:
            harvest = enumerate_batches(problem, gap, most, most * _EVALUATIONS_PER_BATCH, True)
            if harvest.complete:
                node.pool = harvest.pool
                account.found += len(node.pool)
            elif not glance:
                node.enumeration_gap = 0.75 * gap

    if node.pool is not None and len(node.pool) < node.cover_size:
        with tally.account("backtracking") as account:
            cover = best_cover(node.pool, problem, [], gap, standing.cutoff, _COVER_STEPS)
            if cover.batches:
                standing.offer(cover.batches)
            if cover.finished:
                node.bound = math.inf
                account.found += 1
            else:
                node.cover_size = 0.6 * len(node.pool)
