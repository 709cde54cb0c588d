"""A good plan and a bound from floors, where the oracle's tours need not be the shortest.

That is so under some rules, and where tours are too long to prove by the thousand. On parallel
aisles, the Steiner model then shortens the plan's tours and may strengthen the bound.
"""

import math
from dataclasses import replace

import numpy as np

from bpc.heuristics.construction import best_fit
from bpc.master.few_batches import cheapest_cover, list_if_few
from bpc.methods.bounds.ascent import Ascent, can_ascend
from bpc.methods.bounds.known_batches import KnownBatches
from bpc.methods.bounds.radial import radial_bound, raise_radial_bound
from bpc.methods.exact import solve_exactly
from bpc.methods.settings import Settings
from bpc.methods.turns import Turns
from bpc.plans.stock import Orders, share_stock
from bpc.relaxation.batch_limits import batch_limits
from bpc.running.standing import Standing
from instances.demand import pick_list_of
from instances.floors.forms import is_plain
from pricing.decisions import Decisions
from pricing.kernels.arrays import Floats
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.routing.models.catalogue import solve_tour_model
from pricing.routing.models.steiner.model import SteinerModel
from pricing.routing.support import grid_of
from pricing.routing.tour import Tour
from pricing.tally import WORK_PER_SECOND

_TOUR_WORK = 50_000_000  # to prove a full cart's tour
_WORK_WITHOUT_LIMIT, _ASCENT_SHARE = 30 * WORK_PER_SECOND, 0.3
_STEINER_NODES = 1000  # for one tour
_MOST_BATCHES = 100  # to route them all
_ORDERS_PER_REPORT = 100


def solve_if_provable(
    settings: Settings, insists: bool, oracle: Oracle, standing: Standing
) -> None:
    """For a steep engine. Unless it `insists`, it gives up some time even without a limit."""
    slow = oracle.engine.stand_in
    if slow and not oracle.engine.proves(max(best_fit(oracle), key=len), _TOUR_WORK):
        oracle.use(slow)
        solve_unpriced(settings, oracle, standing)
    elif insists or oracle.deadline.remaining < math.inf:
        solve_exactly(settings, oracle, standing)
    else:
        solve_exactly(replace(settings, most_work=_WORK_WITHOUT_LIMIT), oracle, standing)


def solve_unpriced(settings: Settings, oracle: Oracle, standing: Standing) -> None:
    has_limit = oracle.deadline.remaining < math.inf
    turns = Turns(oracle, standing, settings.seed)
    least = raise_radial_bound(oracle, standing)
    turns.first_run()
    turns.pause()
    work = _ASCENT_SHARE * (
        WORK_PER_SECOND * oracle.deadline.remaining if has_limit else _WORK_WITHOUT_LIMIT
    )
    if can_ascend(oracle.order_count, work):
        known = KnownBatches(oracle, standing, least, turns.carts_seen)
        limits = Decisions(min_batches=batch_limits(oracle).min_batches)
        Ascent(known, limits, standing).run(turns.pause, work)
    turns.while_it_pays()
    if oracle.card.is_free and is_plain(oracle.instance.layout):
        steiner = _Steiner(oracle, standing)
        steiner.shorten_tours()
        steiner.bound_by_single_orders(least)
        steiner.settle_if_few()
    turns.finish()


class _Steiner:
    def __init__(self, oracle: Oracle, standing: Standing) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self._routed: dict[Orders, tuple[Tour, float]] = {}

    def shorten_tours(self) -> None:
        plan = dict(self._standing.plan)
        for batch, known in plan.items():
            if not self._standing.is_over and (tour := self._route(batch)[0]).units < known.units:
                plan[batch] = tour
                self._standing.offer_plan(share_stock(self._oracle, plan))

    def bound_by_single_orders(self, least: Floats) -> None:
        for order in range(len(least)):
            if not self._standing.is_over:
                least[order] = max(least[order], self._route((order,))[1])
            if order % _ORDERS_PER_REPORT == 0 or order == len(least) - 1:
                self._standing.raise_bound(radial_bound(self._oracle, least))

    def settle_if_few(self) -> None:
        if self._standing.is_over or (listed := list_if_few(self._oracle, _MOST_BATCHES)) is None:
            return
        bounds = [
            0 if self._standing.is_over else self._route(batch)[1] for batch in unpack(listed)
        ]
        if self._standing.is_over:
            return
        pool, standing = Pool(listed, np.array(bounds, np.float64)), self._standing
        cover, _ = cheapest_cover(pool, self._oracle, Decisions(), standing.cutoff)
        routed = {batch: self._route(batch) for batch in cover.batches}
        if routed:
            tours = {batch: tour for batch, (tour, _) in routed.items()}
            standing.offer_plan(share_stock(self._oracle, tours))
        if cover.finished and not self._oracle.deadline.expired:
            least = sum(bound + self._oracle.tour_cost for _, bound in routed.values())
            standing.raise_bound(least if routed else math.inf)

    def _route(self, batch: Orders) -> tuple[Tour, float]:
        """A tour, and a bound on all tours, for a batch that has the whole stock to itself."""
        if batch not in self._routed:
            oracle, start = self._oracle, self._oracle.tour(batch)
            with self._tally.account("steiner") as account:
                model = SteinerModel(grid_of(oracle.engine), pick_list_of(oracle.instance, batch))
                model.model.setParam("limits/totalnodes", _STEINER_NODES)
                tour, bound = solve_tour_model(model, oracle.deadline, start)
                account.found += tour is not start
            self._routed[batch] = tour or start, bound
        return self._routed[batch]
