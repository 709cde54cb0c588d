"""Shares limited stock among the batches of a plan."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from instances.counting import origin_of, spare_units
from instances.demand import demand_by_sku
from instances.model import Instance, Location, Point
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.tour import Tour

Orders = tuple[int, ...]
Plan = dict[Orders, Tour]
"""Each batch of a plan, with its tour."""
Withdrawals = dict[Orders, Counter[Location]]
"""What each batch takes from each bin."""

_ATTEMPTS = 4  # orders in which the batches get to choose their bins
_MANY_BATCHES = 50
_FEW_NODES = 30  # for a tour that need not be the shortest


def units_of(plan: Plan) -> int:
    return sum(tour.units for tour in plan.values())


def share_stock(oracle: Oracle, tours: Plan) -> Plan:
    """Tours for the same batches that no bin runs out on, as short as a quick search finds.

    Each of `tours` would do if its batch had the whole stock to itself.
    """
    instance = oracle.instance
    if not oracle.has_scarce_stock:
        return tours
    in_reach = {batch: _points_on(tour, oracle, batch) for batch, tour in tours.items()}
    unserved: Collection[Orders] = ()
    if not oracle.deadline.expired:
        withdrawals, unserved = withdraw(instance, in_reach)
        if not unserved:
            return tours_for(oracle, withdrawals)
    # Batches choose in turn, those that went short first. Whoever detours most moves up.
    turns = sorted(tours, key=lambda batch: batch not in unserved)
    plans = []
    for _ in range(_ATTEMPTS if len(tours) <= _MANY_BATCHES else 1):
        plans.append(plan := _choose_in_turn(oracle, in_reach, turns))
        turns.sort(key=lambda batch: tours[batch].units - plan[batch].units)
        if oracle.deadline.expired:
            break
    return min(plans, key=units_of)


def share_in_turn(oracle: Oracle, tours: Plan, turns: Sequence[Orders]) -> Plan:
    """As `share_stock`, but the batches choose their bins in the given order."""
    in_reach = {batch: _points_on(tour, oracle, batch) for batch, tour in tours.items()}
    return _choose_in_turn(oracle, in_reach, turns)


def without_idle_stops(oracle: Oracle, plan: Plan) -> Plan:
    """The plan as it is listed. A rule's path must follow from the picks alone."""
    plan = dict(sorted(plan.items()))
    while not oracle.card.is_free:
        stops = {batch: set(tour.stops) for batch, tour in plan.items()}
        withdrawals, _ = withdraw(oracle.instance, stops)
        if all({at.place for at in withdrawals[batch]} == stops[batch] for batch in plan):
            break
        plan = tours_for(oracle, withdrawals)  # with fewer stops, the shares may differ again
    return plan


def withdraw(
    instance: Instance,
    in_reach: Mapping[Orders, Collection[Point]],
    taken: Mapping[Location, int] | None = None,
) -> tuple[Withdrawals, set[Orders]]:
    """Serve as much as can be from the points in each batch's reach. Also returns who goes short.

    `taken` is gone from the bins already.
    """
    withdrawals: Withdrawals = {batch: Counter() for batch in in_reach}
    wanted: dict[str, Counter[Orders]] = {}
    for batch in in_reach:
        for order in batch:
            for sku, quantity in instance.orders[order].lines:
                wanted.setdefault(sku, Counter())[batch] += quantity
    unserved = set()
    for sku, by_batch in wanted.items():
        locations = instance.locations_of[sku]
        if all(at.stock is None for at in locations):
            for batch, units in by_batch.items():
                if at := next((at for at in locations if at.place in in_reach[batch]), None):
                    withdrawals[batch][at] = units
                else:
                    unserved.add(batch)
            continue
        left = {
            at: by_batch.total() if at.stock is None else at.stock - (taken or {}).get(at, 0)
            for at in locations
        }
        points = [(at.place, at) for at in locations]
        bins = {
            batch: [at for point, at in points if point in in_reach[batch]] for batch in by_batch
        }
        if sku in spare_units(instance):  # first all that can come from the bins that are owed
            owed = {at for at in locations if origin_of(instance, at).is_owed}
            first = {batch: [at for at in some if at in owed] for batch, some in bins.items()}
            _make_room(by_batch, first, left, shares := _first_come(by_batch, first, left))
            _make_room(by_batch, bins, left, shares, _spare_left(instance, sku, taken or {}))
        else:
            shares = _first_come(by_batch, bins, left)
            if sum(share.total() for share in shares.values()) < by_batch.total():
                _make_room(by_batch, bins, left, shares)
        for batch, share in shares.items():
            withdrawals[batch].update(+share)
            if share.total() < by_batch[batch]:
                unserved.add(batch)
    return withdrawals, unserved


