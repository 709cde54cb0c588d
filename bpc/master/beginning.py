"""What is done at the root before SCIP starts, and what SCIP then starts from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bpc.master.listed_tree import ListedTree
from bpc.master.listing import Lister
from bpc.master.parts import Parts
from bpc.master.root_cuts import RootCuts
from bpc.master.strong_branching import Chooser
from bpc.relaxation.node import Node
from bpc.relaxation.routes import RouteBook
from bpc.running.standing import Standing
from pricing.cut import Cut
from pricing.oracle import Oracle
from pricing.pool import Pool

COLUMNS_PER_ORDER = 8

Beginning = tuple[Pool, Sequence[Cut]]
"""The first columns and cuts of SCIP's root."""


@dataclass(frozen=True)
class Lasting:
    """What outlives a fresh start of SCIP."""

    standing: Standing
    parts: Parts
    chooser: Chooser
    lister: Lister
    listed: ListedTree
    book: RouteBook | None


def with_single_orders(batches: Sequence[tuple[int, ...]], oracle: Oracle) -> Pool:
    return Pool.of([*batches, *((order,) for order in range(oracle.order_count))], oracle)


def list_first(root: Node, columns: Pool, lasting: Lasting) -> Beginning:
    """Good duals from elsewhere may list all that matters, or else find SCIP's first cuts."""
    standing, parts, lister, master = lasting.standing, lasting.parts, lasting.lister, None
    if root.duals is None:
        return columns, ()
    root_cuts = RootCuts(parts, lister, standing)
    if not lasting.book:
        with standing.tally.account("root cuts"):
            master = root_cuts.run(root, root.duals, columns)
    parts.before_listing()
    guide, known = None, lister.last
    if master and (guide := root_cuts.solve(master)):
        known = master.listed
        for heuristic in parts.heuristics:
            if root.bound < standing.cutoff:
                heuristic.run(replace(root, duals=guide), master.solution(), master.start)
    listing = lister.try_listing(root, cutting=False)
    root.duals, root.history = None, []
    root.radius = root.radius if master else math.inf
    if listing is not None:
        listed, root.bound = lasting.listed.add(root, listing), listing.horizon
        lasting.listed.search(root.bound)
        standing.raise_bound(min(root.bound, lasting.listed.bound))
        guide, known = (guide, known) if guide else (listed.duals, lister.last)
    if guide is None:
        return columns, ()
    problem = guide.problem.binding()
    kept = COLUMNS_PER_ORDER * problem.oracle.order_count
    if master:
        columns = with_single_orders(standing.batching, problem.oracle)
    return columns.joined(known.best(problem, kept)), problem.cuts
