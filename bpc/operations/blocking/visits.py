"""Cuts a tour into its visits to subaisles.

Time is counted in steps: one step is as long as it takes to walk one unit of length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from bpc.plans.milestones import Spot, milestones
from bpc.plans.result import Batch
from instances.model import Layout, from_ticks, to_ticks
from instances.shift import Shift


class Mark(NamedTuple):
    """A moment of a tour on which nobody waits. `walked` and `spot` are in ticks."""

    time: float
    walked: int
    spot: Spot


@dataclass(frozen=True)
class Visit:
    """From a cross aisle into a subaisle, until the picker is on a cross aisle again.

    If that is the same one, `turn` is the index of the deepest mark, which is there twice so that
    a wait fits in between.
    """

    subaisle: Spot
    marks: tuple[Mark, ...]
    turn: int | None


def visits_of(layout: Layout, batch: Batch, shift: Shift) -> list[Visit]:
    cross_aisles = [*map(to_ticks, layout.cross_aisles)]
    visits = []
    marks: list[Mark] = []
    for before, mark in pairwise(_marks(layout, batch, shift)):
        low, high = sorted((before.spot[1], mark.spot[1]))
        if not marks and low < high and cross_aisles[0] <= low and high <= cross_aisles[-1]:
            marks.append(before)
        if marks:
            marks.append(mark)
            if mark.spot[1] in cross_aisles:
                visits.append(_visit(marks, cross_aisles))
                marks = []
    return visits


def _visit(marks: list[Mark], cross_aisles: list[int]) -> Visit:
    x, entrance = marks[0].spot
    lowest = min(mark.spot[1] for mark in marks)
    subaisle = x, max(y for y in cross_aisles if y <= lowest)
    if marks[-1].spot != marks[0].spot:
        return Visit(subaisle, tuple(marks), None)
    turn = max(range(len(marks)), key=lambda index: abs(marks[index].spot[1] - entrance))
    return Visit(subaisle, (*marks[: turn + 1], *marks[turn:]), turn)


def _marks(layout: Layout, batch: Batch, shift: Shift) -> Iterator[Mark]:
    items = 0
    for walked, spot, quantity in milestones(layout, batch):
        items += quantity
        standing = (shift.setup_time + items * shift.item_time) * shift.speed
        yield Mark(standing + from_ticks(walked), walked, spot)
