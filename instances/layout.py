"""The warehouse's walkways and depots, in the user's units."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from instances.errors import Field, InputError, shown
from instances.size_limits import AISLES, CROSS_AISLES, JUNCTIONS, SizeLimit
from instances.values import as_coordinate, as_tuple, freeze, from_ticks, to_ticks

Point = tuple[float, float]


@dataclass(frozen=True, init=False)
class Layout:
    """Parallel aisles, cut into blocks by cross aisles. x runs across the aisles, y along them.

    `aisles` holds the x of each aisle and `cross_aisles` the y of each cross aisle, two or more.
    The depot lies on or outside the first or the last cross aisle, at any x, and is reached along
    that cross aisle. With `depot_distances` it has a way of its own, of that length, to the near
    end of each aisle instead.

    A tour starts at the depot. It ends there or at one of the `end_depots`, each a point where an
    aisle meets a cross aisle.
    """

    aisles: tuple[float, ...]
    cross_aisles: tuple[float, ...]
    depot: Point
    depot_distances: tuple[float, ...] = ()
    end_depots: tuple[Point, ...] = ()

    def __init__(
        self,
        aisles: Iterable[float],
        cross_aisles: Iterable[float],
        depot: Iterable[float],
        depot_distances: Iterable[float] = (),
        end_depots: Iterable[Iterable[float]] = (),
    ) -> None:
        ends = as_tuple(end_depots, "end_depots", ("end_depots",), JUNCTIONS)
        freeze(
            self,
            aisles=_increasing(aisles, "aisles", AISLES),
            cross_aisles=_increasing(cross_aisles, "cross_aisles", CROSS_AISLES),
            depot=as_point(depot, "depot", ("depot",)),
            depot_distances=_coordinates(
                depot_distances, "depot_distances", ("depot_distances",), AISLES
            ),
            end_depots=tuple(
                as_point(end, f"end_depots[{index}]", ("end_depots", index))
                for index, end in enumerate(ends)
            ),
        )
        if not self.aisles:
            raise InputError("the layout has no aisle. List the x of each.", field=("aisles",))
        if len(self.cross_aisles) < 2:
            raise InputError(
                f"the layout has {len(self.cross_aisles)} cross aisle(s). "
                "Give the y of the front one, of any middle ones and of the back one.",
                field=("cross_aisles",),
            )
        JUNCTIONS.check(len(self.aisles) * len(self.cross_aisles), field=("cross_aisles",))
        if self.front < self.depot[1] < self.back:
            raise InputError(
                f"the depot at y = {self.depot[1]} lies between the cross aisles. "
                f"Give it a y of at most {self.front} or at least {self.back}.",
                field=("depot",),
            )
        if self.depot_distances:
            self._check_depot_distances()
        self._check_end_depots()

    @property
    def front(self) -> float:
        """The y of the front cross aisle."""
        return self.cross_aisles[0]

    @property
    def back(self) -> float:
        """The y of the back cross aisle."""
        return self.cross_aisles[-1]

    @property
    def blocks(self) -> int:
        return len(self.cross_aisles) - 1

    @property
    def depot_junction(self) -> Point:
        """The point of the depot's cross aisle that faces the depot."""
        x, y = self.depot
        return x, self.front if y <= self.front else self.back

    @property
    def depot_ways(self) -> dict[Point, float]:
        """Where the ways from the depot meet its cross aisle, and how long each is."""
        x, y = self.depot_junction
        own = zip(self.aisles, self.depot_distances, strict=False)
        straight = from_ticks(abs(to_ticks(self.depot[1]) - to_ticks(y)))
        return {(aisle, y): length for aisle, length in own} or {(x, y): straight}

    def _check_depot_distances(self) -> None:
        distances, field = self.depot_distances, ("depot_distances",)
        if len(distances) != len(self.aisles):
            raise InputError(
                f"there are {len(distances)} depot distances for {len(self.aisles)} aisles. "
                "Give one for each aisle, or none.",
                field=field,
            )
        if self.depot == self.depot_junction:
            raise InputError(
                "the depot lies on a cross aisle, so it has no ways of its own. "
                "Move it outside, or leave out depot_distances.",
                field=field,
            )
        if min(distances) <= 0:
            raise InputError(
                f"the depot distance {min(distances)} is no length. Give numbers above zero.",
                field=(*field, distances.index(min(distances))),
            )
        # Otherwise a tour could gain by passing through the depot on its way.
        ways = [(to_ticks(x), to_ticks(way)) for x, way in zip(self.aisles, distances, strict=True)]
        from_left = accumulate((x + way for x, way in ways), min)
        for index, ((x, way), least) in enumerate(zip(ways, from_left, strict=True)):
            if least + way < x:
                raise InputError(
                    f"the way through the depot to the aisle at x = {self.aisles[index]} is "
                    "shorter than the cross aisle. Give distances no shorter than straight lines.",
                    field=(*field, index),
                )

    def _check_end_depots(self) -> None:
        aisles, cross_aisles = set(self.aisles), set(self.cross_aisles)
        for index, (x, y) in enumerate(self.end_depots):
            if x not in aisles or y not in cross_aisles:
                nearest = (
                    min(self.aisles, key=lambda aisle: abs(aisle - x)),
                    min(self.cross_aisles, key=lambda cross_aisle: abs(cross_aisle - y)),
                )
                raise InputError(
                    f"the end depot at ({x}, {y}) is not where an aisle meets a cross aisle. "
                    f"Move it to such a point; the nearest is {nearest}.",
                    field=("end_depots", index),
                )


def _coordinates(
    values: object, name: str, field: Field, limit: SizeLimit | None = None
) -> tuple[float, ...]:
    return tuple(
        as_coordinate(value, f"{name}[{index}]", (*field, index))
        for index, value in enumerate(as_tuple(values, name, field, limit))
    )


def as_point(values: object, name: str, field: Field) -> tuple[float, ...]:
    point = as_tuple(values, name, field)
    if len(point) != 2:
        raise InputError(
            f"the {name} {shown(point)} is not a point. Give its x and y.", field=field
        )
    return _coordinates(point, name, field)


def _increasing(values: object, name: str, limit: SizeLimit) -> tuple[float, ...]:
    coordinates = _coordinates(values, name, (name,), limit)
    for index in range(1, len(coordinates)):
        if coordinates[index] <= coordinates[index - 1]:
            raise InputError(
                f"{name} must increase, but {coordinates[index]} follows "
                f"{coordinates[index - 1]}. List each once, in rising order.",
                field=(name, index),
            )
    return coordinates
