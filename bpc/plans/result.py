"""What a solve returns: the plan, how good it provably is, and where the time went."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field, replace
from typing import Any

from bpc.plans.plan_json import plan_to_dict, plan_to_json
from instances.arguments import check_fields
from instances.location import Place
from instances.parking import Parking
from instances.shift import Fleet, Shift
from instances.values import DECIMALS, Quantity
from instances.writing import write_text

STATUSES = ("optimal", "feasible", "infeasible")
CUT_SHORT = "cut short"
"""The component that completes the plan when a construction or a first descent runs out of time."""


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    """The share of `cost` that a better plan could still save, or None if that is unknown."""
    if cost is None or bound is None:
        return None
    # No walk is shorter than zero, so a plan of length zero leaves nothing to save.
    return 0.0 if cost in (bound, 0) else (cost - bound) / cost


@dataclass(frozen=True)
class Pick:
    """`quantity` units of `sku` for `order`, taken from `bin` at (`x`, `y`).

    On walkways and distance tables it has a `node`, and x and y only if the nodes have them.
    """

    order: str
    sku: str
    bin: str
    x: float | None
    y: float | None
    quantity: Quantity
    node: str | None = None

    def __post_init__(self) -> None:
        check_fields(self)


def place_of(pick: Pick) -> Place:
    """As `Location.place`."""
    return (pick.x, pick.y) if pick.node is None else (pick.node,)


@dataclass(frozen=True)
class SideTrip:
    """The part of a batch's path from index `start` to `end`, walked while the cart is parked.

    It is `length` long, and begins and ends at `cart`. `picks` holds indices of the batch's picks.
    """

    cart: tuple[float, float]
    start: int
    end: int
    length: float
    picks: tuple[int, ...]


@dataclass(frozen=True)
class Wait:
    """The picker stands still for `minutes` at `point`, after walking `walked` of the path."""

    point: tuple[float, float]
    walked: float
    minutes: float


@dataclass(frozen=True)
class Batch:
    """One tour: its orders, its picks in walking order and its path from depot to depot.

    `path` and `length` include the `side_trips`, which only a tour with parking has. In a plan
    with a shift, `picker` (from 1) works on the batch from minute `start` to `end`, with `waits`.

    On walkways and distance tables, `nodes` lists every node that the tour comes by. `path` then
    has their points, one for each, or none if they have no coordinates.
    """

    orders: tuple[str, ...]
    length: float
    picks: tuple[Pick, ...]
    path: tuple[tuple[float, float], ...]
    side_trips: tuple[SideTrip, ...] = ()
    picker: int | None = None
    start: float | None = None
    end: float | None = None
    waits: tuple[Wait, ...] = ()
    nodes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Delivery:
    """A trip of `vehicle` (from 1): loading begins at minute `start`, and it is back at `end`.

    `delivered` has the minute at which each of `orders` is unloaded, in driving order.
    """

    vehicle: int
    orders: tuple[str, ...]
    start: float
    delivered: tuple[float, ...]
    end: float


@dataclass(frozen=True)
class ComponentStatistics:
    """The work of one part of the solver.

    `found` counts what that part is for: columns, cuts, branchings or better plans.
    """

    name: str
    calls: int
    seconds: float
    found: int


@dataclass(frozen=True)
class Statistics:
    """The size of the search, and the work of each part of the solver."""

    nodes: int = 0
    columns: int = 0
    cuts: int = 0
    root_bound: float | None = None
    components: tuple[ComponentStatistics, ...] = ()


@dataclass(frozen=True)
class Progress:
    """The state of a running search. `cost` and `bound` are None until there is one.

    They measure what the search minimises: length, or minutes of tardiness or waiting.
    `work_time` is that of the best plan, where the search minimises it second.
    """

    seconds: float
    cost: float | None
    bound: float | None
    nodes: int
    work_time: float | None = None

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost, or None while either is missing."""
        return relative_gap(self.cost, self.bound)


@dataclass(frozen=True, repr=False)
class Result:
    """A plan and its proof.

    `status` is "optimal" (the bound proves it), "feasible" or "infeasible" (`cost` is None).
    `bound` is a valid lower bound on the length of any plan, or None. `seconds` excludes
    imports and kernel compilation. `interrupted` is true if Ctrl-C ended the search.
    `trace` has each improvement of the plan or the bound, and the end; `save` leaves it out.
    `cost` and `bound` include `tour_cost` for each batch, and hold for the plans that keep the
    orders `apart` and `together`.
    With `parking`, `cost` and `bound` count what is walked alone at its pace.

    `status`, `cost` and `bound` are always about length. A plan with a `shift` also has times, and
    may state its `tardiness` in minutes, with a lower bound. `work_time` has the minutes of all its
    tours and trips, and no plan takes fewer than `work_time_bound` unless it is later. Its pickers
    keep to the `blocking` rule, if it names one, and with a `fleet` an order is late by the time of
    its delivery.
    """

    status: str
    policy: str
    cost: float | None
    bound: float | None
    seconds: float
    batches: tuple[Batch, ...]
    statistics: Statistics = field(default_factory=Statistics)
    interrupted: bool = False
    trace: tuple[Progress, ...] = field(default=(), compare=False)
    parking: Parking | None = None
    shift: Shift | None = None
    tardiness: float | None = None
    tardiness_bound: float | None = None
    blocking: str | None = None
    fleet: Fleet | None = None
    deliveries: tuple[Delivery, ...] = ()
    tour_cost: float = 0
    apart: tuple[tuple[str, ...], ...] = ()
    together: tuple[tuple[str, ...], ...] = ()
    work_time: float | None = None
    work_time_bound: float | None = None

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def waiting(self) -> float | None:
        """The minutes that pickers wait for each other, or None without a `blocking` rule."""
        waits = (wait.minutes for batch in self.batches for wait in batch.waits)
        return None if self.blocking is None else math.fsum(waits)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost, or None if either is missing."""
        return relative_gap(self.cost, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The plan as the JSON object that `save` writes."""
        return plan_to_dict(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan as JSON. An existing file is replaced only by a complete one."""
        write_text(path, plan_to_json(self))

    def save_trace(self, path: str | os.PathLike[str]) -> None:
        """Write `trace` as CSV. What was not yet known is left empty."""
        rows = [(round(at.seconds, 6), at.cost, at.bound, at.gap, at.nodes) for at in self.trace]
        lines = [",".join("" if cell is None else str(cell) for cell in row) for row in rows]
        write_text(path, "\n".join(["seconds,cost,bound,gap,nodes", *lines, ""]))

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, cost={self.cost}, bound={self.bound}, "
            f"batches={len(self.batches)}, seconds={self.seconds:.2f})"
        )


@dataclass(frozen=True)
class BestBatch:
    """`profit` is that of the batch's orders less its length, or zero if `batch` is None.

    `status` is "optimal" or "feasible". No batch earns more than `bound`, unless that is None.
    """

    status: str
    batch: Batch | None
    profit: float
    bound: float | None
    interrupted: bool = False

    def __post_init__(self) -> None:
        check_fields(self)


def with_work_time(result: Result) -> Result:
    spans: list[Batch | Delivery] = [*result.batches, *result.deliveries]
    total = math.fsum((span.end or 0) - (span.start or 0) for span in spans)
    return replace(result, work_time=round(total, DECIMALS))


def unbounded(progress: Progress) -> Progress:
    return replace(progress, bound=None)
