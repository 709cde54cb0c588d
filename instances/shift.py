"""Who works a wave, and how long the work takes. Times are minutes from the start of the shift."""

import datetime
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real

from instances.errors import InputError, shown
from instances.layout import Point, as_point
from instances.values import as_amount, as_count, freeze

MAX_WORKERS = 10_000


@dataclass(frozen=True)
class Shift:
    """A tour takes `setup_time`, plus `item_time` for each item, plus its length over `speed`.

    The defaults are those of Scholz, Schubert & Wäscher (2017). `start` is the clock time of minute
    0, as in "06:00" or "2024-03-31 06:00". It only tells the pages what time to show.
    """

    pickers: int
    setup_time: float = 3
    item_time: float = 1 / 3
    speed: float = 20
    start: datetime.datetime | datetime.time | str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        freeze(
            self,
            pickers=_as_workers(self.pickers, "pickers"),
            setup_time=as_amount(self.setup_time, "setup_time"),
            item_time=as_amount(self.item_time, "item_time"),
            speed=as_amount(self.speed, "speed", positive=True),
            start=None if self.start is None else _as_start(self.start),
        )

    def to_dict(self) -> dict[str, object]:
        """As files hold it."""
        members = {name: value for name, value in vars(self).items() if value is not None}
        return members | ({"start": str(self.start)} if self.start else {})

    def minutes(self, items: float, length: float) -> float:
        """For a tour on which nobody waits."""
        for name, value in ("items", items), ("length", length):
            if not (isinstance(value, int | float | Real) or hasattr(value, "dtype")):
                raise InputError(f"{name} is {shown(value)}, not a number. Give a number.")
        return self.setup_time + items * self.item_time + length / self.speed


@dataclass(frozen=True)
class Fleet:
    """Vehicles that drive in straight lines from the `warehouse`, a point on the customers' map.

    A trip takes `loading_time`, `unloading_time` at each stop, and its length over `speed`, and may
    not take longer than `tour_limit`. The defaults are those of Schubert, Scholz & Wäscher (2017).
    """

    vehicles: int
    warehouse: Point = (0, 0)
    loading_time: float = 20
    unloading_time: float = 5
    speed: float = 1
    tour_limit: float = 480

    def __post_init__(self) -> None:
        freeze(
            self,
            vehicles=_as_workers(self.vehicles, "vehicles"),
            warehouse=as_point(self.warehouse, "warehouse", ("warehouse",)),
            loading_time=as_amount(self.loading_time, "loading_time"),
            unloading_time=as_amount(self.unloading_time, "unloading_time"),
            speed=as_amount(self.speed, "speed", positive=True),
            tour_limit=as_amount(self.tour_limit, "tour_limit", positive=True),
        )


def as_shift(shift: object) -> Shift:
    if not isinstance(shift, Shift):
        remedy = "Give one such as bpc.Shift(pickers=3)."
        raise InputError(f"{shown(shift)} is not a shift. {remedy}", field=("shift",))
    return shift


def _as_start(value: object) -> datetime.datetime | datetime.time:
    if isinstance(value, datetime.datetime | datetime.time):
        return value
    if isinstance(value, str) and ":" in value:
        for kind in datetime.datetime, datetime.time:
            with suppress(ValueError):
                return kind.fromisoformat(value.strip().zfill(len("06:00")))
    raise InputError(
        f"the start of the shift is {shown(value)}. Write it as 06:00 or as 2024-03-31 06:00.",
        field=("start",),
    )


def _as_workers(value: object, name: str) -> int:
    count = as_count(value, f"the number of {name}", 1, (name,))
    if count > MAX_WORKERS:
        raise InputError(f"there are {count} {name}. Give at most {MAX_WORKERS:,}.", field=(name,))
    return count
