"""Verify a plan against its instance, trusting nothing that the solver computed.

Paths are walked step by step. Lengths and weights are compared in whole ticks.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from bpc.checker.aisles import aisles_of
from bpc.checker.blocking import blocking_faults
from bpc.checker.boxes import box_faults, with_boxes_as_orders
from bpc.checker.deliveries import delivery_faults
from bpc.checker.nodes import TableWalker, WalkwayWalker
from bpc.checker.obstacles import ObstacleWalker
from bpc.checker.pairs import pair_faults
from bpc.checker.policy_lengths import length_range
from bpc.checker.side_trips import side_trip_faults
from bpc.checker.stock import divisible_skus, has_enough, stock_faults
from bpc.checker.timetable import tardiness_faults, timetable_faults, work_faults
from bpc.checker.walker import Walker, named, same_point, spot_of
from bpc.plans.plan_file import read_plan_and_gap
from bpc.plans.result import STATUSES, Batch, Pick, Result, place_of
from instances.arguments import require_instance
from instances.cart_limits import overloads
from instances.errors import shown
from instances.files import FilePath
from instances.floors.distance_table import DistanceTable
from instances.floors.forms import Floor, features_of, is_plain
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.location import Location, shown_place
from instances.model import Instance, from_ticks, to_ticks

GAP_TOLERANCE = 1e-6


class CheckError(Exception):
    """A plan is not valid for its instance. `faults` has one sentence for each fault found."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        heading = f"the plan has {len(self.faults)} fault{'' if len(self.faults) == 1 else 's'}:"
        return "\n- ".join((heading, *self.faults))


def check(instance: Instance, plan: Result | FilePath) -> None:
    """Raise `CheckError` unless `plan`, a result or a plan file, is valid for `instance`.

    The bound is checked for consistency only: proving it takes a solver.
    """
    require_instance(instance)
    result, gap = (plan, plan.gap) if isinstance(plan, Result) else read_plan_and_gap(plan)
    if faults := find_faults(instance, result, gap):
        raise CheckError(faults)


def find_faults(instance: Instance, result: Result, gap: float | None) -> list[str]:
    """One sentence for each fault. `gap` is the gap that the plan states, if any."""
    if instance.boxes and result.status != "infeasible":
        if faults := packing_faults(instance, result):
            return faults
        instance = with_boxes_as_orders(instance, instance.boxes, result)
    # Only sound tours can be held against a clock.
    return list(_Checker(instance).faults(result, gap)) or list(_time_faults(instance, result))


def packing_faults(instance: Instance, result: Result) -> list[str]:
    """Those of what lies in the boxes, whatever their carts and tours."""
    return box_faults(instance, instance.boxes, result) if instance.boxes else []


def rule_faults(result: Result) -> list[str]:
    """Those of which orders share a batch, whatever the tours."""
    return list(pair_faults(result))


def _time_faults(instance: Instance, result: Result) -> Iterator[str]:
    if result.shift is None:
        timed: list[object] = [
            result.tardiness,
            result.tardiness_bound,
            result.work_time,
            result.work_time_bound,
            result.blocking,
            result.fleet,
        ]
        for batch in result.batches:
            timed += batch.picker, batch.start, batch.end, *batch.waits
        if result.deliveries or any(part is not None for part in timed):
            yield "the plan has times, but no shift to hold them against"
    elif faults := (
        list(timetable_faults(result, result.shift))
        or list(blocking_faults(instance.layout, result, result.shift))
    ):
        yield from faults
    elif result.batches:
        finished = {order: batch.end or 0 for batch in result.batches for order in batch.orders}
        if result.fleet or result.deliveries:
            yield from delivery_faults(instance, result, finished)
        else:
            yield from tardiness_faults(instance, result, finished)
        yield from work_faults(result)


