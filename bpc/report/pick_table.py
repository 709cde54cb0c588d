"""The pick lists as one table, for the CSV file and the workbook."""

from collections.abc import Iterator, Sequence
from itertools import chain

from bpc.plans.result import Result
from bpc.report.clock import Clock
from bpc.report.pick_lists import ROLES, PickList
from bpc.report.places import floor_of, has_floors, nodes_of
from bpc.report.spreadsheet import Rows
from instances.floors.forms import Floor
from instances.model import Instance

_Cell = str | float | None


def pick_table(
    instance: Instance, result: Result, lists: Sequence[PickList]
) -> tuple[list[str], Rows]:
    """The plan's own columns, and then those of the paperwork that have content."""
    header = ["batch", "stop", "bin", "x", "y", "sku", "quantity", "order", "box"]
    if result.parking:
        header += "side_trip", "cart_x", "cart_y"
    if result.shift:
        header += "picker", "start", "end"
    if nodes_of(instance.layout):
        header.append("node")
    if has_floors(instance.layout):
        header.append("floor")
    rows = list(_rows(instance.layout, result, lists))
    for name, cells in _further_columns(Clock.of(instance, result), lists):
        if any(cells):
            # Exports call a lot "Batch", and readers of this table must not take it for the cart.
            while name.strip().casefold() in map(str.casefold, header):
                name = f"carried {name}"
            header.append(name)
            for row, cell in zip(rows, cells, strict=True):
                row.append(cell)
    return header, rows


def _rows(layout: Floor, result: Result, lists: Sequence[PickList]) -> Iterator[list[_Cell]]:
    for number, batch, _, lines in lists:
        for stop, pick, box, trip, quantity, _, _ in lines:
            row: list[_Cell] = [number, stop, pick.bin, pick.x, pick.y, pick.sku]
            row += quantity, pick.order, box
            if result.parking:
                row += (trip, *batch.side_trips[trip - 1].cart) if trip else (None, None, None)
            if result.shift:
                row += batch.picker, round(batch.start or 0, 2), round(batch.end or 0, 2)
            if pick.node is not None:
                row.append(pick.node)
                if floor := floor_of(layout, pick.node):
                    row.append(floor)
            yield row


def _further_columns(clock: Clock, lists: Sequence[PickList]) -> Iterator[tuple[str, list[_Cell]]]:
    lines = [line for each in lists for line in each.lines]
    names = dict.fromkeys(chain.from_iterable(line.fields for line in lines))
    for name in ROLES:
        if name in names:
            yield name, [line.fields.get(name) for line in lines]
    yield "input_row", [line.input_row for line in lines]
    yield "group", [each.group or None for each in lists for _ in each.lines]
    if clock.start is not None and all(each.batch.start is not None for each in lists):
        spans = [(clock(each.batch.start or 0), clock(each.batch.end or 0)) for each in lists]
        cells = [span for span, each in zip(spans, lists, strict=True) for _ in each.lines]
        yield "start_time", [start for start, _ in cells]
        yield "end_time", [end for _, end in cells]
    for name in names:
        if name not in ROLES:
            yield name, [line.fields.get(name) for line in lines]
