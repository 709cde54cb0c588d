"""Verify a plan against its instance, trusting nothing that the solver computed.

Paths are walked on the walkable graph. Lengths and weights are compared in whole ticks.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from bpc.checker.blocking import blocking_faults
from bpc.checker.deliveries import delivery_faults
from bpc.checker.policy_lengths import length_range
from bpc.checker.side_trips import side_trip_faults
from bpc.checker.timetable import tardiness_faults, timetable_faults
from bpc.checker.walkways import Spot, Step, shown_spot, walkways_of
from bpc.plans.plan_file import read_plan_and_gap
from bpc.plans.result import STATUSES, Batch, Pick, Result
from instances.arguments import require_instance
from instances.cart_limits import overloads
from instances.errors import shown
from instances.files import FilePath
from instances.model import Instance, Point, from_ticks, to_ticks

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
    # Only sound tours can be held against a clock.
    return list(_Checker(instance).faults(result, gap)) or list(_time_faults(instance, result))


def _time_faults(instance: Instance, result: Result) -> Iterator[str]:
    if result.shift is None:
        timed: list[object] = [
            result.tardiness,
            result.tardiness_bound,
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


class _Checker:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._orders = {order.id: order for order in instance.orders}
        self._bins = {(location.sku, location.bin): location for location in instance.locations}
        self._walkways = walkways_of(instance.layout)
        self._ticks = cache(to_ticks)  # few distinct coordinates, each met many times

    def faults(self, result: Result, gap: float | None) -> Iterator[str]:
        if not all(math.isfinite(value) for value in _numbers(result)):
            yield "a length, bound, coordinate or quantity is not a finite number"
        elif result.status == "infeasible":
            yield from self._infeasibility_faults(result)
        else:
            yield from self._cover_faults(result.batches)
            for place, batch in enumerate(result.batches, start=1):
                faults = [*self._load_faults(batch), *self._pick_faults(batch)]
                faults += self._path_faults(batch)
                if batch.side_trips and not faults:
                    faults += side_trip_faults(self._instance.layout, result.parking, batch)
                # Only sound picks and a sound length can be held against a rule.
                for fault in faults or self._policy_faults(batch, result.policy):
                    yield f"batch {place}: {fault}"
            yield from self._stock_faults(result.batches)
            yield from _claim_faults(result, gap)

    def _infeasibility_faults(self, result: Result) -> Iterator[str]:
        if result.batches or result.cost is not None:
            yield "the status is infeasible, but the plan has batches or a cost"
        # Every order fits on a cart of its own, so only a lack of stock rules out all plans.
        demand: Counter[str] = Counter()
        for order in self._instance.orders:
            demand.update(dict(order.lines))
        supply: dict[str, float] = defaultdict(float)
        for location in self._instance.locations:
            supply[location.sku] += math.inf if location.stock is None else location.stock
        if all(quantity <= supply[sku] for sku, quantity in demand.items()):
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
            picked[pick.order, pick.sku] += pick.quantity
            if pick.quantity < 1 or pick.quantity % 1:
                yield f"{_named(pick)} has the quantity {pick.quantity}, not a positive integer"
            location = self._bins.get((pick.sku, pick.bin))
            if location is None:
                yield f"SKU {shown(pick.sku)} is not stored in bin {shown(pick.bin)}"
            elif self._spot((pick.x, pick.y)) != self._spot((location.x, location.y)):
                yield f"{_named(pick)} is not where that bin is, at ({location.x}, {location.y})"
        wanted = {
            (order, line.sku): line.quantity
            for order in batch.orders
            if order in self._orders
            for line in self._orders[order].lines
        }
        for (order, sku), quantity in wanted.items():
            if (got := picked[order, sku]) != quantity:
                yield f"order {shown(order)} needs {quantity} of SKU {shown(sku)}, but gets {got}"
        for order, sku in picked:
            if (order, sku) not in wanted:
                yield f"SKU {shown(sku)} for order {shown(order)} is not a line of this batch"

    def _path_faults(self, batch: Batch) -> Iterator[str]:
        if not batch.path:
            yield "it has no path"
            return
        path = [self._spot(point) for point in batch.path]
        depot = self._spot(self._instance.layout.depot)
        ends = [self._spot(end) for end in self._instance.layout.end_depots]
        if path[0] != depot:
            yield f"the path starts at {shown_spot(path[0])}, not at the depot {shown_spot(depot)}"
        if path[-1] not in (depot, *ends):
            others = " or at an end depot" if ends else ""
            end = shown_spot(path[-1])
            yield f"the path ends at {end}, not at the depot {shown_spot(depot)}{others}"
        # The first step stands still, so that a pick at the depot needs no walk.
        steps = self._walkways.steps([path[0], *path])
        strays = [(a, b) for a, b in steps if not self._walkways.cover(a, b)]
        for a, b in strays:
            yield f"the path leaves the aisles between {shown_spot(a)} and {shown_spot(b)}"
        if strays:
            return  # such a path has no length or walking order to speak of
        walked = sum(self._walkways.length(a, b) for a, b in steps)
        if walked != to_ticks(batch.length):
            yield f"its length is given as {batch.length}, but its path is {from_ticks(walked)}"
        yield from self._sequence_faults(batch.picks, steps)

    def _policy_faults(self, batch: Batch, policy: str) -> Iterator[str]:
        picks = (self._spot((pick.x, pick.y)) for pick in batch.picks)
        least, most = length_range(policy, self._instance.layout, picks)
        if not least <= to_ticks(batch.length) <= most:
            due = f"{'' if least == most else 'at most '}{from_ticks(int(most))}"
            yield f"its length is {batch.length}, but the policy {policy} takes {due} for its picks"

    def _sequence_faults(self, picks: Sequence[Pick], steps: Sequence[Step]) -> Iterator[str]:
        """Make each pick at the first chance, which leaves the most path for the others."""
        index, here = 0, steps[0][0]
        for pick in picks:
            spot = self._spot((pick.x, pick.y))
            while not self._walkways.passes(here, spot, steps[index][1]):
                index += 1
                if index == len(steps):
                    passed = any(self._walkways.passes(a, spot, b) for a, b in steps)
                    fault = "out of walking order" if passed else "off the path"
                    yield f"{_named(pick)} is {fault}"
                    return  # with the thread lost, later picks cannot be judged
                here = steps[index][0]
            here = spot

    def _stock_faults(self, batches: Sequence[Batch]) -> Iterator[str]:
        taken: Counter[tuple[str, str]] = Counter()
        for batch in batches:
            for pick in batch.picks:
                taken[pick.sku, pick.bin] += pick.quantity
        for key, quantity in taken.items():
            location = self._bins.get(key)
            if location is not None and location.stock is not None and quantity > location.stock:
                yield (
                    f"bin {shown(location.bin)} holds {location.stock} of SKU "
                    f"{shown(location.sku)}, but the plan takes {quantity}"
                )

    def _spot(self, point: Point) -> Spot:
        return self._ticks(point[0]), self._ticks(point[1])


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


def _numbers(result: Result) -> Iterator[float]:
    yield from (value for value in (result.cost, result.bound) if value is not None)
    for batch in result.batches:
        yield batch.length
        for pick in batch.picks:
            yield from (pick.x, pick.y, pick.quantity)
        for point in batch.path:
            yield from point
        for trip in batch.side_trips:
            yield from (*trip.cart, trip.length)


def _named(pick: Pick) -> str:
    return f"the pick of SKU {shown(pick.sku)} from bin {shown(pick.bin)} at ({pick.x}, {pick.y})"
