"""The turn in which stock leaves, from a column of dates, numbers or text."""

import re
from collections.abc import Mapping
from typing import Any

from instances.errors import shown
from instances.tables.dates import day_readings, likeliest_orders
from instances.tables.numbers import Numbers, is_number
from instances.tables.table import BadCellError, Table

_MONTH = re.compile(r"(0?[1-9]|1[0-2])[./-](20\d\d)|(20\d\d)[/-](0?[1-9]|1[0-2])")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?\S*\s*([ap]m)?", re.IGNORECASE)


def read_turns(
    table: Table, index: int, decimal: str | None, date_order: str | None
) -> list[int | None]:
    """By row, counted from 1. A row with an empty cell has none."""
    cells = table.cells(index)
    texts = set(cells) - {""}
    days = {text: readings for text in texts if (readings := _days(text))}
    numeric = set(filter(is_number, texts))
    keys: Mapping[str, Any]
    if days.keys() - numeric or (texts and all(map(_MONTH.fullmatch, texts))):
        keys = _moments(table, index, days, date_order)
    elif 2 * len(numeric) > len(texts):
        amounts = Numbers(table.with_role("age", index), decimal).amounts("age", may_be_empty=True)
        keys = {cell: key for cell, key in zip(cells, amounts, strict=True) if key is not None}
    else:
        keys = {text: _natural(text) for text in texts}
    turns = _ranks(keys)
    return list(map(turns.get, cells))


def _days(text: str) -> Mapping[str, Any]:
    if month := _MONTH.fullmatch(text):
        text = f"{month[2] or month[3]}-{month[1] or month[4]}-01"
    elif re.match(r"[^\W\d]+-?\d", text) and not re.match(r"[^\W\d]{3,}-", text):
        return {}  # a lot such as L24-03-01
    try:
        return day_readings(text)
    except BadCellError:
        return {}


def _moments(
    table: Table, index: int, days: Mapping[str, Mapping[str, Any]], date_order: str | None
) -> Mapping[str, Any]:
    orders, heading = likeliest_orders(days.values(), date_order), shown(table.headings[index])
    readings = [
        {text: (day[order], _clock(text)) for text, day in days.items() if order in day}
        for order in orders
    ]
    if any(_ranks(other) != _ranks(readings[0]) for other in readings[1:]):
        choices = " or ".join(f'date_order = "{order}"' for order in orders)
        raise table.source.error(
            f"the dates in {heading} leave open which is the day and which the month. "
            f"State it in the layout file: {choices}.",
            table.header_line,
        )
    for cell, line in zip(table.cells(index), table.lines, strict=True):
        if cell and cell not in readings[0]:
            message = (
                f"{shown(cell)} in {heading} is not a date like the others. "
                "Write it alike, or leave it empty for stock that goes last."
            )
            table.faults.add(table.source, line, "age", message)
    return readings[0]


def _clock(text: str) -> tuple[int, ...]:
    if not (clock := _CLOCK.search(text)):
        return 0, 0, 0
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    return hour, int(clock[2]), int(clock[3] or 0)


def _natural(text: str) -> tuple[object, ...]:
    """L2 goes before L10."""
    parts = re.split(r"([0-9]{1,30})", text.casefold())
    return tuple(int(part) if at % 2 else part for at, part in enumerate(parts))


def _ranks(keys: Mapping[str, Any]) -> dict[str, int]:
    rank_of = {key: rank for rank, key in enumerate(sorted(set(keys.values())), 1)}
    return {text: rank_of[key] for text, key in keys.items()}
