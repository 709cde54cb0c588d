"""What a warehouse's tables say beyond the problem. Pick lists and reports give it back."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

Fields = tuple[tuple[str, str], ...]
"""Pairs of a role or a carried column's heading, and its text."""


class Row(NamedTuple):
    """Of the table of orders. The rows of one order and SKU add up to its line."""

    order: str
    sku: str
    quantity: float
    line: int
    fields: Fields = ()
    kept_bin: str = ""


class Lot(NamedTuple):
    """A row of the table of locations. Those of one bin come in the order in which they leave."""

    sku: str
    bin: str
    stock: float | None
    fields: Fields = ()


class LeftOut(NamedTuple):
    """A row that is not picked, or only in part."""

    file: str
    line: int
    order: str
    sku: str
    quantity: str
    reason: str


class Fault(NamedTuple):
    message: str
    file: str | None
    line: int | None


@dataclass(frozen=True)
class Paperwork:
    rows: tuple[Row, ...] = ()
    lots: tuple[Lot, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    aisle_names: tuple[str, ...] = ()
    date: datetime.date | None = None
    shift_start: datetime.datetime | datetime.time | None = None
    unit: str = ""
    """Of length."""
    # As for a `Shift`, to tell the hours of a plan that has none.
    speed: float | None = None
    setup_time: float | None = None
    item_time: float | None = None
    due_fault: Fault | None = None
    """Why the due dates could not be read."""
