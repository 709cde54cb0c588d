"""Routes the carts of the best plan exactly, where local search has not."""

from bpc.plans.stock import Orders, units_of
from bpc.running.standing import Standing
from pricing.oracle import Oracle
from pricing.routing.tour import Tour

_PASSES = 10_000  # of the search on prizes, for one tour
_TOUR_WORK = 300_000


class ExactRouting:
    """It chooses the bins anew too, unless they are contested or the engine is slow."""

    def __init__(self, oracle: Oracle, standing: Standing) -> None:
        self._oracle, self._standing, self._tally = oracle, standing, standing.tally
        self._routed: set[Orders] = set()
        self._work = 0.0

    def shorten_tours(self, work: float) -> None:
        """Each cart once, as far as this work and what is left of earlier work go."""
        oracle, standing = self._oracle, self._standing
        if not oracle.card.is_exact or not (oracle.has_choices or oracle.is_slow):
            return
        self._work += work
        plan = dict(standing.plan)
        with self._tally.account("heuristic routing") as account:
            for batch in [batch for batch in plan if batch not in self._routed]:
                if self._work < 10 * oracle.engine.pass_work or standing.is_over:
                    break
                self._routed.add(batch)
                plan[batch] = min(plan[batch], self._route(batch), key=lambda tour: tour.units)
            if units_of(plan) < units_of(standing.plan):
                account.found += standing.offer_plan(plan)

    def _route(self, batch: Orders) -> Tour:
        oracle, tour, before = self._oracle, self._standing.plan[batch], self._oracle.work
        if oracle.has_scarce_stock and oracle.card.is_steep:
            tour = oracle.engine.tour_along(tour.stops)
        elif oracle.has_scarce_stock or (oracle.is_slow and not oracle.card.is_steep):
            tour = oracle.tour_through(tour.stops)
        else:
            tour = oracle.engine.improve(batch, tour, _PASSES * oracle.engine.pass_work)[0]
        self._work -= _TOUR_WORK + 2 * oracle.engine.pass_work + oracle.work - before
        return tour
