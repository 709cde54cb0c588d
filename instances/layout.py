"""The warehouse's walkways and depots, in the user's units."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from instances.errors import Field, InputError, shown, suggestion
from instances.size_limits import AISLES, CROSS_AISLES, JUNCTIONS, SizeLimit
from instances.values import as_coordinate, as_tuple, freeze, from_ticks, to_ticks

Point = tuple[float, float]
DIRECTIONS = ("up", "down", "both")


@dataclass(frozen=True, init=False)
class Layout:
    """Parallel aisles, cut into blocks by cross aisles. x runs across the aisles, y along them.

    `aisles` holds the x of each aisle and `cross_aisles` the y of each cross aisle. The depot lies
    in an aisle, in line with a cross aisle, or outside the first or the last one, along which it is
    then reached. With `depot_distances` it has a way of its own, of that length, to the near end of
    each aisle instead.

    A tour starts at the depot. It ends there or at one of the `end_depots`, each a point where an
    aisle meets a cross aisle. With `end`, which may lie wherever a depot may, it must end there.

    `one_way` has "up" (rising y), "down" or "both" for each aisle. `aisle_ends` holds the least and
    the greatest y of racks that reach beyond the outer cross aisles.
    """

    aisles: tuple[float, ...]
    cross_aisles: tuple[float, ...]
    depot: Point
    depot_distances: tuple[float, ...] = ()
    end_depots: tuple[Point, ...] = ()
    one_way: tuple[str, ...] = ()
    aisle_ends: tuple[float, ...] = ()
    end: Point | None = None

    def __init__(
        self,
        aisles: Iterable[float],
        cross_aisles: Iterable[float],
        depot: Iterable[float],
        depot_distances: Iterable[float] = (),
        end_depots: Iterable[Iterable[float]] = (),
        one_way: Iterable[str] = (),
        aisle_ends: Iterable[float] = (),
        end: Iterable[float] | None = None,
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
        if not self.cross_aisles:
            raise InputError(
                "the layout has no cross aisle. "
                "Give the y of the front one, of any middle ones and of the back one.",
                field=("cross_aisles",),
            )
        JUNCTIONS.check(len(self.aisles) * len(self.cross_aisles), field=("cross_aisles",))
        last = None if end is None else as_point(end, "end", ("end",))
        freeze(
            self,
            one_way=_directions(one_way, len(self.aisles)),
            aisle_ends=self._beyond_cross_aisles(aisle_ends),
            end=None if last == self.depot and not ends else last,
        )
        self._check_door("depot", self.depot)
        if self.end:
            self._check_door("end", self.end)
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

    def _beyond_cross_aisles(self, aisle_ends: Iterable[float]) -> tuple[float, ...]:
        ends = _coordinates(aisle_ends, "aisle_ends", ("aisle_ends",))
        if ends and (len(ends) != 2 or ends[0] > self.front or ends[1] < self.back):
            raise InputError(
                f"aisle_ends is {shown(list(ends))}. Give two values of y: the first of at most "
                f"{self.front}, and the second of at least {self.back}.",
                field=("aisle_ends",),
            )
        return () if ends == (self.front, self.back) else ends

    def _check_door(self, name: str, point: Point) -> None:
        x, y = point
        if self.front < y < self.back and x not in self.aisles and y not in self.cross_aisles:
            raise InputError(
                f"the {name} at ({x}, {y}) lies between the cross aisles, and in no aisle. Give it "
                f"the x of an aisle, the y of a cross aisle, or a y of at most {self.front} or at "
                f"least {self.back}.",
                field=(name,),
            )

    def _check_depot_distances(self) -> None:
        distances, field = self.depot_distances, ("depot_distances",)
        if self.aisle_ends or not self.blocks or self.front < self.depot[1] < self.back:
            raise InputError(
                "a depot with its own way to each aisle must lie outside a rectangle of aisles. "
                "Leave out depot_distances, or describe the floor by its walkways.",
                field=field,
            )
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
        if self.end and self.end_depots:
            raise InputError(
                "end says where every tour must end, and end_depots where it may. Keep one.",
                field=("end",),
            )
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


def is_rectangle(layout: Layout) -> bool:
    """Whether tours start outside two-way aisles, each of which ends at two cross aisles."""
    is_outside = not layout.front < layout.depot[1] < layout.back
    has_more = layout.one_way or layout.aisle_ends or layout.end
    return is_outside and layout.blocks > 0 and not has_more


def rack_ends(layout: Layout) -> tuple[float, ...]:
    """The least and the greatest y of an aisle."""
    return layout.aisle_ends or (layout.front, layout.back)


def _directions(values: object, aisles: int) -> tuple[str, ...]:
    given = as_tuple(values, "one_way", ("one_way",), AISLES)
    if given and len(given) != aisles:
        raise InputError(
            f"one_way has {len(given)} entries for {aisles} aisles. Give one for each aisle.",
            field=("one_way",),
        )
    directions = tuple(str(each).strip().lower() for each in given)
    for index, direction in enumerate(directions):
        if direction not in DIRECTIONS:
            raise InputError(
                f"the direction {shown(given[index])} is unknown. "
                + suggestion(direction, DIRECTIONS),
                field=("one_way", index),
            )
    return directions if set(directions) - {"both"} else ()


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
