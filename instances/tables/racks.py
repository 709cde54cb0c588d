"""From a rack's coordinates, or its aisle and slot, to the point where the picker stands."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from instances.errors import listing, shown
from instances.layout import Layout, rack_ends
from instances.tables.table import BadCellError, filled
from instances.values import DECIMALS, as_coordinate

# Of the aisles' spacing. A whole spacing away lies an aisle that the layout has left out.
_SNAP_SHARE = 0.75
_LONE_AISLE_SHARE = 0.25  # of its length, for want of a spacing


def aisle_key(name: str) -> str:
    """A07, a7 and A 7 are one aisle."""
    bare = re.sub(r"^(\d+)[.,]0$", r"\1", name.casefold())
    return re.sub(r"(?<!\d)0+(?=\d)|\s", "", bare)


@dataclass(frozen=True)
class Racks:
    layout: Layout
    aisle_names: tuple[str, ...] = ()
    slots: tuple[float, ...] = ()
    """The y of each slot."""
    first_slot: int = 1
    max_snap: float | None = None

    def nearest_aisle(self, x: float) -> float:
        aisles = self.layout.aisles
        right = bisect_left(aisles, x)
        near = [i for i in (right - 1, right) if 0 <= i < len(aisles)]
        distances = [round(abs(aisles[i] - x), DECIMALS) for i in near]
        distance, index = min(zip(distances, near, strict=True))
        if distance > self._reach(index):
            raise BadCellError(
                f"x = {x:.10g} is {distance:.10g} from the nearest aisle, at {aisles[index]}. "
                "Check the unit, add its aisle to the layout file, or raise max_snap there."
            )
        if distances.count(distance) == 2:
            raise BadCellError(
                f"x = {x:.10g} is midway between the aisles at {aisles[right - 1]} and "
                f"{aisles[right]}. Move it towards the one that it is picked from."
            )
        return aisles[index]

    def along_aisle(self, y: float) -> float:
        (front, back), rounded = rack_ends(self.layout), as_coordinate(y, "y")
        if front < back and not front <= rounded <= back:  # otherwise the bins give the ends
            raise BadCellError(
                f"y = {rounded} is outside the layout. "
                f"Give a y from {front} to {back}, move the cross aisles, or let the racks reach "
                f"beyond them with aisle_ends = [{min(front, rounded)}, {max(back, rounded)}]."
            )
        return rounded

    def x_of_aisle(self, name: str) -> float:
        if (x := self._aisles.get(aisle_key(filled(name)))) is not None:
            return x
        if self.aisle_names:
            raise BadCellError(
                f"{shown(name)} is unknown. Use one of: {listing(self.aisle_names)}."
            )
        raise BadCellError(
            f"{shown(name)} is not a number from 1 to {len(self.layout.aisles)}. "
            "List the aisles' names in the layout file, as aisle_names = [...]."
        )

    def y_of_slot(self, text: str) -> float:
        first, last = self.first_slot, self.first_slot + len(self.slots) - 1
        number = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", filled(text))
        if not number or not first <= int(number[1]) <= last:
            raise BadCellError(
                f"{shown(text)} is not a number from {first} to {last}. "
                "Correct it, or slots and first_slot in the layout file."
            )
        return self.slots[int(number[1]) - first]

    @cached_property
    def _aisles(self) -> dict[str, float]:
        names = self.aisle_names or [str(n + 1) for n in range(len(self.layout.aisles))]
        return dict(zip(map(aisle_key, names), self.layout.aisles, strict=True))

    @cached_property
    def _spacings(self) -> list[float]:
        return [right - left for left, right in pairwise(self.layout.aisles)]

    @cached_property
    def _usual_spacing(self) -> float:
        return median(self._spacings)

    def _reach(self, index: int) -> float:
        if self.max_snap is not None:
            return self.max_snap
        if not self._spacings:
            front, back = rack_ends(self.layout)
            return _LONE_AISLE_SHARE * (back - front)
        own = min(self._spacings[max(index - 1, 0) : index + 1])
        return _SNAP_SHARE * max(own, self._usual_spacing)
