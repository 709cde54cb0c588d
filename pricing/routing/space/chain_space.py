"""The state space of a narrow two-way floor. Its subaisles are chains of walkways.

States are those of `frontier.py`. A junction holds one of its rows from its first chain to its
last, so each layer has states of its own.
"""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pricing.kernels.arrays import Ints, ints
from pricing.routing.network.chains import Chain
from pricing.routing.space import frontier
from pricing.routing.space.frontier import DESTINATION, ORIGIN, Doors, undominated
from pricing.routing.space.layers import HEAD
from pricing.routing.space.machine_code import NO_CODE
from pricing.routing.space.state_space import NO_OCTETS, StateSpace
from pricing.routing.states import ACTIONS, DOUBLE, PASS, SKIP
from pricing.routing.subaisles import Subaisles

_MOST_ARCS = 500_000  # in one pass; branch and cut is quicker than more


class ChainLayers(NamedTuple):
    arcs: Ints
    first_arc: Ints
    layer_of: Ints
    closed: int
    arcs_per_pass: int


class _Step(NamedTuple):
    """All that sets one chain's layer apart from another's."""

    keys: bytes
    rows: int
    ends: tuple[int, int]
    finished: tuple[tuple[int, int], ...]  # rows, each with its doors
    is_empty: bool


def chain_layers(
    chains: Sequence[Chain], start: int, end: int, occupied: Collection[int]
) -> ChainLayers | None:
    """None if they are too large. `occupied` are the chains that hold spots."""
    last = {at: index for index, (nodes, _) in enumerate(chains) for at in (nodes[0], nodes[-1])}
    keys, row_of, total = np.array([ORIGIN], np.int64), dict[int, int](), 0
    steps, layer_of = dict[_Step, int](), []
    for index, (nodes, _) in enumerate(chains):
        for junction in nodes[0], nodes[-1]:
            row_of.setdefault(junction, min({*range(len(row_of) + 1)} - {*row_of.values()}))
        rows, ends = max(row_of.values()) + 1, (row_of[nodes[0]], row_of[nodes[-1]])
        finished = tuple(
            (row_of.pop(at), frontier.START * (at == start) | frontier.END * (at == end))
            for at in (nodes[0], nodes[-1])
            if last[at] == index
        )
        step = _Step(keys.tobytes(), rows, ends, finished, index not in occupied)
        arcs, keys = _layer(step)
        layer_of.append(steps.setdefault(step, len(steps)))
        if (total := total + len(arcs)) > _MOST_ARCS:
            return None
    layers = [_layer(step)[0] for step in steps]
    heads = np.arange(max(layer[:, HEAD].max() for layer in layers) + 2)
    first_arc = np.array([np.searchsorted(layer[:, HEAD], heads) for layer in layers], np.int64)
    first_arc[1:] += first_arc[:-1, -1:].cumsum(axis=0)
    closed = keys.tolist().index(DESTINATION)
    return ChainLayers(
        np.concatenate(layers), first_arc, np.array(layer_of, np.int64), closed, total
    )


@lru_cache(maxsize=256)
def _layer(step: _Step) -> tuple[Ints, Ints]:
    """Its arcs, and the keys of their heads."""
    keys = np.frombuffer(step.keys, np.int64)
    actions = (SKIP, PASS, DOUBLE) if step.is_empty else range(ACTIONS)
    heads = np.concatenate([frontier.act(keys, step.rows, *step.ends, one) for one in actions])
    for row, doors in step.finished:
        heads = frontier.finish(heads, step.rows, row, doors, 0, Doors.ANYWHERE)
    (kept,) = np.nonzero(heads != frontier.NONE)
    after, numbers = np.unique(heads[kept], return_inverse=True)
    action, tail = np.divmod(kept, len(keys))
    arcs = undominated(np.column_stack([tail, np.array(actions)[action], 0 * tail, numbers]))
    return arcs[np.argsort(arcs[:, HEAD], kind="stable")].astype(np.int64), after


def build_chain_space(sites: Subaisles, layers: ChainLayers) -> StateSpace:
    return StateSpace(
        arcs=layers.arcs,
        first_arc=layers.first_arc,
        layer_of=layers.layer_of,
        closed=layers.closed,
        code=ints(len(layers.first_arc)) + NO_CODE,
        toll=ints(sites.subaisles, 1),
        states=layers.first_arc.shape[1] - 1,
        length=sites.length,
        depth=sites.depth,
        subaisle_of=np.repeat(np.arange(sites.subaisles, dtype=np.int64), sites.words),
        words=sites.words,
        depot_trip=0,
        splits_at_midpoint=False,
        unrolled=False,
        octets=NO_OCTETS,
        width=ints(0),
        depot_aisle=0,
        depot_aisle_is_real=False,
    )
