"""The state space of a layout and a policy: a layered graph whose paths are tours."""

from functools import lru_cache

import numpy as np

from pricing.kernels.arrays import Ints, Shorts, ints
from pricing.kernels.records import Record
from pricing.routing.grid import Grid
from pricing.routing.policies import OPTIMAL, Policy, is_one_plain_block
from pricing.routing.space.layers import (
    HEAD,
    Layer,
    depot_trip_of,
    frontier_fits,
    layers_of,
    tolls_of,
)
from pricing.routing.space.machine_code import NO_CODE, code_of

FIRST, LAST, WIDEST = range(3)  # of an entry of `StateSpace.octets`
_MOST_OCTETS = 3  # in an aisle
_MOST_TABLES = 128  # of 2 kB each; more would not stay in the processor's cache
NO_OCTETS = np.zeros((0, 0, 256, 4), np.int16)


class StateSpace(Record):
    """The tables that the kernels read. An arc is a subaisle's action and the crossing after it."""

    arcs: Ints  # of all layers; see `Layer.arcs`
    first_arc: Ints  # [layer, head]: where the arcs into that state begin; one extra column
    code: Ints  # by layer; see `machine_code.py`
    layer_of: Ints  # by subaisle
    toll: Ints  # [subaisle, crossing]
    states: int
    closed: int  # the state of a finished tour; tours start at zero
    length: Ints  # by subaisle
    depth: Ints  # by spot
    subaisle_of: Ints  # by word of a bit set of spots
    words: int  # per subaisle
    depot_trip: int  # what every tour walks besides its arcs
    splits_at_midpoint: bool
    unrolled: bool  # whether `unrolled.py` may stand in for the tables; only it reads the rest
    octets: Shorts  # [aisle, which eight of its spots, a set of them]; may be empty
    width: Ints
    depot_aisle: int
    depot_aisle_is_real: bool


def build_state_space(grid: Grid, policy: Policy = OPTIMAL, with_arcs: bool = True) -> StateSpace:
    """Without arcs, or where they would be too many, it holds only the subaisles and spots."""
    arcs, first_arc, layer_of, toll, closed = ints(0, 4), ints(0, 1), ints(0), ints(0, 0), 0
    unrolled, code = with_arcs and policy is OPTIMAL and is_one_plain_block(grid.layout), []
    if with_arcs and frontier_fits(grid.layout):
        layers, layer_of = layers_of(grid, policy)
        arcs, first_arc = _joined(layers)
        code = [NO_CODE if unrolled else code_of(layer) for layer in layers]
        toll, closed = tolls_of(grid, layers[0].vocabulary.crossings), layers[0].vocabulary.closed
    return StateSpace(
        arcs=arcs,
        first_arc=first_arc,
        code=np.array(code, np.int64),
        layer_of=layer_of,
        toll=toll,
        states=first_arc.shape[1] - 1,
        closed=closed,
        length=grid.length,
        depth=grid.depth,
        subaisle_of=np.repeat(np.arange(grid.subaisles, dtype=np.int64), grid.words),
        words=grid.words,
        depot_trip=depot_trip_of(grid),
        splits_at_midpoint=policy.splits_at_midpoint,
        unrolled=unrolled,
        octets=_octets(grid) if unrolled else NO_OCTETS,
        width=grid.width,
        depot_aisle=grid.depot_aisle,
        depot_aisle_is_real=grid.depot_aisle_is_real,
    )


def _octets(grid: Grid) -> Shorts:
    """The depths of each set's first and last spot, and its widest gap. All zero for no spots."""
    count = 1 + max((spot % (64 * grid.words) for spot in grid.point_of), default=0) // 8
    if count > _MOST_OCTETS or count * grid.subaisles > _MOST_TABLES or grid.length[0] >= 1 << 15:
        return NO_OCTETS
    depths = grid.depth.reshape(grid.subaisles, 8, 8)[:, :count]
    table = np.zeros((grid.subaisles, count, 256, 4), np.int16)
    for bit in range(8):  # each set is a smaller one and a last spot
        smaller, sets = table[:, :, : 1 << bit], table[:, :, 1 << bit : 2 << bit]
        sets[..., FIRST], sets[..., LAST] = smaller[..., FIRST], depths[:, :, bit, np.newaxis]
        sets[..., WIDEST] = np.maximum(smaller[..., WIDEST], sets[..., LAST] - smaller[..., LAST])
        sets[:, :, 0, FIRST], sets[:, :, 0, WIDEST] = depths[:, :, bit], 0
    return table


def arcs_per_pass(space: StateSpace) -> int:
    """What the time for one tour is proportional to."""
    return int((space.first_arc[:, -1] - space.first_arc[:, 0])[space.layer_of].sum())


def work_per_pass(space: StateSpace) -> int:
    return 20 + arcs_per_pass(space) // 3


@lru_cache(maxsize=16)
def _joined(layers: tuple[Layer, ...]) -> tuple[Ints, Ints]:
    heads = np.arange(layers[0].vocabulary.states + 1)
    first_arc = np.array([np.searchsorted(layer.arcs[:, HEAD], heads) for layer in layers])
    first_arc[1:] += first_arc[:-1, -1:].cumsum(axis=0)
    return np.concatenate([layer.arcs for layer in layers]), first_arc.astype(np.int64)
