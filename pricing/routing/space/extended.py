"""The extended state space of Lüke, Heßler & Irnich (2024, section 3).

With scattered storage an action no longer has one cost: a trip into a subaisle may turn at any
spot. Each choice of turning points is a `Visit`, and stands for one parallel arc per `Move` with
its action. A tour is a path whose visits supply the pick list.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from instances.demand import demand_by_sku
from instances.model import Instance
from pricing.kernels.arrays import Ints, ints
from pricing.routing.demand import Sources, sources_of
from pricing.routing.grid import Grid
from pricing.routing.policies import Policy
from pricing.routing.space.layers import Vocabulary, layers_of, tolls_of
from pricing.routing.states import ACTION_NAMES, BACK, DOUBLE, FRONT, GAP, PASS, SKIP, Crossing

_NO_CROSSING = Crossing(0, 0)


@dataclass(frozen=True)
class Move:
    """An arc between two stages. Subaisle j lies between the stages 2j and 2j + 1."""

    vocabulary: Vocabulary
    stage: int
    tail: int
    head: int
    action: int | None = None
    crossing: Crossing = _NO_CROSSING
    units: int = 0
    """What the crossing costs. An action's cost is that of its visit."""

    @property
    def subaisle(self) -> int:
        return self.stage // 2

    @property
    def name(self) -> str:
        return self.crossing.name if self.action is None else ACTION_NAMES[self.action]


@dataclass(frozen=True)
class Visit:
    action: int
    from_front: Sequence[int]
    from_back: Sequence[int]
    """The spots passed, in walking order, so that each trip turns at its last."""
    units: int
    supply: Mapping[str, int]
    """No more than the pick list asks for."""


@dataclass(frozen=True)
class ExtendedSpace:
    wanted: Mapping[str, int]
    moves: Sequence[Move]
    visits: Mapping[tuple[int, int], Sequence[Visit]]
    """By subaisle and action."""


def spots_by_subaisle(grid: Grid, sources: Sources) -> dict[int, list[int]]:
    """The spots of `sources` in every subaisle, from the front."""
    spots = sorted({spot for units in sources.values() for spot in units})
    held = {subaisle: list(group) for subaisle, group in groupby(spots, grid.subaisle_of)}
    return {subaisle: held.get(subaisle, []) for subaisle in range(grid.subaisles)}


def live_moves(
    grid: Grid, policy: Policy, possible: Callable[[int, int], bool] = lambda subaisle, action: True
) -> list[Move]:
    """The moves that lie on a path from origin to destination, stage by stage."""
    layers, layer_of = layers_of(grid, policy)
    vocabulary = layers[0].vocabulary
    tolls = tolls_of(grid, vocabulary.crossings).tolist()
    reached, moves = {(0, 0)}, []
    for subaisle, layer in enumerate(layers[index] for index in layer_of):
        stage = 2 * subaisle
        for tail, action, head in layer.moves.tolist():
            if (stage, tail) in reached and possible(subaisle, action):
                moves.append(Move(vocabulary, stage, tail, head, action))
                reached.add((stage + 1, head))
        for tail, index, head in layer.crossings.tolist():
            if (stage + 1, tail) in reached:
                crossing, units = vocabulary.crossings[index], tolls[subaisle][index]
                moves.append(Move(vocabulary, stage + 1, tail, head, None, crossing, units))
                reached.add((stage + 2, head))
    leading_on, live = {(2 * grid.subaisles, vocabulary.closed)}, []
    for move in reversed(moves):
        if (move.stage + 1, move.head) in leading_on:
            leading_on.add((move.stage, move.tail))
            live.append(move)
    return live[::-1]


def extend(
    instance: Instance, grid: Grid, policy: Policy, batch: Collection[int], dominance: bool = True
) -> ExtendedSpace:
    """The state space for one tour that picks all lines of `batch`."""
    wanted, sources = demand_by_sku(instance, batch), sources_of(instance, grid, batch)
    actions = {(move.subaisle, move.action) for move in live_moves(grid, policy)}
    visits = {}
    for subaisle, spots in spots_by_subaisle(grid, sources).items():
        shelves = _Shelves(grid, subaisle, spots, wanted, sources)
        for action in SKIP, PASS, DOUBLE, FRONT, BACK, GAP:
            if (subaisle, action) in actions:
                visits[subaisle, action] = shelves.visits(action, policy, dominance)
    moves = live_moves(grid, policy, lambda subaisle, action: bool(visits.get((subaisle, action))))
    used = {(move.subaisle, move.action) for move in moves}
    return ExtendedSpace(wanted, moves, {key: visits[key] for key in visits if key in used})


