"""The exact method: branch, price and cut, in turns with local search."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bpc.bounds.ascent import Ascent
from bpc.bounds.radial import raise_radial_bound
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
from bpc.methods.turns import Turns
from bpc.plugins import catalogue
from bpc.running.standing import Standing
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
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
    turns, root, listed = None, Node(batch_limits(oracle)), None
    if settings.heuristics and not is_quick_to_list(oracle):
        turns = Turns(oracle, standing, tally, settings.seed)
    else:
        standing.offer(best_fit(oracle))
    least = raise_radial_bound(oracle, standing, tally) if settings.shortcuts else None
    if turns:
        turns.before_the_proof()
    if settings.shortcuts and not standing.is_over:
        listed = _take_shortcuts(root, oracle, standing, tally)
    if settings.heuristics and not (turns or standing.proven):
        (turns := Turns(oracle, standing, tally, settings.seed)).before_the_proof()
    known: Start | Pool | None = listed or Pool.of([], oracle)
    if least is not None and not listed and root.bound < math.inf:
        ascent = Ascent(oracle, standing, tally, least, turns.carts_seen if turns else None)
        known = ascent.columns() if ascent.run(turns.pause if turns else lambda: None) else None
    if known is not None and root.bound < math.inf and not standing.is_over:
        _search_tree(settings, root, known, turns, oracle, standing, tally)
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
    known: Start | Pool,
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
    if isinstance(known, Pool):
        known = with_single_orders([*standing.batching, *unpack(known.batches)], oracle)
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
