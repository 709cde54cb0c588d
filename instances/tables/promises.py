"""When and where the orders are to be delivered.

Batching needs neither, so a column that cannot be read is left out with a warning. A schedule
would then be on time by mistake, so the fault is kept for it.
"""

import datetime
from collections.abc import Callable, Sequence
from copy import copy
from typing import TypeVar

from instances.errors import InputError, shown
from instances.layout import Point
from instances.paperwork import Fault
from instances.tables.due_dates import read_due_dates
from instances.tables.faults import Faults
from instances.tables.layout_file import LayoutFile
from instances.tables.numbers import Numbers
from instances.tables.table import Table
from instances.values import MAX_COORDINATE

_Value = TypeVar("_Value")


class Promises:
    """By order. Of several due dates on its lines, the earliest holds."""

    def __init__(
        self, table: Table, export: Table, site: LayoutFile, day: datetime.date | None
    ) -> None:
        self._export, self._site, self._day = export, site, day
        self.due, self.due_fault = _if_sound(table, ["due"], "due dates", self._due_dates)
        axes = "customer_x", "customer_y"
        self.customers, _ = _if_sound(table, axes, "customers", self._points)

    def _due_dates(self, table: Table) -> dict[str, float]:
        numbers, start = Numbers(table, self._site.decimal), self._site.shift_start
        date_order = self._site.date_order
        minutes = read_due_dates(table, numbers, start, self._day, date_order, self._export)
        due: dict[str, float] = {}
        for order, minute, line in zip(table.texts("order"), minutes, table.lines, strict=True):
            if minute is not None and abs(minute) > MAX_COORDINATE:
                message = "the due date is many years from the shift. Correct it."
                table.faults.add(table.source, line, "due", message)
            elif minute is not None:
                due[order] = min(minute, due.get(order, minute))
        return due

    def _points(self, table: Table) -> dict[str, Point]:
        numbers = Numbers(table, self._site.decimal)
        xs, ys = (numbers.coordinates(f"customer_{axis}", may_be_empty=True) for axis in "xy")
        points: dict[str, Point] = {}
        for order, x, y, line in zip(table.texts("order"), xs, ys, table.lines, strict=True):
            if x is not None and y is not None and points.setdefault(order, (x, y)) != (x, y):
                message = f"order {shown(order)} has a second customer. Give one for each order."
                table.faults.add(table.source, line, "customer", message)
        return points


def _if_sound(
    table: Table, roles: Sequence[str], what: str, read: Callable[[Table], dict[str, _Value]]
) -> tuple[dict[str, _Value], Fault | None]:
    if not any(role in table.roles for role in roles):
        return {}, None
    apart = copy(table)
    apart.faults = Faults()
    try:
        values = read(apart)
        apart.faults.raise_any()
    except InputError as error:
        table.source.warn(f"the {what} are left out: {error.message}", error.line)
        return {}, Fault(error.message, error.file, error.line)
    return values, None
