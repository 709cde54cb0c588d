"""The exact method: a start plan by local search, then branch, price and cut."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.enumeration.few_batches import settle_if_few
from bpc.heuristics.clustering import cluster
from bpc.heuristics.construction import best_fit
from bpc.heuristics.integer_master import IntegerMaster
from bpc.heuristics.local_search import LARGE_WAVE, anneal
from bpc.heuristics.rebatching import Rebatching
from bpc.heuristics.reheating import Reheating
from bpc.linear.master import MOST_ORDERS
from bpc.linear.start import Start
from bpc.master.batch_limits import batch_limits
from bpc.master.node import Node
from bpc.master.parts import NodeHeuristic, Parts
from bpc.master.tree import branch_price_and_cut, with_single_orders
from bpc.methods.stock_conflicts import resolve_stock_conflicts
from bpc.plugins import catalogue
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.problem import Pricer, PricingProblem
from pricing.tally import Tally

_MOVES_PER_PAIR = 10  # of orders, in the first local search


@dataclass(frozen=True)
class Settings:
    """Any choice here proves the same optimum, only not as fast."""

    pricers: Sequence[Pricer] = field(default_factory=lambda: catalogue.pricing_hierarchy(None))
    cuts: Sequence[CutFamily] = field(default_factory=lambda: catalogue.cut_families(None))
    branching: Sequence[BranchingRule] = field(
        default_factory=lambda: catalogue.branching_rules(None)
    )
    enumeration: bool = True
    heuristics: bool = True
    strong_branching: bool = True
    shortcuts: bool = False
    """Whether an easy instance may be settled without the master, and so without these parts."""
    seed: int = 0
    on_pricing: Callable[[PricingProblem], None] | None = None


def solve_exactly(settings: Settings, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    standing.offer(cluster(oracle) if oracle.order_count >= LARGE_WAVE else best_fit(oracle))
    if settings.heuristics and oracle.has_slow_tours:
        _search_locally(oracle, standing, settings.seed, tally)
    root = Node(batch_limits(oracle))
    listed = None
    if settings.shortcuts and not oracle.deadline.expired:
        listed = _take_shortcuts(root, oracle, standing, tally)
    if root.bound < math.inf:
        _search_tree(settings, root, listed, oracle, standing, tally)
    if oracle.has_scarce_stock:
        resolve_stock_conflicts(oracle, standing, settings.seed, tally)


def _take_shortcuts(root: Node, oracle: Oracle, standing: Standing, tally: Tally) -> Start | None:
    listed = None
    if oracle.is_subadditive and len(standing.batching) == 1:
        # All orders fit one cart, and one tour is never longer than several.
        whole = oracle.cost(range(oracle.order_count))
        if standing.cost == whole and not oracle.deadline.expired:
            root.bound = math.inf
            standing.raise_bound(math.inf)
    else:
        listed = settle_if_few(root, oracle, standing, tally)
    standing.root_bound = standing.bound
    return listed


def _search_tree(
    settings: Settings,
    root: Node,
    listed: Start | None,
    oracle: Oracle,
    standing: Standing,
    tally: Tally,
) -> None:
    # Dives, listed nodes and strong branching need the dense LP.
    is_small = oracle.order_count <= MOST_ORDERS
    searching = is_small and catalogue.has_search(settings.pricers)
    heuristics: list[NodeHeuristic] = []
    if settings.heuristics:
        if is_small:
            heuristics.append(IntegerMaster(standing, searching, tally))
        if searching:
            heuristics.append(Rebatching(standing, settings.seed, tally))
        heuristics.append(Reheating(oracle, standing, settings.seed, tally))
        if not oracle.has_slow_tours:
            _search_locally(oracle, standing, settings.seed, tally)
    if oracle.deadline.expired:
        return
    known = listed or with_single_orders(standing.batching, oracle)
    parts = Parts(
        settings.pricers,
        settings.cuts,
        settings.branching,
        heuristics,
        settings.enumeration and is_small,
        settings.strong_branching and is_small,
        searching,
        settings.on_pricing,
    )
    branch_price_and_cut(oracle, standing, parts, root, known, tally)


def _search_locally(oracle: Oracle, standing: Standing, seed: int, tally: Tally) -> None:
    count = oracle.order_count
    # Large instances get a short run first, so that an early stop finds a decent plan.
    # For the others it is only a start, so threads share the moves.
    runs = [100, 2000] if count > 200 else [_MOVES_PER_PAIR * count // oracle.threads]
    for moves_per_order in runs:
        if not oracle.deadline.expired:
            with tally.account("heuristic local-search") as account:
                plan = anneal(oracle.quick, standing.batching, moves_per_order * count, seed)
                account.found += standing.offer(plan)
