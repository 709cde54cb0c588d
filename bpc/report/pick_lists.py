"""What each picker does, line by line."""

from collections.abc import Iterator, Mapping
from itertools import count, groupby
from typing import NamedTuple

from bpc.plans.result import Batch, Pick, Result, place_of
from bpc.report.shares import Share, shares_of
from bpc.report.timetable import in_working_order
from instances.location import Place
from instances.model import Instance

ROLES = ("description", "unit", "ordered", "lot", "line")
"""The fields that are not a carried column."""


class PickLine(NamedTuple):
    """What one row ordered of one lot. Its stop, box on the cart and side trip count from 1."""

    stop: int
    pick: Pick
    box: int
    side_trip: int | None
    quantity: float
    input_row: int | None
    fields: Mapping[str, str]


class PickList(NamedTuple):
    number: int
    batch: Batch
    group: str
    lines: list[PickLine]


def stops_of(batch: Batch) -> Iterator[tuple[Place, Iterator[Pick]]]:
    """Where the picker halts, in walking order. Successive picks at one place share a stop."""
    return groupby(batch.picks, place_of)


def stop_numbers(batch: Batch) -> list[int]:
    """For each pick."""
    return [stop for stop, (_, picks) in enumerate(stops_of(batch), start=1) for _ in picks]


def pick_lists_of(instance: Instance, result: Result) -> list[PickList]:
    """Picker by picker."""
    batches = in_working_order(result)
    in_time = sorted(batches, key=lambda each: (each[1].start or 0, each[0]))
    picks = [pick for _, batch in in_time for pick in batch.picks]
    in_turn = {(at.sku, at.bin) for at in instance.locations if at.lots}
    shares = iter(shares_of(instance.paperwork, picks, in_turn))
    lines = {number: list(_lines(batch, shares)) for number, batch in in_time}
    groups = {order.id: order.group for order in instance.orders}
    return [
        PickList(number, batch, _group(batch, groups), lines[number]) for number, batch in batches
    ]


def _group(batch: Batch, groups: Mapping[str, str]) -> str:
    """A single tour heeds no groups, so it may have several."""
    return ", ".join(filter(None, dict.fromkeys(map(groups.get, batch.orders))))


def _lines(batch: Batch, shares: Iterator[list[Share]]) -> Iterator[PickLine]:
    boxes = {order: box for box, order in enumerate(batch.orders, start=1)}
    trips = {
        index: number for number, trip in enumerate(batch.side_trips, 1) for index in trip.picks
    }
    for index, stop, pick in zip(count(), stop_numbers(batch), batch.picks):
        box, trip = boxes[pick.order], trips.get(index)
        for share in next(shares):
            input_row = share.row.line if share.row else None
            yield PickLine(stop, pick, box, trip, share.quantity, input_row, _fields(share))


def _fields(share: Share) -> dict[str, str]:
    """Those of the row and of the lot. Where they disagree, the picker must see both."""
    fields = {name: text for name, text in share.row.fields if text} if share.row else {}
    for name, text in share.lot:
        if text and fields.setdefault(name, text) != text:
            if name == "lot":
                fields["ordered lot"], fields["lot"] = fields["lot"], text
            elif name not in ROLES:
                fields[f"{name} of the stock"] = text
    return fields
