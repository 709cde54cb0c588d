"""The compact model of Heßler & Irnich (2023): one MIP with a block for each possible batch.

It shares no bound with the tree, and it shares scarce stock among the batches exactly.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pyscipopt import Model, quicksum

from bpc.heuristics.construction import best_fit
from bpc.plans.stock import Plan, withdraw
from bpc.relaxation.batch_limits import batch_limits
from bpc.running.standing import Standing
from instances.demand import scarce_skus
from instances.errors import InputError
from instances.model import from_ticks
from pricing.mip.batch_tour import BatchTour, batching_model, choose_orders
from pricing.oracle import Oracle
from pricing.routing.models.path import cutoff_below, minimize_length, round_up
from pricing.routing.space.extended import Move, live_moves
from pricing.routing.support import grid_of
from pricing.scip import Linear, optimize, proven_bound, solutions_below

_MOST_VARIABLES = 300_000  # gigabytes in SCIP, and far beyond what it can prove


@dataclass(frozen=True)
class _Block:
    chosen: dict[int, Linear]
    tour: BatchTour


def solve_compact(oracle: Oracle, standing: Standing) -> None:
    grid = grid_of(oracle.engine)
    moves = live_moves(grid, oracle.policy)
    size = oracle.order_count * (len(moves) + 3 * len(grid.spot_at) + oracle.order_count)
    if size > _MOST_VARIABLES:
        raise InputError(
            f"the compact model of this instance would have about {size:,} variables, and is "
            f"limited to {_MOST_VARIABLES:,}. Use the default method, exact."
        )
    if not standing.plan:
        standing.offer(best_fit(oracle))
    with standing.tally.account("compact") as account:
        model = batching_model("compact")
        try:
            blocks = _add_blocks(model, oracle, moves)
            if oracle.deadline.expired:
                return
            _share_stock(model, oracle, blocks)
            account.found += _Search(model, oracle, standing, blocks).run()
        finally:
            model.free()


def _add_blocks(model: Model, oracle: Oracle, moves: Sequence[Move]) -> list[_Block]:
    """Incomplete if the deadline passes."""
    blocks: list[_Block] = []
    leaders = []
    for orders in _candidates(oracle):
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
    grid, instance = oracle.sites, oracle.instance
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
            stock[grid.spot_at[at.place]] += math.inf if at.stock is None else at.stock
        for spot, withdrawals in taken.items():
            if stock[spot] < math.inf:
                model.addCons(quicksum(withdrawals) <= stock[spot])


class _Search:
    """SCIP's solve, with each better plan and bound passed on as it comes."""

    def __init__(
        self, model: Model, oracle: Oracle, standing: Standing, blocks: list[_Block]
    ) -> None:
        self._model, self._oracle, self._standing = model, oracle, standing
        self._blocks = blocks
        per_unit, per_tour = standing.value_of(1, 0), standing.value_of(0, 1)
        self._ticks = math.gcd(per_unit, per_tour)  # in one unit of the objective
        self._step = standing.step_ticks // self._ticks
        units = quicksum(block.tour.units for block in blocks)
        tours = quicksum(next(iter(block.chosen.values())) for block in blocks)
        cost = per_unit // self._ticks * units + per_tour // self._ticks * tours
        minimize_length(model, self._step, cost)
        self._cutoff = cutoff_below(self._step, standing.value // self._ticks)
        self._last_value, self._improvements = math.inf, 0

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
        model, standing = self._model, self._standing
        for best in solutions_below(model, min(self._cutoff, self._last_value))[:1]:
            self._last_value = model.getSolObjVal(best)
            if plan := self._plan(best):
                self._improvements += standing.offer_plan(plan)
        if bound > -math.inf:
            if (least := round_up(self._step, bound) * self._ticks) > standing.value:
                raise ArithmeticError("the compact model's bound exceeds a plan's length")
            standing.nodes = model.getNTotalNodes()
            standing.raise_bound(from_ticks(least), shares_stock=True)

    def _plan(self, solution: Any) -> Plan | None:
        """None if the stock suffices only within SCIP's tolerance."""
        oracle, in_reach, lengths = self._oracle, {}, {}
        for block in self._blocks:
            if batch := tuple(sorted(o for o, z in block.chosen.items() if solution[z] > 0.5)):
                spots = {spot for units in block.tour.sources.values() for spot in units}
                passed = (spot for spot in spots if solution[block.tour.passes(spot)] > 0.5)
                in_reach[batch] = {oracle.sites.point_of[spot] for spot in passed}
                terms = block.tour.units.terms.items()
                lengths[batch] = sum(n * round(solution[term[0]]) for term, n in terms if term)
        withdrawals, unserved = withdraw(oracle.instance, in_reach)
        if unserved:
            return None
        plan = {
            batch: oracle.tour_through(at.place for at in bins)
            for batch, bins in withdrawals.items()
        }
        if any(plan[batch].units > units for batch, units in lengths.items()):
            raise ArithmeticError("a tour of the compact model is shorter than it can be walked")
        return plan
