"""The checker's rules for what is walked while the cart is parked. All lengths are in ticks."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from bpc.checker.aisles import aisles_of
from bpc.checker.walker import Spot, shown_spot, spot_of
from bpc.plans.result import Batch, SideTrip, place_of
from instances.model import Layout, from_ticks, to_ticks
from instances.parking import Parking


def side_trip_faults(layout: Layout, parking: Parking | None, batch: Batch) -> Iterator[str]:
    """One sentence for each fault of a batch whose picks and path are sound."""
    if parking is None:
        yield 'it has side trips, but the plan has no "parking"'
        return
    earliest, last = 0, len(batch.path) - 1
    for place, trip in enumerate(batch.side_trips, start=1):
        whole = isinstance(trip.start, int) and isinstance(trip.end, int)
        if not (whole and earliest <= trip.start < trip.end <= last):
            yield (
                f"side trip {place} runs from index {trip.start} to {trip.end}, which is no part "
                f"of the path from index {earliest} to {last}"
            )
            return
        earliest = trip.end
    walk = _Walk(layout, batch)
    for place, trip in enumerate(batch.side_trips, start=1):
        for fault in walk.faults(trip, place, parking.capacity):
            yield f"side trip {place} {fault}"


class _Walk:
    """Two parts of a path that meet at all share a junction or a point of the path."""

    def __init__(self, layout: Layout, batch: Batch) -> None:
        self._aisles, self._picks = aisles_of(layout), batch.picks
        self._rows = list(map(to_ticks, layout.cross_aisles))
        self._path = list(map(spot_of, batch.path))
        self._picks_at: dict[Spot, list[int]] = defaultdict(list)
        for index, pick in enumerate(batch.picks):
            self._picks_at[spot_of(place_of(pick))].append(index)
        junctions = product(map(to_ticks, layout.aisles), self._rows)
        self._lines: dict[tuple[int, int], list[Spot]] = defaultdict(list)
        for spot in sorted({*junctions, *self._path, *self._picks_at}):
            for axis in 0, 1:
                self._lines[axis, spot[axis]].append(spot)
        self._taken_by: dict[Spot, str] = {}
        starts = [0, *(trip.end for trip in batch.side_trips)]
        ends = [*(trip.start for trip in batch.side_trips), len(self._path)]
        for start, end in zip(starts, ends, strict=True):
            pushed = self._spots_on(self._path[start : end + 1])
            self._taken_by |= dict.fromkeys(pushed, "the cart's path")

    def faults(self, trip: SideTrip, place: int, capacity: int) -> Iterator[str]:
        """Each trip is asked about once, and is then in the way of later ones."""
        cart, path = spot_of(trip.cart), self._path[trip.start : trip.end + 1]
        for verb, spot in ("starts", path[0]), ("ends", path[-1]):
            if spot != cart:
                yield f"{verb} at {shown_spot(spot)}, not at the cart {shown_spot(cart)}"
                return
        walked = sum(self._aisles.length(*step) for step in self._aisles.steps(path))
        if walked != to_ticks(trip.length):
            yield f"has its length given as {trip.length}, but is {from_ticks(walked)}"
        low, high = min(y for _, y in path), max(y for _, y in path)
        if low < self._rows[0] or high > self._rows[-1]:
            yield "uses the way to the depot, which takes the cart"
        elif others := [y for y in self._rows if low <= y <= high and y != cart[1]]:
            yield f"reaches the cross aisle at y = {from_ticks(others[0])}, where the cart is not"
        away = [spot for spot in self._spots_on(path) if spot != cart]
        if met := [spot for spot in away if spot in self._taken_by]:
            yield f"meets {self._taken_by[met[0]]} at {shown_spot(met[0])}"
            return  # so it is open which of the two makes the picks there
        self._taken_by |= dict.fromkeys(away, f"side trip {place}")
        fetched = sorted(index for spot in away for index in self._picks_at.get(spot, ()))
        if list(trip.picks) != fetched:
            yield f"lists the picks {list(trip.picks)}, but those on its way are {fetched}"
        if (items := sum(self._picks[index].quantity for index in fetched)) > capacity:
            yield f"fetches {items} items, but the picker carries at most {capacity} alone"

    def _spots_on(self, path: Sequence[Spot]) -> list[Spot]:
        spots = list(path)
        for low, high in map(sorted, self._aisles.steps(path)):
            axis = int(low[0] != high[0])
            if low[axis] == high[axis]:  # the depot's own ways may run askew
                line = self._lines[axis, low[axis]]
                spots += line[bisect_left(line, low) : bisect_right(line, high)]
        return list(dict.fromkeys(spots))
