"""The compact model of Heßler & Irnich (2023): one MIP with a block for each possible batch.

It shares no bound with the tree, and it shares scarce stock among the batches exactly.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pyscipopt import Model, quicksum

from bpc.heuristics.construction import best_fit
from bpc.plans.stock import Plan, units_of, withdraw
from bpc.relaxation.batch_limits import batch_limits
from bpc.running.standing import Standing
from instances.demand import scarce_skus
from instances.errors import InputError
from pricing.mip.batch_tour import BatchTour, batching_model, choose_orders
from pricing.oracle import Oracle
from pricing.routing.models.path import cutoff_below, minimize_length, round_up
from pricing.routing.models.scip import Linear, optimize, proven_bound, solutions_below
from pricing.routing.space.extended import live_moves
from pricing.routing.support import has_flow_model
from pricing.tally import Tally

_MOST_VARIABLES = 300_000  # gigabytes in SCIP, and far beyond what it can prove


@dataclass(frozen=True)
class _Block:
    chosen: dict[int, Linear]
    tour: BatchTour


def solve_compact(
    oracle: Oracle,
    standing: Standing,
    tally: Tally,
    *,
    fixed: Sequence[Collection[int]] | None = None,
    node_limit: int | None = None,
) -> None:
    """Improve the standing's plan and bound. With `fixed`, only route those batches jointly."""
    if fixed is None and (size := _variable_count(oracle, oracle.order_count)) > _MOST_VARIABLES:
        raise InputError(
            f"the compact model of this instance would have about {size:,} variables, and is "
            f"limited to {_MOST_VARIABLES:,}. Use the default method, exact."
        )
    if not standing.plan:
        standing.offer(best_fit(oracle))
    with tally.account("compact") as account:
        model = batching_model("compact")
        try:
            blocks = _add_blocks(model, oracle, fixed)
            if oracle.deadline.expired:
                return
            _share_stock(model, oracle, blocks)
            minimize_length(model, oracle.grid, quicksum(block.tour.units for block in blocks))
            if node_limit is not None:
                model.setParam("limits/totalnodes", node_limit)
            account.found += _Search(model, oracle, standing, blocks, fixed is None).run()
        finally:
            model.free()


def compact_fits(oracle: Oracle, batches: int) -> bool:
    """Whether a model with blocks for so many batches is small enough to build."""
    has_model = has_flow_model(oracle.instance.layout, oracle.policy)
    return has_model and _variable_count(oracle, batches) <= _MOST_VARIABLES


def _variable_count(oracle: Oracle, batches: int) -> int:
    """Roughly, and from above."""
    moves = len(live_moves(oracle.grid, oracle.policy))
    block = moves + 3 * len(oracle.grid.spot_at) + oracle.order_count
    return batches * block


def _add_blocks(
    model: Model, oracle: Oracle, fixed: Sequence[Collection[int]] | None
) -> list[_Block]:
    """Incomplete if the deadline passes."""
    moves = live_moves(oracle.grid, oracle.policy)
    blocks: list[_Block] = []
    leaders = []
    for orders in _candidates(oracle) if fixed is None else fixed:
        if oracle.deadline.expired:
            return blocks
        chosen = choose_orders(model, oracle, orders)
        leader, *others = chosen.values()
        for other in others:
            model.addCons(other <= leader)
        leaders.append(leader)
        blocks.append(_Block(chosen, BatchTour(model, oracle, moves, chosen, used=leader)))
    for order in range(oracle.order_count):
        model.addCons(quicksum(block.chosen.get(order, 0) for block in blocks) == 1)
    if fixed is None:
        limits = batch_limits(oracle)
        model.addCons(quicksum(leaders) >= limits.min_batches)
        model.addCons(quicksum(leaders) <= limits.max_batches)
    return blocks


