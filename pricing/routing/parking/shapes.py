"""How a partial tour meets the frontier of the sweep, which has one junction on each cross aisle.

The cart's part is that of Pansart, Catusse & Cambazard (2018): parities and components. A junction
without the cart may instead lie on a side trip, whose cart stands to its left or to its right.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from pricing.kernels.arrays import Ints

START, END = 1, 2
"""The doors by which the cart enters and leaves the aisles, as bits."""
NO_SHAPE = -1

# The marks of junctions. The cart's are twice its component, from 1 up, plus one if odd.
_EMPTY, _CART_LEFT, _CART_RIGHT = 0, -1, -2
_UNKNOWN = -2


class Use(Enum):
    """What happens at one end of a subaisle."""

    NONE = auto()
    CART = auto()
    ALONE = auto()


class Onward(Enum):
    """How a junction is left to the right."""

    UNTOUCHED = auto()
    CART_TURNS = auto()
    CART_ONCE = auto()
    CART_TWICE = auto()
    TRIP_SETS_OUT = auto()
    TRIP_GOES_ON = auto()
    TRIP_TURNS = auto()
    TRIP_HEADS_HOME = auto()


class Visit(NamedTuple):
    """Of the subaisle behind `row`. The cart goes all the way through it `passes` times."""

    row: int
    front: Use
    back: Use
    passes: int = 0


class Leave(NamedTuple):
    """The junction on `row` uses `doors`. It is the last chance for those that are `due`."""

    row: int
    onward: Onward
    doors: int
    due: int


Action = Visit | Leave


class Shape(NamedTuple):
    marks: tuple[int, ...]
    doors: int


class Shapes:
    """Numbers the shapes as they come up, and remembers what each action makes of them."""

    def __init__(self, rows: int) -> None:
        self._shapes: list[Shape] = []
        self._numbers: dict[Shape, int] = {}
        self._heads: dict[Action, Ints] = {}
        self.origin = self._number(Shape((_EMPTY,) * rows, 0))
        self.destination = self._number(Shape((_EMPTY,) * rows, START | END))

    def __len__(self) -> int:
        return len(self._shapes)

    def after(self, shapes: Ints, actions: Sequence[Action]) -> Ints:
        """By action and shape, of which none is listed twice: the next shape, or `NO_SHAPE`."""
        return np.array([self._after(shapes, action) for action in actions])

    def _after(self, shapes: Ints, action: Action) -> Ints:
        heads = self._heads.get(action, shapes[:0])
        if len(heads) < len(self):
            room = np.full(2 * len(self) - len(heads), _UNKNOWN)
            heads = self._heads[action] = np.concatenate([heads, room])
        for tail in shapes[heads[shapes] == _UNKNOWN].tolist():
            shape = self._shapes[tail]
            head = _visit(shape, action) if isinstance(action, Visit) else _leave(shape, action)
            heads[tail] = NO_SHAPE if head is None else self._number(head)
        return heads[shapes]

    def _number(self, shape: Shape) -> int:
        number = self._numbers.setdefault(shape, len(self._shapes))
        if number == len(self._shapes):
            self._shapes.append(shape)
        return number


def _visit(shape: Shape, visit: Visit) -> Shape | None:
    marks, row = list(shape.marks), visit.row
    for end, use in (row, visit.front), (row + 1, visit.back):
        if use is Use.CART and not _bring_cart(marks, end, shape.doors):
            return None
        if use is Use.ALONE:
            if marks[end] > 0:
                return None
            marks[end] = marks[end] or _CART_RIGHT
    if visit.passes:
        part, other = marks[row] >> 1, marks[row + 1] >> 1
        marks = [part << 1 | mark & 1 if mark >> 1 == other else mark for mark in marks]
        marks[row] ^= visit.passes & 1
        marks[row + 1] ^= visit.passes & 1
    return _renumbered(marks, shape.doors)


_WITHOUT_CART = {
    (Onward.UNTOUCHED, _EMPTY): _EMPTY,
    (Onward.TRIP_GOES_ON, _CART_LEFT): _CART_LEFT,
    (Onward.TRIP_TURNS, _CART_LEFT): _EMPTY,
    (Onward.TRIP_HEADS_HOME, _CART_RIGHT): _CART_RIGHT,
    (Onward.TRIP_HEADS_HOME, _EMPTY): _CART_RIGHT,
}
WITH_CART = Onward.CART_TURNS, Onward.CART_ONCE, Onward.CART_TWICE, Onward.TRIP_SETS_OUT


def _leave(shape: Shape, leave: Leave) -> Shape | None:
    marks, row, onward, doors = (
        list(shape.marks),
        leave.row,
        leave.onward,
        shape.doors | leave.doors,
    )
    if shape.doors & leave.doors or leave.due & ~doors:
        return None
    if onward not in WITH_CART:
        if (onward, marks[row]) not in _WITHOUT_CART:
            return None
        marks[row] = _WITHOUT_CART[onward, marks[row]]
        return Shape(tuple(marks), doors)
    if not _bring_cart(marks, row, shape.doors):
        return None
    mark = marks[row] = marks[row] ^ leave.doors.bit_count() & 1
    if mark & 1 != (onward is Onward.CART_ONCE):
        return None
    if onward in (Onward.CART_TURNS, Onward.TRIP_SETS_OUT):
        marks[row] = _EMPTY if onward is Onward.CART_TURNS else _CART_LEFT
        # A component that leaves the frontier must be the cart's whole path.
        is_whole = max(marks) <= 0 and doors == START | END
        if not is_whole and all(other >> 1 != mark >> 1 for other in marks):
            return None
    return _renumbered(marks, doors)


def _bring_cart(marks: list[int], row: int, doors: int) -> bool:
    """A side trip that heads for a cart to its right has found it here."""
    is_finished = doors and max(marks) <= 0
    if is_finished or marks[row] == _CART_LEFT:
        return False
    if marks[row] <= 0:
        marks[row] = (max(0, *marks) | 1) + 1
    return True


def _renumbered(marks: list[int], doors: int) -> Shape:
    """Components count in the order of their first rows, so that equal shapes look equal."""
    parts: dict[int, int] = {}
    for row, mark in enumerate(marks):
        if mark > 0:
            marks[row] = parts.setdefault(mark >> 1, len(parts) + 1) << 1 | mark & 1
    return Shape(tuple(marks), doors)
