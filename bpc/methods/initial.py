"""Starts a solve from the user's own plan."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from bpc.checker.check import find_faults, rule_faults
from bpc.methods.given_file import read_given
from bpc.plans.result import Batch, Result
from bpc.running.run import Task
from bpc.running.standing import Standing
from instances.cart_limits import overloads
from instances.counting import origin_of
from instances.errors import InputError, shown
from instances.files import FilePath
from instances.model import Instance, Place
from instances.pairs import Pairing
from pricing.oracle import Oracle
from pricing.routing.tour import Tour

InitialPlan = Result | FilePath | Iterable[Iterable[str]]


@dataclass(frozen=True)
class GivenPlan:
    batches: list[tuple[int, ...]]
    walked: Sequence[Batch] | None
    """The plan's own picks and paths, if they are valid for the instance."""
    fault: str | None = None
    """Why they are not."""

    def folded(self, instance: Instance, pairing: Pairing) -> "GivenPlan":
        """For the wave in which the orders that go together are one."""
        if not pairing.parts:
            return self
        ids = [tuple(instance.orders[order].id for order in batch) for batch in self.batches]
        plan = Result("feasible", "", 0, None, 0, tuple(Batch(one, 0, (), ()) for one in ids))
        for fault in rule_faults(replace(plan, apart=pairing.apart, together=pairing.together)):
            raise InputError(f"in the initial plan, {fault}. Correct it, or drop that rule.")
        number = {first: index for index, first in enumerate(pairing.parts)}
        batches = [tuple(number[order] for order in one if order in number) for one in ids]
        return replace(self, batches=batches)

    def before(self, task: Task) -> Task:
        def started(oracle: Oracle, standing: Standing) -> None:
            # Its own bins come first: finding as good ones may take more time than there is.
            if self.walked is not None:
                counted = oracle.instance
                places = {origin_of(counted, at)[:2]: at.place for at in counted.locations}
                tours = (_tour_of(batch, oracle, places) for batch in self.walked)
                standing.offer_plan(dict(zip(self.batches, tours, strict=True)))
            standing.offer(self.batches)
            task.method(oracle, standing)

        return replace(task, method=started)


def _tour_of(batch: Batch, oracle: Oracle, place_of_bin: Mapping[tuple[str, str], Place]) -> Tour:
    """Where the oracle's tour is not exact, the given path may be shorter."""
    places = (place_of_bin[pick.sku, pick.bin] for pick in batch.picks)
    sites, stops = oracle.sites, tuple(dict.fromkeys(places))
    tour, units = oracle.quick.tour_through(stops), sites.to_units(batch.length)
    is_shorter = units < tour.units and sites.to_length(units) == batch.length
    if oracle.card.is_free and is_shorter:
        return Tour(units, batch.path, stops, batch.nodes)
    return tour


def read_start(instance: Instance, initial: InitialPlan) -> GivenPlan:
    if isinstance(initial, str | os.PathLike):
        try:
            return read_start(instance, read_given(instance, initial))
        except InputError as error:
            raise error if error.file else InputError(error.message, initial) from None
    if not isinstance(initial, Result):
        return GivenPlan(_batches(instance, _lists(initial)), None)
    batches = _batches(instance, [batch.orders for batch in initial.batches])
    tours = replace(initial, status="feasible", bound=None, tardiness=None, tardiness_bound=None)
    if faults := find_faults(instance, tours, None):
        return GivenPlan(batches, None, faults[0])
    return GivenPlan(batches, initial.batches)


def _lists(initial: object) -> list[list[str]]:
    if isinstance(initial, Iterable):
        batches = list(initial)
        if all(isinstance(batch, Iterable) and not isinstance(batch, str) for batch in batches):
            return [list(batch) for batch in batches]
    raise InputError(
        f"the initial plan is {shown(initial)}. "
        "Give a Result, a plan file, a table of order and batch, or lists of order ids."
    )


def _batches(instance: Instance, batches: Sequence[Sequence[str]]) -> list[tuple[int, ...]]:
    index_of = {order.id: index for index, order in enumerate(instance.orders)}
    for place, batch in enumerate(batches, start=1):
        for order in batch:
            if not isinstance(order, str) or order not in index_of:
                raise InputError(
                    f"batch {place} of the initial plan holds the unknown order {shown(order)}. "
                    "Give a plan for this instance, with its ids as strings."
                )
        orders = (instance.orders[index_of[order]] for order in set(batch))
        for fault in overloads(instance.limits, orders):
            raise InputError(
                f"batch {place} of the initial plan {fault}. Split it, or raise the limit."
            )
    listed = Counter(order for batch in batches for order in batch)
    for order in index_of:
        if listed[order] != 1:
            raise InputError(
                f"the initial plan lists order {shown(order)} {listed[order]} times. "
                "Put each order into exactly one batch."
            )
    return [tuple(sorted(index_of[order] for order in batch)) for batch in batches if batch]
