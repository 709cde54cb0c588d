"""Follows a batch's path, to tell how far the picker has walked at each point of interest."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from bpc.plans.result import Batch, place_of
from instances.location import Place
from instances.model import Layout, to_ticks

Spot = tuple[int, int]
"""A point in ticks."""


class Milestone(NamedTuple):
    walked: int
    spot: Spot
    quantity: int = 0
    """Of the pick that has just been made here."""


def milestones(layout: Layout, batch: Batch) -> Iterator[Milestone]:
    """At each corner and cross aisle, and around each pick, which is made at the first chance."""
    picks = [(_spot(place_of(pick)), pick.quantity) for pick in reversed(batch.picks)]
    walked = 0
    for here, goal, own_way in _legs(layout, [_spot(point) for point in batch.path]):
        walked += own_way or _distance(here, goal)
        while picks and _lies_on(picks[-1][0], here, goal, own_way):
            spot, quantity = picks.pop()
            ahead = own_way if own_way and spot != goal else _distance(spot, goal)
            if spot != here:
                yield Milestone(walked - ahead, spot)
            yield Milestone(walked - ahead, here := spot, quantity)
        yield Milestone(walked, goal)


def _legs(layout: Layout, path: list[Spot]) -> Iterator[tuple[Spot, Spot, int | None]]:
    """The path, cut at each cross aisle. One of the depot's own ways comes with its length."""
    cross_aisles, depot = [*map(to_ticks, layout.cross_aisles)], _spot(layout.depot)
    own = layout.depot_ways if layout.depot_distances else {}
    ways = {_spot(junction): to_ticks(way) for junction, way in own.items()}
    for start, end in pairwise([path[0], *path]):
        low, high = sorted((start[1], end[1]))
        crossed = [(end[0], y) for y in cross_aisles if low < y < high]
        for a, b in pairwise([start, *(crossed if start[1] == low else crossed[::-1]), end]):
            yield a, b, ways.get(b if a == depot else a) if depot in (a, b) else None


def _lies_on(spot: Spot, start: Spot, end: Spot, own_way: int | None) -> bool:
    if own_way:
        return spot in (start, end)
    return _distance(start, spot) + _distance(spot, end) == _distance(start, end)


def _spot(point: Place) -> Spot:
    return to_ticks(point[0]), to_ticks(point[1])


def _distance(a: Spot, b: Spot) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])
