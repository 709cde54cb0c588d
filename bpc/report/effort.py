"""What a plan takes in distance and hours, and what it saves."""

from typing import NamedTuple

from bpc.plans.result import Result
from instances.model import Instance, from_ticks, to_ticks


class Saving(NamedTuple):
    """Against another plan. It is negative where that one is better."""

    other_distance: float
    distance: float
    share: float
    hours: float | None


def distance_of(result: Result) -> float:
    return from_ticks(sum(to_ticks(batch.length) for batch in result.batches))


def hours_of(instance: Instance, result: Result) -> float | None:
    """Of all pickers together. None without a speed; other times that are not given count as 0."""
    if result.shift:
        return sum((batch.end or 0) - (batch.start or 0) for batch in result.batches) / 60
    if not (paperwork := instance.paperwork) or not paperwork.speed:
        return None
    setting_up = len(result.batches) * (paperwork.setup_time or 0)
    picking = sum(order.items for order in instance.orders) * (paperwork.item_time or 0)
    # The cost is the length, with side trips counted at their own pace.
    walked = (result.cost or 0) - result.tour_cost * len(result.batches)
    return (setting_up + picking + walked / paperwork.speed) / 60


def saving_of(instance: Instance, result: Result, other: Result | None) -> Saving | None:
    if other is None or not result.batches or not (before := distance_of(other)):
        return None
    saved = from_ticks(to_ticks(before) - to_ticks(distance_of(result)))
    own, others = hours_of(instance, result), hours_of(instance, other)
    # Hours from a shift and hours from the paperwork may rest on different speeds.
    if own is None or others is None or result.shift != other.shift:
        return Saving(before, saved, saved / before, None)
    return Saving(before, saved, saved / before, others - own)
