"""Routes the carts of the best plan exactly, where local search has not."""

from bpc.plans.stock import Orders, units_of
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.routing.priced_search import priced_search
from pricing.routing.tour import Tour
from pricing.tally import Tally

_NODES = 20  # of the Lagrangian search, for one tour
_NODE_PASSES, _ROOT_PASSES, _TOUR_WORK = 1000, 4000, 300_000


class ExactRouting:
    """It chooses the bins anew too, unless they are contested or the dynamic program is slow."""

    def __init__(self, oracle: Oracle, standing: Standing, tally: Tally) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, tally
        self._routed: set[Orders] = set()
        self._work = 0.0

    def shorten_tours(self, work: float) -> None:
        """Each cart once, as far as this work and what is left of earlier work go."""
        oracle, standing = self._oracle, self._standing
        if not oracle.has_state_space or not (oracle.has_choices or oracle.has_slow_tours):
            return
        self._work += work
        plan = dict(standing.plan)
        with self._tally.account("heuristic routing") as account:
            for batch in [batch for batch in plan if batch not in self._routed]:
                if self._work < 10 * oracle.node_work or standing.is_over:
                    break
                self._routed.add(batch)
                plan[batch] = min(plan[batch], self._route(batch), key=lambda tour: tour.units)
            if units_of(plan) < units_of(standing.plan):
                account.found += standing.offer_plan(plan)

    def _route(self, batch: Orders) -> Tour:
        oracle, tour = self._oracle, self._standing.plan[batch]
        if oracle.has_slow_tours or oracle.has_scarce_stock:
            tour, passes = oracle.tour_through(tour.stops), 2
        else:
            tour, _, nodes = priced_search(oracle, batch, tour, _NODES)
            passes = _ROOT_PASSES + _NODE_PASSES * nodes
        self._work -= _TOUR_WORK + passes * oracle.node_work
        return tour