class _Checker:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._orders = {order.id: order for order in instance.orders}
        self._bins = {(location.sku, location.bin): location for location in instance.locations}
        self._walker = _walker_of(instance.layout)

    @cached_property
    def _divisible(self) -> set[str]:
        return divisible_skus(self._instance)

    def faults(self, result: Result, gap: float | None) -> Iterator[str]:
        if not all(math.isfinite(value) for value in _numbers(result)):
            yield "a length, bound, coordinate or quantity is not a finite number"
        elif result.status == "infeasible":
            yield from self._infeasibility_faults(result)
        else:
            yield from self._cover_faults(result.batches)
            for place, batch in enumerate(result.batches, start=1):
                for fault in self._tour_faults(batch, result):
                    yield f"batch {place}: {fault}"
            yield from pair_faults(result)
            yield from stock_faults(self._instance, result.batches)
            yield from _claim_faults(result, gap)

    def _infeasibility_faults(self, result: Result) -> Iterator[str]:
        if result.batches or result.cost is not None:
            yield "the status is infeasible, but the plan has batches or a cost"
        # Every order fits on a cart of its own, so only a lack of stock rules out all plans.
        if has_enough(self._instance):
            yield "the status is infeasible, but the stock covers all orders"

    def _cover_faults(self, batches: Sequence[Batch]) -> Iterator[str]:
        places = defaultdict(list)
        for place, batch in enumerate(batches, start=1):
            for order in batch.orders:
                places[order].append(str(place))
        for order in self._orders:
            if not places[order]:
                yield f"order {shown(order)} is in no batch"
            elif len(places[order]) > 1:
                listed = ", ".join(places[order])
                yield f"order {shown(order)} is listed more than once (batches {listed})"

    def _load_faults(self, batch: Batch) -> Iterator[str]:
        if not batch.orders:
            yield "it has no orders"
        orders = []
        for order in dict.fromkeys(batch.orders):
            if order in self._orders:
                orders.append(self._orders[order])
            else:
                yield f"the instance has no order {shown(order)}"
        yield from (f"it {fault}" for fault in overloads(self._instance.limits, orders))

    def _pick_faults(self, batch: Batch) -> Iterator[str]:
        picked: Counter[tuple[str, str]] = Counter()
        for pick in batch.picks:
            picked[pick.order, pick.sku] += to_ticks(pick.quantity)
            if pick.quantity <= 0 or (pick.quantity % 1 and pick.sku not in self._divisible):
                yield f"{named(pick)} has the quantity {pick.quantity}, not a positive integer"
            location = self._bins.get((pick.sku, pick.bin))
            if location is None:
                yield f"SKU {shown(pick.sku)} is not stored in bin {shown(pick.bin)}"
            elif pick.node != location.node or not same_point(
                (pick.x, pick.y), (location.x, location.y)
            ):
                yield f"{named(pick)} is not where that bin is, at {_shown_bin(location)}"
        wanted = {
            (order, line.sku): line.quantity
            for order in batch.orders
            if order in self._orders
            for line in self._orders[order].lines
        }
        for (order, sku), quantity in wanted.items():
            if (got := from_ticks(picked[order, sku])) != quantity:
                yield f"order {shown(order)} needs {quantity} of SKU {shown(sku)}, but gets {got}"
        for order, sku in picked:
            if (order, sku) not in wanted:
                yield f"SKU {shown(sku)} for order {shown(order)} is not a line of this batch"

    def _tour_faults(self, batch: Batch, result: Result) -> Iterable[str]:
        faults = [*self._load_faults(batch), *self._pick_faults(batch)]
        faults += self._walker.faults(batch)
        layout = self._instance.layout
        if batch.side_trips and not faults:
            if not is_plain(layout):
                return [f"it has side trips, but parking does not cover {features_of(layout)}"]
            faults += side_trip_faults(layout, result.parking, batch)
        # Only sound picks and a sound length can be held against a rule.
        return faults or self._policy_faults(batch, result.policy)

    def _policy_faults(self, batch: Batch, policy: str) -> Iterator[str]:
        if policy == "sequence":
            yield from self._sequence_faults(batch.picks)
        elif is_plain(layout := self._instance.layout):
            picks = (spot_of(place_of(pick)) for pick in batch.picks)
            least, most = length_range(policy, layout, picks)
            if not least <= to_ticks(batch.length) <= most:
                due = f"{'' if least == most else 'at most '}{from_ticks(int(most))}"
                yield (
                    f"its length is {batch.length}, "
                    f"but the policy {policy} takes {due} for its picks"
                )

    def _sequence_faults(self, picks: Sequence[Pick]) -> Iterator[str]:
        """Bins without a number come last."""
        numbers = (self._bins[pick.sku, pick.bin].sequence for pick in picks)
        for pick, (before, own) in zip(picks[1:], pairwise(numbers), strict=True):
            if own is not None and (before is None or own < before):
                earlier = "a bin without one" if before is None else before
                yield f"{named(pick)} has the sequence number {own}, but comes after {earlier}"
                return


