"""A plan's minutes as people tell the time."""

from __future__ import annotations

import datetime
from typing import NamedTuple

from bpc.report.text import minutes
from instances.model import Instance

_DAY = 24 * 60


class Clock(NamedTuple):
    start: float | None
    """Of the shift, in minutes after midnight."""

    @classmethod
    def of(cls, instance: Instance) -> Clock:
        start = instance.paperwork.shift_start if instance.paperwork else None
        return cls(None if start is None else 60 * start.hour + start.minute + start.second / 60)

    def __call__(self, minute: float) -> str:
        """A minute of the shift: 06:13, 01:30 +1 d on the next day, or else 13 min."""
        if self.start is None:
            return minutes(minute)
        days, rest = divmod(int(self.start + minute + 0.5), _DAY)
        return f"{rest // 60:02}:{rest % 60:02}" + (f" {days:+} d" if days else "")


def date_in_words(instance: Instance) -> str:
    """The wave's date. Without one, today's still tells a printed list from an older one."""
    if paperwork := instance.paperwork:
        if paperwork.date:
            return paperwork.date.isoformat()
        if isinstance(paperwork.shift_start, datetime.datetime):
            return paperwork.shift_start.date().isoformat()
    return f"planned on {datetime.date.today().isoformat()}"
