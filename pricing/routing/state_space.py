"""The state space of a layout and a policy: a layered graph whose paths are tours."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from pricing.arrays import Ints
from pricing.records import Record
from pricing.routing.grid import Grid
from pricing.routing.policies import OPTIMAL, Policy
from pricing.routing.states import AT_BACK, CLOSED, DOUBLE, EMPTY, PASS, STATES

# Columns of `StateSpace.arcs`.
TAIL, HEAD, ACTION, CROSSING_LENGTH, BACK_WALKS, FRONT_WALKS = range(6)


class StateSpace(Record):
    """The tables that the kernels read. An arc is one action and the crossing after it."""

    arcs: Ints  # sorted by aisle, then head
    first_arc: Ints  # [aisle, head]: where the arcs into that state begin; one extra column
    width: Ints
    depth: Ints  # by spot
    aisle_of: Ints  # by word of a bit set of spots
    words: int  # per aisle
    aisle_length: int
    depot_aisle: int
    depot_aisle_is_real: bool
    depot_trip: int  # from the cross aisle to the depot and back
    splits_at_midpoint: bool
    unrolled: bool  # whether `unrolled.py` may stand in for the tables


def build_state_space(grid: Grid, policy: Policy = OPTIMAL) -> StateSpace:
    count = len(grid.x)
    layers = [
        _layer(policy, aisle == grid.depot_aisle, grid.depot_aisle_is_real, aisle == count - 1)
        for aisle in range(count)
    ]
    arcs = np.concatenate(layers)
    aisles = np.repeat(np.arange(count), [len(layer) for layer in layers])
    arcs[:, CROSSING_LENGTH] *= grid.width[aisles]
    keys = STATES * np.arange(count)[:, np.newaxis] + np.arange(STATES + 1)
    first_arc = np.searchsorted(STATES * aisles + arcs[:, HEAD], keys).astype(np.int64)
    return StateSpace(
        arcs=arcs,
        first_arc=first_arc,
        width=grid.width,
        depth=grid.depth,
        aisle_of=np.repeat(np.arange(len(grid.x), dtype=np.int64), grid.words),
        words=grid.words,
        aisle_length=grid.aisle_length,
        depot_aisle=grid.depot_aisle,
        depot_aisle_is_real=grid.depot_aisle_is_real,
        depot_trip=2 * grid.depot_offset,
        splits_at_midpoint=policy.splits_at_midpoint,
        unrolled=policy is OPTIMAL,
    )


def moves_in(grid: Grid, policy: Policy, aisle: int) -> Iterator[tuple[int, int, int]]:
    """(state, action, state after it), for all that the policy allows in this aisle."""
    return _moves(policy, aisle == grid.depot_aisle, grid.depot_aisle_is_real)


def _moves(policy: Policy, at_depot: bool, depot_is_real: bool) -> Iterator[tuple[int, int, int]]:
    for tail, moves in policy.moves.items():
        for action, state in moves:
            misses_depot = state in (EMPTY, AT_BACK, CLOSED)
            walled = action in (PASS, DOUBLE) and not depot_is_real
            if not (at_depot and (misses_depot or walled)):
                yield tail, action, state


@cache
def _layer(policy: Policy, at_depot: bool, depot_is_real: bool, last: bool) -> Ints:
    """The arcs of an aisle that lies one unit before the next."""
    arcs = [
        (tail, head, action, back + front, back, front)
        for tail, action, state in _moves(policy, at_depot, depot_is_real)
        for (back, front), head in policy.crossings(state)
        if not last or head == CLOSED
    ]
    return np.array(sorted(arcs, key=lambda arc: arc[HEAD]), np.int64)
