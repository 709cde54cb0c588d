"""Shapes as SVG path data. One path for all shapes of a kind keeps a large page quick."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from bpc.report.drawing import Sign, TourShapes
from bpc.report.lines import Line
from instances.layout import Point


def lines(shapes: Iterable[Line]) -> str:
    return "".join(
        "M" + " ".join([f"{round(x)} {round(y)}" for x, y in line]) for line in shapes if line
    )


def dots(points: Iterable[Point]) -> str:
    """Strokes without length, of which only the round caps show."""
    return "".join([f"M{round(x)} {round(y)}h0" for x, y in points])


def squares(points: Iterable[Point], side: int) -> str:
    outline = f"h{side}v{side}h-{side}z"
    return "".join(f"M{round(x) - side // 2} {round(y) - side // 2}{outline}" for x, y in points)


def diamonds(points: Iterable[Point], reach: int) -> str:
    outline = f"l{reach} {reach} {reach}-{reach}-{reach}-{reach}z"
    return "".join(f"M{round(x) - reach} {round(y)}{outline}" for x, y in points)


class TourPaths(NamedTuple):
    storey: int
    cart: str
    side_trips: str
    parked: str
    arrows: str
    stops: str
    numbers: list[tuple[int, int, int]]
    signs: list[Sign]

    @classmethod
    def of(cls, storey: int, tour: TourShapes) -> TourPaths:
        return cls(
            storey,
            lines(tour.cart),
            lines(tour.side_trips),
            squares(tour.parked, 12),
            lines(tour.arrows),
            dots(tour.stops),
            [(round(x), round(y), number) for (x, y), number in tour.numbers],
            tour.signs,
        )
