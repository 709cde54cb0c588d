"""The exact method: branch, price and cut, in turns with local search."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.enumeration.few_batches import settle_if_few
from bpc.heuristics.construction import best_fit
from bpc.heuristics.integer_master import IntegerMaster
from bpc.heuristics.rebatching import Rebatching
from bpc.linear.master import MOST_ORDERS
from bpc.linear.start import Start
from bpc.master.batch_limits import batch_limits
from bpc.master.node import Node
from bpc.master.parts import NodeHeuristic, Parts
from bpc.master.tree import branch_price_and_cut, with_single_orders
from bpc.methods.stock_conflicts import resolve_stock_conflicts
from bpc.methods.turns import Turns
from bpc.plugins import catalogue
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.problem import Pricer, PricingProblem
from pricing.tally import Tally

_SMALL_WAVE, _EASY_TOUR = 150, 30  # orders, and nodes of the search over positions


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
    def start_local_search() -> Turns | None:
        if not settings.heuristics or standing.proven:
            return None
        (turns := Turns(oracle, standing, tally, settings.seed)).before_the_proof()
        return turns

    turns, root, listed = None, Node(batch_limits(oracle)), None
    if settings.heuristics and not is_quick_to_list(oracle):
        turns = start_local_search()
    else:
        standing.offer(best_fit(oracle))
    if settings.shortcuts and not oracle.deadline.expired:
        listed = _take_shortcuts(root, oracle, standing, tally)
    turns = turns or start_local_search()
    if root.bound < math.inf and not oracle.deadline.expired:
        _search_tree(settings, root, listed, turns, oracle, standing, tally)
    if oracle.has_scarce_stock:
        resolve_stock_conflicts(oracle, standing, turns, tally)
    if turns:
        turns.finish()


def is_quick_to_list(oracle: Oracle) -> bool:
    """If so, a wave with few batches is settled sooner than local search has been set up."""
    is_small = oracle.order_count <= _SMALL_WAVE and oracle.is_exact
    return is_small and oracle.hardness(max(best_fit(oracle), key=len)) <= _EASY_TOUR


def _take_shortcuts(root: Node, oracle: Oracle, standing: Standing, tally: Tally) -> Start | None:
    listed = None
    if oracle.is_subadditive and len(standing.batching) == 1:
        # All orders fit one cart, and one tour is never longer than several.
        standing.offer(standing.batching)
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
    turns: Turns | None,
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
        turns.pause if turns else lambda: None,
    )
    branch_price_and_cut(oracle, standing, parts, root, known, tally)