class _Shelves:
    """One subaisle's stock. A visit is named by how many spots it passes from either end."""

    def __init__(
        self,
        grid: Grid,
        subaisle: int,
        spots: list[int],
        wanted: Mapping[str, int],
        sources: Sources,
    ) -> None:
        self._spots, self._length = spots, int(grid.length[subaisle])
        self._skus = [sku for sku in wanted if not sources[sku].keys().isdisjoint(spots)]
        stock = ints(len(spots) + 1, len(self._skus))
        for row, spot in enumerate(spots, start=1):
            stock[row] = [sources[sku].get(spot, 0) for sku in self._skus]
        self._near_stock = stock.cumsum(axis=0)
        self._far_stock = self._near_stock[-1] - self._near_stock[::-1]
        self._near_walk = np.append(0, grid.depth[spots])
        self._far_walk = np.append(0, self._length - grid.depth[spots[::-1]])
        self._wanted = np.array([wanted[sku] for sku in self._skus], np.int64)
        total = np.array([sum(sources[sku].values()) for sku in self._skus], np.int64)
        self._needed = self._wanted - (total - self._near_stock[-1])
        """What the other subaisles together cannot supply."""

    def visits(self, action: int, policy: Policy, dominance: bool) -> list[Visit]:
        nears, fars = [], []
        for near, far in self._reaches(action, policy):
            supply = self._supply(near, far)
            keep = (supply >= self._needed).all(axis=1)
            if dominance and action in (FRONT, BACK, GAP):
                # Most go here, cheaply: a trip turns only at a spot that adds to the supply.
                keep &= (near == 0) | (supply > self._supply(near - 1, far)).any(axis=1)
                keep &= (far == 0) | (supply > self._supply(near, far - 1)).any(axis=1)
            nears += [near] * int(keep.sum())
            fars += far[keep].tolist()
        supply = self._supply(np.array(nears, np.int64), np.array(fars, np.int64))
        units = 2 * (self._near_walk[nears] + self._far_walk[fars])
        if action in (PASS, DOUBLE):
            units[:] = self._length * (1 if action == PASS else 2)
        return [
            Visit(
                action,
                self._spots[: nears[row]],
                self._spots[::-1][: fars[row]],
                int(units[row]),
                {sku: n for sku, n in zip(self._skus, supply[row].tolist(), strict=True) if n},
            )
            for row in (_undominated(units, supply) if dominance else range(len(units)))
        ]

    def _reaches(self, action: int, policy: Policy) -> Iterator[tuple[int, Ints]]:
        """Each count of spots from the front, with the counts from the back that go with it."""
        count = len(self._spots)
        most_near = count if action in (PASS, DOUBLE, FRONT, GAP) else 0
        most_far = count if action in (BACK, GAP) else 0
        if action == GAP and policy.splits_at_midpoint:
            most_near = int((2 * self._near_walk[1:] <= self._length).sum())
            most_far = count - most_near
        for near in range(count if action in (PASS, DOUBLE) else 0, most_near + 1):
            yield near, np.arange(min(most_far, count - near) + 1, dtype=np.int64)

    def _supply(self, near: int | Ints, far: Ints) -> Ints:
        supply: Ints = np.minimum(self._near_stock[near] + self._far_stock[far], self._wanted)
        return supply


def _undominated(units: Ints, supply: Ints) -> list[int]:
    """The rows that no other matches in supply at no more cost. Of equals, the first stays."""
    totals, kept, count = supply.sum(axis=1), ints(len(units)), 0
    for row in np.lexsort((-totals, units)).tolist():
        rivals = kept[:count][totals[kept[:count]] >= totals[row]]
        if not (supply[rivals] >= supply[row]).all(axis=1).any():
            kept[count] = row
            count += 1
    return sorted(kept[:count].tolist())
