"""A plan's minutes as people tell the time."""

from __future__ import annotations

import datetime
from typing import NamedTuple

from bpc.plans.result import Result
from bpc.report.text import minutes
from instances.model import Instance

_DAY = 24 * 60


class Clock(NamedTuple):
    start: float | None
    """Of the shift, in minutes after midnight."""

    @classmethod
    def of(cls, instance: Instance, result: Result) -> Clock:
        start = _start_of(instance, result)
        return cls(None if start is None else 60 * start.hour + start.minute + start.second / 60)

    def __call__(self, minute: float) -> str:
        """A minute of the shift: 06:13, 01:30 +1 d on the next day, or else 13 min."""
        if self.start is None:
            return minutes(minute)
        days, rest = divmod(int(self.start + minute + 0.5), _DAY)
        return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+} d" if days else "")


def date_in_words(instance: Instance, result: Result) -> str:
    """The wave's date. Without one, today's still tells a printed list from an older one."""
    if instance.paperwork and instance.paperwork.date:
        return instance.paperwork.date.isoformat()
    if isinstance(start := _start_of(instance, result), datetime.datetime):
        return start.date().isoformat()
    return f"planned on {datetime.date.today().isoformat()}"


def _start_of(instance: Instance, result: Result) -> datetime.datetime | datetime.time | None:
    """The plan's own comes first: its minutes count from that."""
    if result.shift and isinstance(result.shift.start, datetime.datetime | datetime.time):
        return result.shift.start
    return instance.paperwork.shift_start if instance.paperwork else None
