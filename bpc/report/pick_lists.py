"""What each picker does, line by line."""

from collections.abc import Iterator
from itertools import count, groupby
from typing import NamedTuple

from bpc.plans.result import Batch, Pick, Result, place_of
from bpc.report.places import floor_of, has_floors, nodes_of
from bpc.report.spreadsheet import Rows
from bpc.report.timetable import in_working_order
from instances.floors.forms import Floor
from instances.location import Place
from instances.model import Instance


class PickLine(NamedTuple):
    """A pick with its stop, its order's box on the cart and its side trip, all counted from 1."""

    stop: int
    pick: Pick
    box: int
    side_trip: int | None


def stops_of(batch: Batch) -> Iterator[tuple[Place, Iterator[Pick]]]:
    """Where the picker halts, in walking order. Successive picks at one place share a stop."""
    return groupby(batch.picks, place_of)


def pick_lines(batch: Batch) -> Iterator[PickLine]:
    boxes = {order: box for box, order in enumerate(batch.orders, start=1)}
    trips = {
        index: number for number, trip in enumerate(batch.side_trips, 1) for index in trip.picks
    }
    indices = count()
    for stop, (_, picks) in enumerate(stops_of(batch), start=1):
        for pick in picks:
            yield PickLine(stop, pick, boxes[pick.order], trips.get(next(indices)))


def pick_table(instance: Instance, result: Result) -> tuple[list[str], Rows]:
    layout = instance.layout
    header = ["batch", "stop", "bin", "x", "y", "sku", "quantity", "order", "box"]
    if result.parking:
        header += "side_trip", "cart_x", "cart_y"
    if result.shift:
        header += "picker", "start", "end"
    if nodes_of(layout):
        header.append("node")
    if has_floors(layout):
        header.append("floor")
    return header, list(_rows(layout, result))


def _rows(layout: Floor, result: Result) -> Iterator[list[str | float | None]]:
    for number, batch in in_working_order(result):
        for stop, pick, box, trip in pick_lines(batch):
            row: list[str | float | None] = [number, stop, pick.bin, pick.x, pick.y, pick.sku]
            row += pick.quantity, pick.order, box
            if result.parking:
                row += (trip, *batch.side_trips[trip - 1].cart) if trip else (None, None, None)
            if result.shift:
                row += batch.picker, round(batch.start or 0, 2), round(batch.end or 0, 2)
            if pick.node is not None:
                row += filter(None, (pick.node, floor_of(layout, pick.node)))
            yield row