@lru_cache(maxsize=2)
def _walker_of(floor: Floor) -> Walker[Any]:
    if isinstance(floor, Walkways):
        return WalkwayWalker(floor)
    if isinstance(floor, DistanceTable):
        return TableWalker(floor)
    return ObstacleWalker(floor) if isinstance(floor, OpenFloor) else aisles_of(floor)


def _claim_faults(result: Result, gap: float | None) -> Iterator[str]:
    """Whether cost, bound, gap and status agree with the batches and with each other."""
    cost, bound = result.cost, result.bound
    if result.status not in STATUSES:
        yield f"the status {shown(result.status)} is none of {', '.join(STATUSES)}"
    if cost is None:
        yield f"the status is {result.status}, but there is no cost"
        return
    total = sum(to_ticks(batch.length) for batch in result.batches)
    counted = ""
    if result.parking:
        alone = sum(to_ticks(trip.length) for batch in result.batches for trip in batch.side_trips)
        one, pace = to_ticks(1), result.parking.pace
        total += (alone * to_ticks(pace) + one // 2) // one - alone
        counted = f" when side trips of {from_ticks(alone)} count {pace} times"
    if result.tour_cost:
        total += len(result.batches) * to_ticks(result.tour_cost)
        counted += f" with a tour cost of {result.tour_cost}"
    if result.tour_cost < 0:
        yield f"the tour cost {result.tour_cost} is negative"
    if to_ticks(cost) != total:
        yield f"the cost is given as {cost}, but the batches add up to {from_ticks(total)}{counted}"
    if bound is not None and to_ticks(bound) > to_ticks(cost):
        yield f"the bound {bound} is above the cost {cost}"
    elif result.status == "optimal" and (bound is None or to_ticks(bound) != to_ticks(cost)):
        proof = "there is no bound" if bound is None else f"the bound is only {bound}"
        yield f"the status is optimal at a cost of {cost}, but {proof}"
    if gap is not None and result.gap is None:
        yield f"the gap is given as {gap}, but there is no bound"
    elif gap is not None and result.gap is not None and abs(gap - result.gap) > GAP_TOLERANCE:
        yield f"the gap is given as {gap}, but (cost - bound) / cost is {result.gap:.6f}"


def _shown_bin(location: Location) -> str:
    point = "" if None in (location.node, location.x) else f" ({location.x}, {location.y})"
    return shown_place(location.place) + point


def _numbers(result: Result) -> Iterator[float]:
    yield from (value for value in (result.cost, result.bound) if value is not None)
    yield result.tour_cost
    for batch in result.batches:
        yield batch.length
        for pick in batch.picks:
            yield from (pick.x or 0, pick.y or 0, pick.quantity)
        for point in batch.path:
            yield from point
        for trip in batch.side_trips:
            yield from (*trip.cart, trip.length)
