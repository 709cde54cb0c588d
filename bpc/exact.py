"""The exact method: a start plan by local search, then branch, price and cut."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bpc.branching.rule import BranchingRule
from bpc.cuts.family import CutFamily
from bpc.heuristics.construction import best_fit
from bpc.heuristics.integer_master import IntegerMaster
from bpc.heuristics.local_search import anneal
from bpc.heuristics.reheating import Reheating
from bpc.master.batch_limits import batch_limits
from bpc.master.node import Node
from bpc.master.parts import NodeHeuristic, Parts
from bpc.master.tree import branch_price_and_cut
from bpc.plugins import catalogue
from bpc.standing import Standing
from bpc.stock_conflicts import resolve_stock_conflicts
from pricing.bitsets import pack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import Pricer, PricingProblem
from pricing.routing.demand import scarce_skus
from pricing.tally import Tally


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
    seed: int = 0
    on_pricing: Callable[[PricingProblem], None] | None = None


def solve_exactly(settings: Settings, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    count = oracle.order_count
    standing.offer(best_fit(oracle))
    heuristics: list[NodeHeuristic] = []
    if settings.heuristics:
        heuristics.append(IntegerMaster(standing, settings.enumeration, tally))
        heuristics.append(Reheating(oracle, standing, settings.seed, tally))
        # Large instances get a short run first, so that an early stop finds a decent plan.
        for moves_per_order in [100, 2000] if count > 200 else [10 * count]:
            with tally.account("heuristic local-search") as account:
                plan = anneal(oracle, standing.batching, moves_per_order * count, settings.seed)
                account.found += standing.offer(plan)
    if oracle.deadline.expired:
        return
    batches = [*standing.batching, *((order,) for order in range(count))]
    columns = Pool(pack(batches, count), oracle.costs(batches))
    parts = Parts(
        settings.pricers,
        settings.cuts,
        settings.branching,
        heuristics,
        settings.enumeration,
        settings.on_pricing,
    )
    branch_price_and_cut(oracle, standing, parts, Node(batch_limits(oracle)), columns, tally)
    if not standing.proven and scarce_skus(oracle.instance):
        resolve_stock_conflicts(oracle, standing, settings.seed, tally)