def _spare_left(instance: Instance, sku: str, taken: Mapping[Location, int]) -> int:
    others = (at for at in instance.locations_of[sku] if not origin_of(instance, at).is_owed)
    return spare_units(instance)[sku] - sum(taken.get(at, 0) for at in others)


def _first_come(
    wanted: Counter[Orders], bins: Mapping[Orders, Sequence[Location]], left: dict[Location, int]
) -> Withdrawals:
    """Fullest bins first, so that few lines are split."""
    shares: Withdrawals = {batch: Counter() for batch in wanted}
    for batch, lacking in wanted.items():
        for at in sorted(bins[batch], key=lambda at: -left[at]):
            shares[batch][at] = units = min(lacking, left[at])
            left[at] -= units
            lacking -= units
    return shares


def _make_room(
    wanted: Counter[Orders],
    bins: Mapping[Orders, Sequence[Location]],
    left: dict[Location, int],
    shares: Withdrawals,
    most: int = INFINITE,
) -> None:
    """Augment the shares by `most` or to a maximum flow: others move on to further bins.

    networkx would start from nothing, and take seconds of a large wave's time limit.
    """
    reachers: dict[Location, list[Orders]] = {}
    for batch, reached in bins.items():
        for at in reached:
            reachers.setdefault(at, []).append(batch)
    for batch, units in wanted.items():
        while (lacking := min(most, units - shares[batch].total())) and (
            chain := _chain_to_stock(batch, bins, reachers, left, shares)
        ):
            yielded = [shares[other][at] for (_, at), (other, _) in pairwise(chain)]
            moved = min(lacking, left[chain[-1][1]], *yielded)
            left[chain[-1][1]] -= moved
            most -= moved
            for taker, at in chain:
                shares[taker][at] += moved
            for (_, at), (other, _) in pairwise(chain):
                shares[other][at] -= moved


def _chain_to_stock(
    batch: Orders,
    bins: Mapping[Orders, Sequence[Location]],
    reachers: Mapping[Location, Sequence[Orders]],
    left: Mapping[Location, int],
    shares: Withdrawals,
) -> list[tuple[Orders, Location]]:
    """Each batch takes from a bin that the next one yields, and the last bin has stock left."""
    chains: dict[Orders, list[tuple[Orders, Location]]] = {batch: []}
    waiting, seen = [batch], set[Location]()
    for taker in waiting:
        for at in bins[taker]:
            if at not in seen:
                seen.add(at)
                chain = [*chains[taker], (taker, at)]
                if left[at]:
                    return chain
                holders = [one for one in reachers[at] if shares[one][at] and one not in chains]
                chains |= dict.fromkeys(holders, chain)
                waiting += holders
    return []


def _choose_in_turn(
    oracle: Oracle, in_reach: Mapping[Orders, set[Point]], turns: Sequence[Orders]
) -> Plan:
    instance, taken = oracle.instance, Counter[Location]()
    withdrawals: Withdrawals = {}
    for batch in turns:
        served, unserved = withdraw(instance, {batch: in_reach[batch]}, taken)
        if unserved:
            served, _ = withdraw(
                instance, {batch: _stops_for_the_rest(oracle, batch, taken, in_reach[batch])}, taken
            )
        withdrawals |= served
        taken.update(served[batch])
    return tours_for(oracle, withdrawals)


def _stops_for_the_rest(
    oracle: Oracle, batch: Orders, taken: Counter[Location], near: set[Point]
) -> set[Point]:
    """The stops of the batch's shortest tour on the stock that is left."""
    instance = oracle.instance
    orders = [instance.orders[order] for order in batch]
    locations = []
    for sku in demand_by_sku(instance, batch):
        spare = _spare_left(instance, sku, taken) if sku in spare_units(instance) else None
        bins = instance.locations_of[sku]
        for at in bins if spare is None else sorted(bins, key=lambda at: at.place not in near):
            stock = None if at.stock is None else at.stock - taken[at]
            if spare is not None and not origin_of(instance, at).is_owed:
                stock = min(spare, stock or 0)
                spare -= stock
            locations.append(at if stock is None else replace(at, stock=stock))
    rest = Oracle(Instance(instance.layout, locations, orders), oracle.deadline, oracle.policy)
    nodes = INFINITE if oracle.card.is_exact else _FEW_NODES
    return set(rest.search(range(len(batch)), nodes)[0].stops)


def tours_for(oracle: Oracle, withdrawals: Withdrawals) -> Plan:
    return {
        batch: oracle.tour_through(at.place for at in bins) for batch, bins in withdrawals.items()
    }


def _points_on(tour: Tour, oracle: Oracle, batch: Orders) -> set[Point]:
    """Where the tour could pick without getting longer."""
    instance = oracle.instance
    bins = (at for sku in demand_by_sku(instance, batch) for at in instance.locations_of[sku])
    return set(tour.stops) | oracle.engine.passed(tour, (at.place for at in bins))
