"""Set partitioning over the carts that local search has met. It proves nothing.

Where tours are quick, heuristic pricing first adds the carts that the LP finds lacking.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from bpc.branching.batch_count import BatchCountBranching
from bpc.branching.load import LoadBranching, carts_filled_to
from bpc.branching.ryan_foster import RyanFosterBranching
from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.rounding import RoundingCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.heuristics.diving import Dives
from bpc.heuristics.integer_master import IntegerMaster, no_more_carts
from bpc.heuristics.rebatching import Rebatching
from bpc.master.listed_tree import ListedTree
from bpc.master.listing import Listing
from bpc.master.parts import Parts
from bpc.master.strong_branching import Chooser
from bpc.plans.stock import Orders, Plan
from bpc.relaxation.batch_limits import batch_limits, can_count_loads
from bpc.relaxation.dense.master import LinearMaster
from bpc.relaxation.dense.start import cold_start
from bpc.relaxation.node import DualBound, Node
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.searches import sample_batches
from pricing.tally import Tally
from pricing.vnd import Descent

_SMALL_GAIN = 0.001  # of a mean tour
_CUT_ROUNDS = 4
_KEPT = 20_000  # priced carts, for the next time
_ROUND_WORK = 60
_PRICING_SHARE, _REBATCHING_SHARE = 0.6, 0.3  # of the work, and of what is left of that


class _Covers(Standing):
    """Keeps the best cover, and its tree's bounds to itself: they hold for the pool alone.

    It has a `batching` and a `cutoff`, but no `plan` or `cost`.
    """

    def __init__(self, oracle: Oracle, pool: Pool | None, plan: Plan) -> None:
        """Lengths are those in the pool, or without one the oracle's."""
        super().__init__(oracle)
        self._pool = pool
        self._keep_batching(plan)

    def offer(self, batches: Sequence[Collection[int]]) -> bool:
        oracle, pool = self._oracle, self._pool
        if pool is None:
            units = int(oracle.units(batches).sum())
        else:
            rows = ((pool.batches == one).all(axis=1) for one in pack(batches, oracle.order_count))
            units = round(sum(pool.costs[row].min() for row in rows) / oracle.sites.unit)
        if is_better := (value := self.value_of(units, len(batches))) < self._batching_value:
            self._batching_value, self.batching = value, [tuple(batch) for batch in batches]
        return is_better


class Recombination:
    def __init__(self, oracle: Oracle, pricing: bool, seed: int) -> None:
        self._oracle, self.is_pricing, self._seed = oracle, pricing, seed
        self._guide = PricingProblem(oracle, np.zeros(oracle.order_count))
        self._priced, self._limits = Pool.of([], oracle), batch_limits(oracle)
        self._calls, self._small_cart_may_pay = 0, True
        self.tally = Tally()

    def improve(self, plan: Plan, seen: Pool, work: float) -> list[Orders] | None:
        """A shorter cover, if about so much of `Tally.work` finds one."""
        oracle, tally, end = self._oracle, self.tally, self.tally.work + work
        lengths = np.array([oracle.sites.to_length(tour.units) for tour in plan.values()], float)
        pool = Pool(pack(list(plan), oracle.order_count), lengths).joined(seen)
        covers = _Covers(oracle, None if self.is_pricing else pool, plan)
        covers.tally = tally
        limits = replace(self._limits, max_batches=max(self._limits.max_batches, len(plan)))
        self._calls += 1
        if self.is_pricing:
            small_cart = self._one_small_cart(plan) if self._calls % 2 == 0 else None
            limits = small_cart or limits
            self._price_and_dive(pool, limits, covers, tally.work + _PRICING_SHARE * work)

        rules = BatchCountBranching(), LoadBranching(), RyanFosterBranching()
        dives = IntegerMaster(covers, False, at_once=True)
        parts = Parts((), [SubsetRowCuts()], rules, [dives], True, False, False)
        tree = ListedTree(oracle, covers, parts, Chooser(parts, covers))
        tree.add(
            Node(limits), Listing(cold_start(pool.joined(self._priced), self._guide), math.inf)
        )
        tree.search(math.inf, end)
        return covers.batching if covers.batching != list(plan) else None

    def _one_small_cart(self, plan: Plan) -> Decisions | None:
        """Full carts and one that is nearly empty. Annealing spreads the room, and misses that."""
        oracle, capacity = self._oracle, self._oracle.capacity
        full, rest = divmod(int(oracle.weights.sum()), capacity)
        small = rest + max(1, capacity // 12)
        has_one = min(oracle.weights[list(batch)].sum() for batch in plan) <= small
        is_possible = rest and len(plan) == full + 1 and 3 * small < 2 * capacity
        if has_one or not (is_possible and self._small_cart_may_pay and can_count_loads(oracle)):
            return None
        others = replace(carts_filled_to(small + 1, oracle), upper=full)
        nearly_full = replace(carts_filled_to(capacity - small + rest, oracle), lower=full)
        return Decisions(min_batches=len(plan), max_batches=len(plan), rows=(others, nearly_full))

    def _price_and_dive(self, seen: Pool, limits: Decisions, covers: _Covers, end: float) -> None:
        oracle, tally = self._oracle, self.tally
        start = cold_start(seen.joined(self._priced), self._guide)
        master = LinearMaster(oracle, limits, start, tally)
        duals = self._relax(master, covers, end)
        if duals is not None and duals.value >= covers.cutoff and limits.rows and tally.work < end:
            self._small_cart_may_pay = False
        if duals is not None and duals.value < covers.cutoff:
            guide, solution = duals.problem.binding(), master.solution()
            dives = Dives(oracle, limits & no_more_carts(solution), True, covers)
            dives.run(master.start(), guide, seen.batches[:0], steps=0)
            rebatching = Rebatching(covers, self._seed + self._calls)
            end = tally.work + _REBATCHING_SHARE * (end - tally.work)
            while tally.work < end and not oracle.deadline.expired:
                rebatching.try_once(guide, solution)
        priced = master.pool.select(np.arange(len(seen), len(master.pool)))
        priced = priced.select(np.unique(priced.batches, axis=0, return_index=True)[1])
        self._priced = priced.best(self._guide, _KEPT)

    def _relax(self, master: LinearMaster, covers: _Covers, end: float) -> DualBound | None:
        """The LP's duals once neither pricers nor cuts are left, or at the `end`."""
        oracle, tally, rounds = self._oracle, self.tally, _CUT_ROUNDS
        tolerance = _SMALL_GAIN * covers.cutoff / len(covers.batching)
        while (duals := master.solve(2 * covers.cutoff)) is not None:
            solution, is_feasible = master.solution(), duals.value < 2 * covers.cutoff
            support = solution.batches if is_feasible else covers.batching
            problem = replace(duals.problem, support=support, tolerance=tolerance)
            if is_feasible and not master.decisions.rows:
                self._guide = problem.binding()
            if tally.work >= end:
                return duals
            tally.work += _ROUND_WORK
            if master.add_batches(Pool.of(Descent().price(problem).batches, oracle)):
                continue
            harvest = sample_batches(problem, -tolerance, width=1, quota=3)
            tally.work += harvest.work
            if master.add_batches(harvest.pool):
                continue
            if rounds == 0 or duals.value >= covers.cutoff:
                return duals
            cuts = [*RoundingCuts().separate(solution), *SubsetRowCuts().separate(solution)]
            cuts += CapacityCuts().separate(solution)
            master.add_cuts(cuts)
            rounds = rounds - 1 if cuts else 0
        return None
