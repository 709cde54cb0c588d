"""An oracle's tours, held against the checker."""

from dataclasses import replace

from bpc import Result, check
from bpc.plans.picks import list_picks
from bpc.plans.stock import without_idle_stops


def checked_length(oracle, batch):
    """The length of the oracle's tour, once the checker has passed it."""
    instance = oracle.instance
    plan = without_idle_stops(oracle, {tuple(batch): oracle.tour(batch)})
    (tour,) = list_picks(instance, oracle.sites, plan)
    alone = replace(instance, orders=[instance.orders[order] for order in batch], capacity=None)
    check(alone, Result("feasible", oracle.policy.name, tour.length, None, 0.0, (tour,)))
    return tour.length
