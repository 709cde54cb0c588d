"""Whether a plan's waits lie on its paths, and its pickers keep out of each other's way."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from bpc.checker.aisles import aisles_of
from bpc.checker.timetable import slack_at
from bpc.checker.walker import Spot, shown_spot, spot_of
from bpc.plans.result import Batch, Result, place_of
from instances.errors import shown
from instances.floors.forms import Floor, features_of, is_plain
from instances.model import Layout, from_ticks, to_ticks
from instances.shift import Shift

RULES = ("exclusive", "no-passing")
CLEARANCE = 1
"""Under no-passing, two pickers inside one subaisle are at least this far apart."""


class _Stay(NamedTuple):
    """A picker stands, or walks steadily, inside a subaisle."""

    start: float
    end: float
    from_y: float
    to_y: float
    place: int

    def y_at(self, minute: float) -> float:
        share = (minute - self.start) / (self.end - self.start)
        return self.from_y + share * (self.to_y - self.from_y)


def blocking_faults(layout: Floor, result: Result, shift: Shift) -> Iterator[str]:
    """For a plan whose tours and timetable are sound."""
    if result.blocking is None:
        if any(batch.waits for batch in result.batches):
            yield "the plan has waits, but no blocking rule"
    elif result.blocking not in RULES:
        yield f"the blocking rule {shown(result.blocking)} is none of {', '.join(RULES)}"
    elif result.parking is not None:
        yield "the plan has a blocking rule, but none covers a parked cart"
    elif not is_plain(layout):
        yield f"the plan has a blocking rule, but none covers {features_of(layout)}"
    else:
        walks = [_Walk(layout, batch) for batch in result.batches]
        faults = [
            f"batch {place}: {fault}"
            for place, walk in enumerate(walks, start=1)
            for fault in walk.wait_faults()
        ]
        yield from faults or _meeting_faults(walks, result.blocking, shift)


class _Walk:
    """A batch's path, as the spot that is reached after each distance in ticks."""

    def __init__(self, layout: Layout, batch: Batch) -> None:
        self._batch, self._aisles = batch, aisles_of(layout)
        self._cross_aisles = [to_ticks(y) for y in layout.cross_aisles]
        path = [*map(spot_of, batch.path)]
        self._steps = self._aisles.steps([path[0], *path])
        lengths = (self._aisles.length(a, b) for a, b in self._steps)
        self._reached = [*accumulate(lengths, initial=0)]

    def wait_faults(self) -> Iterator[str]:
        for wait in self._batch.waits:
            if not all(map(math.isfinite, (*wait.point, wait.walked, wait.minutes))):
                yield "a wait has a number that is not finite"
                continue
            spot = spot_of(wait.point)
            if wait.minutes < 0:
                yield f"its wait at {shown_spot(spot)} lasts {wait.minutes} minutes, less than none"
            if self._spot_after(to_ticks(wait.walked)) != spot:
                yield f"it waits at {shown_spot(spot)}, but is not there after {wait.walked}"

    def stays(self, shift: Shift, place: int) -> Iterator[tuple[Spot, _Stay]]:
        """Each with the front end of its subaisle."""
        pauses: dict[int, float] = defaultdict(float)
        for walked, quantity in self._picks():
            pauses[walked] += quantity * shift.item_time
        for wait in self._batch.waits:
            pauses[to_ticks(wait.walked)] += wait.minutes
        minute = (self._batch.start or 0) + shift.setup_time
        for walked, onward in pairwise(sorted({*pauses, *self._reached, *self._crossings()})):
            here, there = self._spot_after(walked), self._spot_after(onward)
            assert here is not None
            assert there is not None
            for goal, minutes in (
                (here, pauses[walked]),
                (there, from_ticks(onward - walked) / shift.speed),
            ):
                middle = (here[1] + goal[1]) / 2
                block = bisect_right(self._cross_aisles, middle)
                if 0 < block < len(self._cross_aisles) and middle not in self._cross_aisles:
                    ys = from_ticks(here[1]), from_ticks(goal[1])
                    subaisle = here[0], self._cross_aisles[block - 1]
                    yield subaisle, _Stay(minute, minute + minutes, *ys, place)
                minute += minutes

    def _spot_after(self, walked: int) -> Spot | None:
        """None off the path, and along a way of the depot's own, which has no coordinates."""
        if not 0 <= walked <= self._reached[-1]:
            return None
        if walked == self._reached[-1]:
            return self._steps[-1][1]
        index = bisect_right(self._reached, walked) - 1
        (a, b), part = self._steps[index], walked - self._reached[index]
        x, y = (
            start + part * ((end > start) - (end < start)) for start, end in zip(a, b, strict=True)
        )
        return (x, y) if self._aisles.passes(a, (x, y), b) and (x, y) != b else None

    def _crossings(self) -> Iterator[int]:
        for (a, b), reached in zip(self._steps, self._reached, strict=False):
            for y in self._cross_aisles:
                if min(a[1], b[1]) < y < max(a[1], b[1]):
                    yield reached + abs(y - a[1])

    def _picks(self) -> Iterator[tuple[int, int]]:
        """How far the picker has walked at each pick, made at the first chance, and its items."""
        index, here = 0, self._steps[0][0]
        for pick in self._batch.picks:
            spot = spot_of(place_of(pick))
            while not self._aisles.passes(here, spot, self._steps[index][1]):
                index += 1
                here = self._steps[index][0]
            here = spot
            along = self._aisles.length(self._steps[index][0], spot)
            yield self._reached[index] + along, pick.quantity


def _meeting_faults(walks: Sequence[_Walk], rule: str, shift: Shift) -> Iterator[str]:
    """One for each two batches and subaisle."""
    stays = defaultdict(list)
    for place, walk in enumerate(walks, start=1):
        for subaisle, stay in walk.stays(shift, place):
            stays[subaisle].append(stay)
    breach = "are both" if rule == "exclusive" else f"come closer than {CLEARANCE}"
    for subaisle, of_subaisle in stays.items():
        present: list[_Stay] = []
        named = set()
        for stay in sorted(of_subaisle):
            present = [other for other in present if other.end > stay.start]
            for other in present:
                pair = min(other.place, stay.place), max(other.place, stay.place)
                if pair[0] != pair[1] and pair not in named and _meet(other, stay, rule, shift):
                    named.add(pair)
                    yield (
                        f"the pickers of batches {pair[0]} and {pair[1]} {breach} in the subaisle "
                        f"behind {shown_spot(subaisle)} after minute {round(stay.start, 6)}"
                    )
            present.append(stay)


def _meet(first: _Stay, second: _Stay, rule: str, shift: Shift) -> bool:
    start, end = second.start, min(first.end, second.end)
    if end - start <= slack_at(end):
        return False
    gaps = [first.y_at(minute) - second.y_at(minute) for minute in (start, end)]
    least = 0 if gaps[0] * gaps[1] < 0 else min(map(abs, gaps))
    # However fast they walk, the slack on the clock never lets them pass.
    return rule == "exclusive" or least < CLEARANCE - min(2 * slack_at(end) * shift.speed, 0.5)
