"""What a tour may do in each subaisle: a policy's moves, or those of the frontier."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from instances.model import Layout
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.routing.grid import Grid
from pricing.routing.policies import Policy, is_one_plain_block
from pricing.routing.space import frontier
from pricing.routing.space.frontier import Doors, Frontier, Transitions, build_frontier, undominated
from pricing.routing.states import AT_BACK, CLOSED, DOUBLE, EMPTY, PASS, STATE_NAMES, Crossing

# Columns of `Layer.arcs`.
TAIL, ACTION, CROSSING, HEAD = range(4)

_STATE_GROWTH = 5.5  # for each further cross aisle
_MOST_STATES = 30_000
_MOST_CELLS = 20_000_000  # states times subaisles, of eight bytes for each thread


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The states and crossings of one policy or one number of cross aisles. Tours start at zero."""

    states: int
    closed: int
    """The state of a finished tour."""
    name: Callable[[int], str]
    crossings: tuple[Crossing, ...]
    blocks: tuple[Transitions, ...]
    misses_front: Ints
    """The states that do not touch the front cross aisle."""
    is_generated: bool
    """If so, it allows every tour, and arcs that no shortest tour needs may go."""


class _Place(NamedTuple):
    """All that sets one subaisle's choices apart from another's."""

    block: int
    holds_depot: bool = False
    is_walled: bool = False
    may_start: bool = False
    may_end_at_front: bool = False
    may_end_at_back: bool = False


@dataclass(frozen=True, eq=False)
class Layer:
    vocabulary: Vocabulary
    moves: Ints  # (state, action, state after it)
    crossings: Ints  # (state, crossing, state after it)

    @cached_property
    def arcs(self) -> Ints:
        """Each action with each crossing after it, sorted by head."""
        crossings = self.crossings[np.argsort(self.crossings[:, 0], kind="stable")]
        first = np.searchsorted(crossings[:, 0], self.moves[:, 2])
        counts = np.searchsorted(crossings[:, 0], self.moves[:, 2], "right") - first
        move = np.repeat(np.arange(len(self.moves)), counts)
        crossing = np.arange(len(move)) + (first - counts.cumsum() + counts)[move]
        arcs = np.hstack([self.moves[move, :2], crossings[crossing, 1:]])
        if self.vocabulary.is_generated:
            arcs = undominated(arcs)
        return arcs[np.argsort(arcs[:, HEAD], kind="stable")]


def estimated_states(layout: Layout) -> float:
    """Of the frontier, without generating it."""
    doors = {Doors.NONE: 1, Doors.AT_FRONT: 4, Doors.ANYWHERE: 7}[_doors(layout)]
    return 4 * _STATE_GROWTH ** min(layout.blocks - 1, 100) * doors


def frontier_fits(layout: Layout) -> bool:
    """Whether the dynamic program's tables and lengths fit in a few hundred megabytes."""
    states = estimated_states(layout)
    cells = states * len(layout.aisles) * layout.blocks
    return layout.blocks == 1 or (states <= _MOST_STATES and cells <= _MOST_CELLS)


def frontier_of(layout: Layout) -> Frontier:
    return build_frontier(len(layout.cross_aisles), _doors(layout))


def layers_of(grid: Grid, policy: Policy) -> tuple[tuple[Layer, ...], Ints]:
    """The different layers, and which of them each subaisle has.

    A policy without moves for this layout gets those of the optimal tour.
    """
    if policy.moves is not None and is_one_plain_block(grid.layout):
        vocabulary = _of_policy(policy)
    else:
        vocabulary = _of_frontier(frontier_of(grid.layout))
    places = {_Place(block): block for block in range(grid.blocks)}
    layer_of = np.tile(np.arange(grid.blocks, dtype=np.int64), (len(grid.x), 1))
    for aisle, special in _special_places(grid).items():
        layer_of[aisle] = [places.setdefault(place, len(places)) for place in special]
    return tuple(_layer(vocabulary, place) for place in places), layer_of.ravel()


