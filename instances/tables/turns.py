"""The turn in which stock leaves, from a column of dates, numbers or text."""

import datetime
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from instances.errors import shown
from instances.tables.dates import day_readings, likeliest_orders
from instances.tables.numbers import Numbers, is_number
from instances.tables.short_dates import short_readings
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
    is_dated = bool(days.keys() - numeric)
    readings = {} if is_dated and days.keys() == texts else short_readings(texts, date_order)
    whole = {form: each for form, each in readings.items() if len(each) == len(texts)}
    if (is_dated and not whole) or (texts and all(map(_MONTH.fullmatch, texts))):
        keys = _moments(table, index, days, date_order)
    else:
        form = next(iter(whole), "")
        if form and _agree(whole.values(), whole[form]) and not _may_be_counts(texts):
            keys = whole[form]
            how = "" if date_order or _is_sure(form, keys) else f"as dates in the form {form}"
        elif 2 * len(numeric) > len(texts):
            numbers = Numbers(table.with_role("age", index), decimal)
            amounts = numbers.amounts("age", may_be_empty=True)
            keys = {cell: key for cell, key in zip(cells, amounts, strict=True) if key is not None}
            how = "" if _agree(readings.values(), keys) else "as numbers, though they may be dates"
        else:
            keys, how = {text: _natural(text) for text in texts}, "as text"
        if how and len(keys) > 1:
            first, *_, last = sorted(sorted(keys), key=keys.__getitem__)
            table.source.warn(
                f"the values in {shown(table.headings[index])} are sorted {how}: {shown(first)} "
                f"leaves first and {shown(last)} last. If that is wrong, give dates as 2027-03-31.",
                table.header_line,
            )
    turns = _ranks(keys)
    return list(map(turns.get, cells))


def _agree(readings: Iterable[Mapping[str, Any]], keys: Mapping[str, Any]) -> bool:
    """Whether each reading sorts its texts as the keys do."""
    return all(
        _ranks(each) == _ranks({text: keys[text] for text in each if text in keys})
        for each in readings
    )


def _may_be_counts(texts: Collection[str]) -> bool:
    """As 1127 and 11.27 may, unless another has a leading zero. Five digits may count days."""
    return all(re.fullmatch(r"[1-9]\d{3,4}|[1-9]\d?\.\d+", text) for text in texts)


def _is_sure(form: str, days: Mapping[str, datetime.date]) -> bool:
    if "YYYY" in form:
        return True
    if all(map(str.isdecimal, days)):  # they may be serial numbers
        return _agree([{text: int(text) for text in days}], days)
    # Apr-27 may be a day without its year.
    as_days = {text: (day.month, day.year) for text, day in days.items()}
    return any(day.year > 2031 for day in days.values()) or _agree([as_days], days)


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
