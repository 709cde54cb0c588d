"""A short tour on any layout: farthest insertion, then 2-opt and moves of up to three stops."""

from collections.abc import Sequence

import numpy as np

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.routing.stops import AISLE, BLOCK, FROM_DEPOT, HEIGHT, HIGH, LOW, TO_END, distance
from pricing.routing.walkers.walker import Walker, finish, go, list_stops, reverse, set_out

_DEPOT = -1  # stands at both ends of the sequence
_GIVEN = -2  # stands before a sequence that needs no insertion
_LONGEST_MOVE = 3


def start_from_sequence(walker: Walker, spots: Sequence[int]) -> None:
    """Have the next tour, which must go through just these spots, improve on their sequence."""
    walker.sequence[: len(spots) + 1] = [_GIVEN, *np.argsort(np.argsort(spots))]


@kernel
def insert_and_improve(walker: Walker) -> int:
    count = list_stops(walker)
    if walker.sequence[0] != _GIVEN:
        _insert_farthest(walker, count)
    walker.sequence[0] = walker.sequence[count + 1] = _DEPOT
    improved = True
    while improved and not walker.router.stop[0]:
        improved = _reverse_stretches(walker, count) | _move_stretches(walker, count)
    return _walk(walker, count)


@inlined
def _leg(stops: Ints, start: int, end: int) -> int:
    if start == _DEPOT:
        return 0 if end == _DEPOT else int(stops[end, FROM_DEPOT])
    return int(stops[start, TO_END]) if end == _DEPOT else distance(stops[start], stops[end])


@inlined
def _insert_farthest(walker: Walker, count: int) -> None:
    stops, sequence, away = walker.stops, walker.sequence, walker.shortest[:, 0]
    sequence[0] = sequence[1] = newest = _DEPOT
    for stop in range(count):
        away[stop] = INFINITE
    for size in range(count):
        farthest = 0
        for stop in range(count):
            away[stop] = min(away[stop], _leg(stops, newest, stop))
            farthest = stop if away[stop] > away[farthest] else farthest
        newest, away[farthest] = farthest, -1
        least, gap = INFINITE, 0
        for place in range(size + 1):
            start, end = sequence[place], sequence[place + 1]
            detour = _leg(stops, start, newest) + _leg(stops, newest, end) - _leg(stops, start, end)
            if detour < least:
                least, gap = detour, place
        for place in range(size + 1, gap, -1):
            sequence[place + 1] = sequence[place]
        sequence[gap + 1] = newest


@inlined
def _reverse_stretches(walker: Walker, count: int) -> bool:
    stops, sequence, improved = walker.stops, walker.sequence, False
    for first in range(1, count):
        for last in range(first + 1, count + 1):
            before, after = sequence[first - 1], sequence[last + 1]
            old = _leg(stops, before, sequence[first]) + _leg(stops, sequence[last], after)
            if _leg(stops, before, sequence[last]) + _leg(stops, sequence[first], after) < old:
                reverse(sequence, first, last)
                improved = True
    return improved


@inlined
def _move_stretches(walker: Walker, count: int) -> bool:
    improved = False
    for first in range(1, count + 1):
        for last in range(first, min(first + _LONGEST_MOVE, count + 1)):
            improved |= _move_stretch(walker.stops, walker.sequence, count, first, last)
    return improved


@routine
def _move_stretch(stops: Ints, sequence: Ints, count: int, first: int, last: int) -> bool:
    """To the first gap that makes the tour shorter, either way round."""
    before, head = sequence[first - 1], sequence[first]
    tail, after = sequence[last], sequence[last + 1]
    saved = _leg(stops, before, head) + _leg(stops, tail, after) - _leg(stops, before, after)
    for gap in range(count + 1 if saved > 0 else 0):
        if first - 1 <= gap <= last:
            continue
        start, end = sequence[gap], sequence[gap + 1]
        forwards = _leg(stops, start, head) + _leg(stops, tail, end)
        backwards = _leg(stops, start, tail) + _leg(stops, head, end)
        if min(forwards, backwards) - _leg(stops, start, end) < saved:
            if forwards < backwards:
                reverse(sequence, first, last)
            # Two reversals swap the stretch with the stops between it and the gap.
            if gap > last:
                reverse(sequence, last + 1, gap)
                reverse(sequence, first, gap)
            else:
                reverse(sequence, gap + 1, first - 1)
                reverse(sequence, gap + 1, last)
            return True
    return False


@inlined
def _walk(walker: Walker, count: int) -> int:
    here = walker.stops[walker.sequence[1]]
    set_out(walker, here[AISLE])
    for place in range(1, count + 1):
        there = walker.stops[walker.sequence[place]]
        if there[AISLE] != here[AISLE]:
            downwards = here[HEIGHT] + there[HEIGHT] <= here[LOW] + here[HIGH]
            if there[BLOCK] != here[BLOCK]:
                downwards = there[BLOCK] < here[BLOCK]
            go(walker, here[AISLE], here[LOW if downwards else HIGH])
        go(walker, there[AISLE], there[HEIGHT])
        here = there
    by_the_front = here[HEIGHT] - here[LOW] + walker.way_out[here[AISLE], here[BLOCK]]
    return finish(walker, here[BLOCK] + (by_the_front > here[TO_END]))
