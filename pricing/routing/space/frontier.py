"""The states of a tour on any number of cross aisles (Pansart, Catusse & Cambazard 2018).

The frontier has one junction on each row. A state says for each whether the tour so far touches
it, whether its degree is odd, and which of them hang together. Subaisles are taken from the front
to the back, aisle by aisle. After its action, the junction at a subaisle's front end is finished
and crosses to the next aisle; the last block also finishes the one at the back.

A tour that need not end where it began is a walk between two doors, which each add one to the
degree of a junction. Its states also say which doors have been used.

States are handled many at a time, as integer keys.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache
from itertools import product

import numpy as np

from pricing.kernels.arrays import Flags, Ints
from pricing.routing.states import ACTIONS, BACK, DOUBLE, FRONT, GAP, PASS, SKIP, Crossing

ORIGIN, DESTINATION = 0, 1
"""The keys of the tour that has not begun and of the finished one, and so their numbers too."""

NONE = -1  # the key of no state
START, END = 1, 2  # doors, as bits
_ROW_BITS, _FIRST_BIT = 5, 3


class Doors(Enum):
    NONE = "a round trip"
    AT_FRONT = "both at the front, and alike, so that the left one counts as the start"
    ANYWHERE = "the start at the front, the end on any row"


@dataclass(frozen=True, eq=False)
class Transitions:
    """What one block allows, by numbers of states."""

    moves: Ints  # (state, action, state after it)
    crossings: Ints  # (state, index in `Frontier.crossings`, state after it)


@dataclass(frozen=True, eq=False)
class Frontier:
    rows: int
    keys: Ints
    crossings: tuple[Crossing, ...]
    blocks: tuple[Transitions, ...]

    @property
    def touches(self) -> Flags:
        """By state and row."""
        touched: Flags = _decode(self.keys, self.rows)[0] > 0
        return touched

    @property
    def is_round_trip(self) -> Flags:
        """By state: whether it is in one piece, and even everywhere."""
        label, odd, _ = _decode(self.keys, self.rows)
        last = label.max(axis=1, keepdims=True)
        whole: Flags = ((label == last) | (label == 0)).all(axis=1) & ~odd.any(axis=1)
        return whole

    def name(self, state: int) -> str:
        """The parity from the back to the front, the components if several, and the used doors."""
        (label,), (odd,), (doors,) = _decode(self.keys[state : state + 1], self.rows)
        parts = {part: number for number, part in enumerate(dict.fromkeys(label[::-1]))}
        parts = {part: number for number, part in enumerate(filter(None, parts), start=1)}
        name = "".join(
            "0EU"[bool(at) + is_odd] for at, is_odd in zip(label, odd.tolist(), strict=True)
        )
        name = f"{name[::-1]}{len(parts) + (state == DESTINATION)}c"
        if len(parts) > 1:
            name += ":" + "".join(str(parts.get(part, 0)) for part in label[::-1])
        return name + "+start" * bool(doors & START) + "+end" * bool(doors & END)


@cache
def build_frontier(rows: int, doors: Doors) -> Frontier:
    keys = _all_states(rows, doors)
    numbers: dict[Crossing, int] = {}
    blocks = []
    for block in range(rows - 1):
        moves = [(action, act(keys, rows, block, block + 1, action)) for action in range(ACTIONS)]
        crossings = [
            (numbers.setdefault(crossing, len(numbers)), heads)
            for crossing, heads in _crossings(keys, rows, block, doors)
        ]
        blocks.append(Transitions(undominated(_table(keys, moves)), _table(keys, crossings)))
    return Frontier(rows, keys, tuple(numbers), tuple(blocks))


def undominated(arcs: Ints) -> Ints:
    """Of rows that differ in their second column alone, the action, those that are needed.

    A trip may have length zero or reach the far end, so it stands in for skipping and for passing
    twice. Likewise two trips stand in for one.
    """
    others = np.delete(arcs, 1, axis=1).T
    group = np.unique(np.ravel_multi_index(others, others.max(axis=1) + 1), return_inverse=True)[1]
    trips = np.zeros(ACTIONS, np.int64)
    trips[[FRONT, BACK, GAP]] = 1, 1, 2
    most = np.zeros(len(arcs), np.int64)
    np.maximum.at(most, group, trips[arcs[:, 1]])
    needed: Ints = arcs[(trips[arcs[:, 1]] == most[group]) | (arcs[:, 1] == PASS)]
    return needed


def _all_states(rows: int, doors: Doors) -> Ints:
    known = new = np.array([ORIGIN, DESTINATION], np.int64)
    while len(new):
        reached = [
            act(new, rows, block, block + 1, action)
            for block, action in product(range(rows - 1), range(ACTIONS))
        ]
        for row in range(rows):
            for used, walks in product(_door_choices(row, doors), range(3)):
                reached.append(finish(new, rows, row, used, walks, doors))
        new = np.setdiff1d(np.concatenate(reached), np.append(known, NONE))
        known = np.union1d(known, new)
    return known


def _crossings(keys: Ints, rows: int, block: int, doors: Doors) -> list[tuple[Crossing, Ints]]:
    found = []
    for used, front in product(_door_choices(block, doors), range(3)):
        heads = finish(keys, rows, block, used, front, doors)
        crossing = Crossing(0, front, bool(used & START), bool(used & END))
        if block < rows - 2:
            found.append((crossing, heads))
            continue
        for used_behind, back in product(_door_choices(block + 1, doors), range(3)):
            both = crossing._replace(back=back, ends_at_back=bool(used_behind))
            found.append((both, finish(heads, rows, block + 1, used_behind, back, doors)))
    return [(crossing, heads) for crossing, heads in found if (heads != NONE).any()]


def _door_choices(row: int, doors: Doors) -> tuple[int, ...]:
    if doors is Doors.NONE or (row > 0 and doors is Doors.AT_FRONT):
        return (0,)
    return (0, END) if row > 0 else (0, START, END, START | END)


def act(keys: Ints, rows: int, front: int, back: int, action: int) -> Ints:
    """The states after an action in the subaisle between these two rows."""
    if action == SKIP:
        return keys
    label, odd, used = _decode(keys, rows)
    for row, left_out in (front, BACK), (back, FRONT):
        if action != left_out:
            _touch(label, row)
            odd[:, row] ^= action == PASS
    if action in (PASS, DOUBLE):
        label = np.where(label == label[:, [back]], label[:, [front]], label)
    return np.where(keys == DESTINATION, NONE, _encode(label, odd, used))


def finish(keys: Ints, rows: int, row: int, doors_here: int, walks: int, doors: Doors) -> Ints:
    """The states after a junction uses these doors and is left `walks` times to the right."""
    label, odd, used = _decode(keys, rows)
    valid = (keys != NONE) & (used & doors_here == 0)
    used |= doors_here
    if doors_here:
        _touch(label, row)
        odd[:, row] ^= doors_here != START | END
    if doors is Doors.AT_FRONT:
        valid &= used != END
    part = label[:, [row]]
    valid &= (odd[:, row] == (walks == 1)) & ((part[:, 0] > 0) | (walks == 0))
    if walks == 0:
        label[:, row] = 0
    heads = np.where(valid, _encode(label, odd, used), NONE)
    # A component that leaves the frontier must be the whole tour.
    is_left_behind = valid & (part[:, 0] > 0) & (label != part).all(axis=1)
    is_whole = ~label.any(axis=1) & ((doors is Doors.NONE) | (used == START | END))
    heads[is_left_behind] = np.where(is_whole[is_left_behind], DESTINATION, NONE)
    heads[keys == DESTINATION] = NONE if doors_here or walks else DESTINATION
    return heads


def _touch(label: Ints, row: int) -> None:
    label[label[:, row] == 0, row] = row + 1


def _decode(keys: Ints, rows: int) -> tuple[Ints, Flags, Ints]:
    """By row, the component (zero if untouched) and whether the degree is odd; and the doors."""
    fields = keys[:, np.newaxis] >> _FIRST_BIT + _ROW_BITS * np.arange(rows) & (1 << _ROW_BITS) - 1
    return fields >> 1, fields & 1 == 1, keys >> 1 & (START | END)


def _encode(label: Ints, odd: Flags, used: Ints) -> Ints:
    """Each component is named after its first row, so that equal states get equal keys."""
    keys = used << 1
    for row in range(label.shape[1]):
        first = (label == label[:, [row]]).argmax(axis=1) + 1
        keys |= ((first << 1) * (label[:, row] > 0) | odd[:, row]) << _FIRST_BIT + _ROW_BITS * row
    return keys


def _table(keys: Ints, outcomes: list[tuple[int, Ints]]) -> Ints:
    """Rows of (state, choice, state after it), from the keys that each choice leads to."""
    tables = []
    for choice, heads in outcomes:
        (tails,) = np.nonzero(heads != NONE)
        numbers = np.searchsorted(keys, heads[tails])
        tables.append(np.column_stack([tails, np.full(len(tails), choice), numbers]))
    return np.concatenate(tables).astype(np.int64)