def tolls_of(grid: Grid, crossings: Sequence[Crossing]) -> Ints:
    """By subaisle and crossing: its length, with the ways from and to a depot that it takes."""
    back, front, starts, ends_at_front, ends_at_back = np.array(crossings, np.int64).T
    tolls: Ints = np.repeat(grid.width, grid.blocks)[:, np.newaxis] * (back + front)
    if grid.is_open:
        way_in, way_out = ints(len(grid.x), grid.blocks), grid.way_out
        way_in[:, 0] = grid.way_in
        doors = (way_in, starts), (way_out[:, :-1], ends_at_front), (way_out[:, 1:], ends_at_back)
        for ways, taken in doors:  # where there is no way, the layer has no such crossing
            tolls += np.where(ways < INFINITE, ways, 0).reshape(-1, 1) * taken
    return tolls


def depot_trip_of(grid: Grid) -> int:
    """What every tour walks between the depot and the aisles, unless the tolls hold that."""
    return 0 if grid.is_open else 2 * int(grid.way_in[grid.depot_aisle])


def _doors(layout: Layout) -> Doors:
    if layout.end_depots:
        return Doors.ANYWHERE
    return Doors.AT_FRONT if layout.depot_distances else Doors.NONE


def _special_places(grid: Grid) -> dict[int, list[_Place]]:
    """By aisle, for those with a depot or a door."""
    blocks, walled = range(grid.blocks), not grid.depot_aisle_is_real
    if not grid.is_open:
        return {grid.depot_aisle: [_Place(block, block == 0, walled) for block in blocks]}
    starts, ends = (grid.way_in < INFINITE).tolist(), (grid.way_out < INFINITE).tolist()
    return {
        aisle: [
            _Place(
                block,
                is_walled=walled and aisle == grid.depot_aisle,
                may_start=block == 0 and starts[aisle],
                may_end_at_front=ends[aisle][block],
                may_end_at_back=block == blocks[-1] and ends[aisle][-1],
            )
            for block in blocks
        ]
        for aisle in range(len(grid.x))
        if any(ends[aisle])
    }


@cache
def _layer(vocabulary: Vocabulary, place: _Place) -> Layer:
    transitions = vocabulary.blocks[place.block]
    moves, crossings = transitions.moves, transitions.crossings
    if place.holds_depot:
        moves = moves[~np.isin(moves[:, 2], vocabulary.misses_front)]
    if place.is_walled:
        moves = moves[~np.isin(moves[:, 1], (PASS, DOUBLE))]
    possible = [
        (place.may_start or not crossing.starts)
        and (place.may_end_at_front or not crossing.ends_at_front)
        and (place.may_end_at_back or not crossing.ends_at_back)
        for crossing in vocabulary.crossings
    ]
    return Layer(vocabulary, moves, crossings[np.array(possible)[crossings[:, 1]]])


@cache
def _of_policy(policy: Policy) -> Vocabulary:
    assert policy.moves is not None
    moves = [(tail, *move) for tail, moves in policy.moves.items() for move in moves]
    numbers: dict[Crossing, int] = {}
    crossings = [
        (state, numbers.setdefault(crossing, len(numbers)), head)
        for state in range(len(STATE_NAMES))
        for crossing, head in policy.crossings(state)
    ]
    block = Transitions(np.array(moves, np.int64), np.array(crossings, np.int64))
    misses_front = np.array([EMPTY, AT_BACK, CLOSED], np.int64)
    return Vocabulary(
        len(STATE_NAMES),
        CLOSED,
        STATE_NAMES.__getitem__,
        tuple(numbers),
        (block,),
        misses_front,
        is_generated=False,
    )


@cache
def _of_frontier(states: Frontier) -> Vocabulary:
    return Vocabulary(
        len(states.keys),
        frontier.DESTINATION,
        cache(states.name),
        states.crossings,
        states.blocks,
        np.flatnonzero(~states.touches[:, 0]),
        is_generated=True,
    )
