"""Builds and shortens a tour, which is an array of points from START to FINISH."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, routine
from pricing.routing.ways import Ways, leg

_LONGEST_MOVE = 3


@routine
def length_of(ways: Ways, tour: Ints) -> int:
    length = 0
    for place in range(1, len(tour)):
        length += leg(ways, tour[place - 1], tour[place])
    return length


@routine
def cheapest_gap(ways: Ways, tour: Ints, point: int) -> tuple[int, int]:
    """The least detour to the point, and the place that it would take."""
    least, gap = INFINITE, 0
    for place in range(1, len(tour)):
        before, after = tour[place - 1], tour[place]
        detour = leg(ways, before, point) + leg(ways, point, after) - leg(ways, before, after)
        if detour < least:
            least, gap = detour, place
    return least, gap


@inlined
def insert(tour: Ints, point: int, gap: int) -> None:
    """The tour's last entry is still free."""
    for place in range(len(tour) - 1, gap, -1):
        tour[place] = tour[place - 1]
    tour[gap] = point


@routine
def shorten(ways: Ways, tour: Ints, stop: Ints) -> int:
    """By moving a few stops elsewhere, and by reversing a stretch. Returns the passes made."""
    passes, improved = 0, True
    while improved and not stop[0]:
        passes, improved = passes + 1, not ways.is_directed and _reverse_stretches(ways, tour)
        for first in range(1, len(tour) - 1):
            for last in range(first, min(first + _LONGEST_MOVE, len(tour) - 1)):
                improved |= _move_stretch(ways, tour, first, last)
    return passes


@inlined
def _reverse_stretches(ways: Ways, tour: Ints) -> bool:
    improved = False
    for first in range(1, len(tour) - 2):
        for last in range(first + 1, len(tour) - 1):
            before, head, tail, after = tour[first - 1], tour[first], tour[last], tour[last + 1]
            old = leg(ways, before, head) + leg(ways, tail, after)
            if leg(ways, before, tail) + leg(ways, head, after) < old:
                _reverse(tour, first, last)
                improved = True
    return improved


@inlined
def _move_stretch(ways: Ways, tour: Ints, first: int, last: int) -> bool:
    """To the first gap that makes the tour shorter."""
    before, head, tail, after = tour[first - 1], tour[first], tour[last], tour[last + 1]
    saved = leg(ways, before, head) + leg(ways, tail, after) - leg(ways, before, after)
    for gap in range(len(tour) - 1 if saved > 0 else 0):
        if first - 1 <= gap <= last:
            continue
        start, end = tour[gap], tour[gap + 1]
        forwards = leg(ways, start, head) + leg(ways, tail, end)
        backwards = INFINITE if ways.is_directed else leg(ways, start, tail) + leg(ways, head, end)
        if min(forwards, backwards) - leg(ways, start, end) < saved:
            if forwards < backwards:
                _reverse(tour, first, last)
            # Two reversals swap the stretch with the stops between it and the gap.
            low, high = (last + 1, gap) if gap > last else (gap + 1, first - 1)
            _reverse(tour, low, high)
            _reverse(tour, min(first, low), max(last, high))
            return True
    return False


@routine
def _reverse(tour: Ints, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first, last = first + 1, last - 1
