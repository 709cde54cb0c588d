"""The extended state space in the user's terms, to look at and to export."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from bpc.plugins.routing import policy_of
from instances.arguments import as_flag, check_fields, require_instance, require_plain_stock
from instances.demand import short_skus
from instances.errors import InputError, shown
from instances.floors.forms import require_plain
from instances.model import Instance, Point
from pricing.routing.policies import OPTIMAL
from pricing.routing.states import BACK, FRONT, GAP

if TYPE_CHECKING:
    import networkx

    from pricing.routing.grid import Grid
    from pricing.routing.space.extended import ExtendedSpace


class State(NamedTuple):
    stage: str
    """ "3-" and "3+" lie before and after the third aisle's action, "3.2-" in its second block."""
    name: str


@dataclass(frozen=True)
class Arc:
    """An action in the aisle at `x`, or the crossing from there to the next aisle."""

    tail: State
    head: State
    action: str
    x: float
    turning_points: tuple[Point, ...]
    cost: float
    supply: Mapping[str, int]


@dataclass(frozen=True, repr=False)
class StateSpace:
    """Each path from `origin` to `destination` whose supply covers `demand` is a tour."""

    stages: tuple[str, ...]
    states: tuple[State, ...]
    arcs: tuple[Arc, ...]
    demand: Mapping[str, int]

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def origin(self) -> State:
        return self.states[0]

    @property
    def destination(self) -> State:
        return self.states[-1]

    def to_networkx(self) -> networkx.MultiDiGraph[State]:
        """Nodes have a `layer`, the index of their stage. Edges have the fields of their arc."""
        import networkx

        graph: networkx.MultiDiGraph[State] = networkx.MultiDiGraph()
        graph.graph.update(origin=self.origin, destination=self.destination)
        layer = {stage: index for index, stage in enumerate(self.stages)}
        graph.add_nodes_from((state, {"layer": layer[state.stage]}) for state in self.states)
        for arc in self.arcs:
            fields: dict[str, Any] = vars(arc) | {"supply": dict(arc.supply)}
            graph.add_edge(fields.pop("tail"), fields.pop("head"), **fields)
        return graph

    def __repr__(self) -> str:
        sizes = len(self.stages), len(self.states), len(self.arcs)
        return "<StateSpace: {} stages, {} states, {} arcs>".format(*sizes)


def state_space(
    instance: Instance, *, policy: str = "optimal", dominance: bool = True
) -> StateSpace:
    """The extended state space (Lüke et al. 2024) of one tour that picks all lines.

    With `dominance`, an arc goes if a parallel one of the same action supplies as much at no
    more cost. Arcs that leave too little stock, and states on no path, are always left out.
    """
    require_instance(instance)
    require_plain_stock(instance, "state_space")
    routing, dominance = policy_of(policy), as_flag("dominance", dominance)
    # Imported late, so that reading and checking plans does not wait for numba.
    from pricing.routing.grid import grid_for
    from pricing.routing.space.extended import extend
    from pricing.routing.support import require_flow_model

    remedy = "Take fewer blocks." if routing is OPTIMAL else "Use the policy optimal."
    layout = require_plain(instance.layout, "state_space", "Use route or solve.")
    require_flow_model(layout, routing, "state_space", remedy)
    if short := short_skus(instance):
        raise InputError(
            f"no tour exists, since more of SKU {shown(short[0])} is ordered than is in stock. "
            "Raise its stock, or order less."
        )
    grid = grid_for(instance)
    space = extend(instance, grid, routing, range(len(instance.orders)), dominance)
    stages = tuple(_stage_name(stage, grid.blocks) for stage in range(2 * grid.subaisles + 1))
    arcs = tuple(_arcs(space, grid, stages))
    states = (*dict.fromkeys(arc.tail for arc in arcs), arcs[-1].head)
    return StateSpace(stages, states, arcs, dict(space.wanted))


def _stage_name(stage: int, blocks: int) -> str:
    aisle, block = divmod(stage // 2, blocks)
    return f"{aisle + 1}{f'.{block + 1}' if blocks > 1 else ''}{'-+'[stage % 2]}"


def _arcs(space: ExtendedSpace, grid: Grid, stages: tuple[str, ...]) -> Iterator[Arc]:
    from pricing.routing.space.layers import depot_trip_of

    for move in space.moves:
        tail = State(stages[move.stage], move.vocabulary.name(move.tail))
        head = State(stages[move.stage + 1], move.vocabulary.name(move.head))
        x = grid.x[move.subaisle // grid.blocks]
        if move.action is None:
            depot_trip = depot_trip_of(grid) if head.stage == stages[-1] else 0
            cost = grid.to_length(move.units + depot_trip)
            yield Arc(tail, head, move.name, x, (), cost, {})
            continue
        for visit in space.visits[move.subaisle, move.action]:
            trips = (visit.from_front, visit.from_back) if move.action in (FRONT, BACK, GAP) else ()
            turns = tuple(grid.point_of[trip[-1]] for trip in trips if trip)
            cost, supply = grid.to_length(visit.units), visit.supply
            yield Arc(tail, head, move.name, x, turns, cost, supply)