def _candidates(oracle: Oracle) -> Iterator[list[int]]:
    """Each order leads a block that only lighter ones may join, so no two blocks are alike."""
    ranked = sorted(range(oracle.order_count), key=lambda order: -oracle.weights[order])
    for rank, leader in enumerate(ranked):
        yield [leader, *(order for order in ranked[rank + 1 :] if oracle.fits([leader, order]))]


def _share_stock(model: Model, oracle: Oracle, blocks: Sequence[_Block]) -> None:
    """For given tours this is a transportation problem, so withdrawals need not be integer."""
    grid, instance = oracle.grid, oracle.instance
    for sku in scarce_skus(instance):
        taken: dict[int, list[Linear]] = defaultdict(list)
        for tour in (block.tour for block in blocks if sku in block.tour.sources):
            for spot, units in tour.sources[sku].items():
                taken[spot].append(model.addVar())
                model.addCons(taken[spot][-1] <= units * tour.passes(spot))
            model.addCons(
                quicksum(taken[spot][-1] for spot in tour.sources[sku]) >= tour.demand(sku)
            )
        stock: dict[int, float] = defaultdict(int)
        for at in instance.locations_of[sku]:
            stock[grid.spot_at[at.x, at.y]] += math.inf if at.stock is None else at.stock
        for spot, withdrawals in taken.items():
            if stock[spot] < math.inf:
                model.addCons(quicksum(withdrawals) <= stock[spot])


class _Search:
    """SCIP's solve, with each better plan and bound passed on as it comes."""

    def __init__(
        self, model: Model, oracle: Oracle, standing: Standing, blocks: list[_Block], proves: bool
    ) -> None:
        self._model, self._oracle, self._standing = model, oracle, standing
        self._blocks, self._proves = blocks, proves
        self._cutoff = cutoff_below(oracle.grid, units_of(standing.plan))
        self._last_value, self._earlier_nodes, self._improvements = math.inf, standing.nodes, 0

    def run(self) -> int:
        """Returns how often the plan improved."""
        bound = optimize(self._model, self._oracle.deadline, self._cutoff, self._watch)
        self._report(bound)
        return self._improvements

    def _watch(self) -> None:
        self._report(proven_bound(self._model, self._cutoff))
        if self._standing.proven:  # by a bound that was there before
            self._model.interruptSolve()

    def _report(self, bound: float) -> None:
        model, grid, standing = self._model, self._oracle.grid, self._standing
        for best in solutions_below(model, min(self._cutoff, self._last_value))[:1]:
            self._last_value = model.getSolObjVal(best)
            if plan := self._plan(best):
                self._improvements += standing.offer_plan(plan)
        if self._proves and bound > -math.inf:
            if round_up(grid, bound) > units_of(standing.plan):
                raise ArithmeticError("the compact model's bound exceeds a plan's length")
            standing.nodes = self._earlier_nodes + model.getNTotalNodes()
            standing.raise_bound(grid.to_length(round_up(grid, bound)), shares_stock=True)

    def _plan(self, solution: Any) -> Plan | None:
        """None if the stock suffices only within SCIP's tolerance."""
        oracle, in_reach, lengths = self._oracle, {}, {}
        for block in self._blocks:
            if batch := tuple(sorted(o for o, z in block.chosen.items() if solution[z] > 0.5)):
                spots = {spot for units in block.tour.sources.values() for spot in units}
                passed = (spot for spot in spots if solution[block.tour.passes(spot)] > 0.5)
                in_reach[batch] = {oracle.grid.point_of[spot] for spot in passed}
                terms = block.tour.units.terms.items()
                lengths[batch] = sum(n * round(solution[term[0]]) for term, n in terms if term)
        withdrawals, unserved = withdraw(oracle.instance, in_reach)
        if unserved:
            return None
        plan = {
            batch: oracle.tour_through((at.x, at.y) for at in bins)
            for batch, bins in withdrawals.items()
        }
        if any(plan[batch].units > units for batch, units in lengths.items()):
            raise ArithmeticError("a tour of the compact model is shorter than it can be walked")
        return plan
