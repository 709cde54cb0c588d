"""Due dates as minutes from the start of the shift, from minutes, clock times or dates."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from typing import NamedTuple

from instances.errors import InputError, shown
from instances.tables.dates import as_date, day_readings, likeliest_orders, narrowed
from instances.tables.numbers import Numbers
from instances.tables.table import BadCellError, Table

_DAY = 24 * 60
_CLOCK = re.compile(
    r"(?:^|(?<=[T\s,]))(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:uhr|h|z|utc|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
# Larger numbers are days, as 20240403 or as a spreadsheet counts them.
_MINUTES = re.compile(r"[-+]?(?![3-6]\d{4}(\D|$)|\d{8}$)[\d.,' ]+")
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)")


class ShiftStart(NamedTuple):
    day: datetime.date | None
    minute: float

    def on(self, day: datetime.date | None = None) -> datetime.datetime | datetime.time:
        """Its own day comes first. Without any, it is a time of day."""
        day = self.day or day
        midnight = datetime.datetime.combine(day or datetime.date.min, datetime.time())
        moment = midnight + datetime.timedelta(minutes=self.minute)
        return moment if day else moment.time()


class _Moment(NamedTuple):
    days: Mapping[str, datetime.date]
    """By the order of day, month and year. Empty for a clock time alone."""
    minute: float


def as_shift_start(value: object) -> ShiftStart:
    text = str(value).strip()
    try:
        if clock := _CLOCK.search(text):
            day = text[: clock.start()].strip("T ,")
            return ShiftStart(as_date(day) if day else None, _minute_of(clock))
    except (InputError, BadCellError):
        pass
    raise InputError(
        f"the start of the shift is {shown(text)}. Write it as 06:00 or as 2024-03-31 06:00.",
        field=("shift_start",),
    )


def read_due_dates(
    table: Table,
    numbers: Numbers,
    start: ShiftStart | None,
    day: datetime.date | None,
    date_order: str | None,
    export: Table,
) -> list[float | None]:
    """By row. The shift's day is that of `start`, or `day`, or else the earliest that is due.

    The `export` has the rows of all days, whose dates may tell the day from the month.
    """
    texts = [text for text in table.texts("due") if text]
    if 2 * sum(map(_is_minutes, texts)) > len(texts) or not texts:
        table.values("due", _refuse_padded)
        return numbers.coordinates("due", may_be_empty=True)
    moments = table.values("due", lambda text: _moment(text) if text else None)
    orders = likeliest_orders((moment.days for moment in moments if moment), date_order)
    if any(len(set(moment.days.values())) > 1 for moment in moments if moment):
        orders = narrowed(narrowed(orders, export, "due"), export, "date")
    days = [
        _day_of(moment, orders, table, line) if moment else None
        for moment, line in zip(moments, table.lines, strict=True)
    ]
    table.faults.raise_any()
    first_day = (start and start.day) or day or min(filter(None, days), default=None)
    if start is None:
        table.source.warn(
            f"due dates count from midnight{f' on {first_day}' if first_day else ''}. "
            "For a schedule, give the start of the shift with --shift-start."
        )
    elif first_day and not (start.day or day):
        dated = zip(moments, days, strict=True)
        soonest = min(moment.minute for moment, at in dated if moment and at == first_day)
        why = "the earliest day on which an order is due"
        if is_night := start.minute - soonest > _DAY / 2 and first_day > datetime.date.min:
            first_day, why = first_day - datetime.timedelta(1), "the night before an order is due"
        if is_night or len(set(filter(None, days))) > 1:
            table.source.warn(
                f"the shift is taken to be on {first_day}, {why}. If that order is overdue, "
                "give the shift's day: --shift-start 'YYYY-MM-DD HH:MM'."
            )
    begin = start.minute if start else 0
    due: list[float | None] = []
    for moment, due_day in zip(moments, days, strict=True):
        if moment is None:
            due.append(None)
        elif due_day and first_day:
            due.append((due_day - first_day).days * _DAY + moment.minute - begin)
        else:  # a night shift's early hours are those of the next day
            due.append(moment.minute - begin + _DAY * (begin - moment.minute > _DAY / 2))
    return due


def _is_minutes(text: str) -> bool:
    return bool(_MINUTES.fullmatch(text)) and not re.fullmatch(r"\d+\. ?\d\d?\. ?\d+", text)


def _refuse_padded(text: str) -> None:
    if re.fullmatch(r"0\d{3}", text):
        raise BadCellError(
            f"{shown(text)} could be minutes or a clock time. "
            f"Write {int(text)} or {text[:2]}:{text[2:]}."
        )


def _moment(text: str) -> _Moment:
    if _is_minutes(text):
        raise BadCellError(f"{shown(text)} is a number among times. Write all due dates alike.")
    clock = _CLOCK.search(text)
    if clock and not clock.start():
        return _Moment({}, _minute_of(clock))
    if clock:
        return _Moment(day_readings(text[: clock.start()].strip("T ,")), _minute_of(clock))
    if serial := _SERIAL.fullmatch(text):
        return _Moment(day_readings(text), round(_DAY * float(serial[1].replace(",", ".")), 2))
    try:
        if ":" not in text:
            return _Moment(day_readings(text), _DAY)  # a day alone is due when it ends
    except BadCellError:
        pass
    raise BadCellError(f"{shown(text)} is no time. Give minutes, 14:30 or 2024-03-31 14:30.")


def _minute_of(clock: re.Match[str]) -> float:
    hour, minute, second = int(clock[1]), int(clock[2]), float(clock[3] or 0)
    if hour > (12 if clock[4] else 24) or minute > 59 or second >= 60:
        raise BadCellError(f"{shown(clock[0])} is no time of day. Write it as 14:30.")
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4].lower() == "p")
    return 60 * hour + minute + second / 60


def _day_of(moment: _Moment, orders: list[str], table: Table, line: int) -> datetime.date | None:
    possible = {moment.days[order] for order in orders if order in moment.days}
    if moment.days and len(possible) != 1:
        message = (
            "the due date leaves open which is the day and which the month. Write all dates alike, "
            'and state date_order = "dmy" or "mdy" in the layout file.'
        )
        table.faults.add(table.source, line, "due", message)
    return min(possible, default=None)
