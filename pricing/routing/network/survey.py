"""Measures the ways between a wave's places. A floor keeps its last survey for smaller waves."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from instances.errors import InputError, shown
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.forms import Floor, is_plain
from instances.location import Place
from instances.size_limits import STOPS
from instances.values import from_ticks
from pricing.kernels.arrays import Ints, ints
from pricing.routing.network.graph import Graph, graph_of
from pricing.routing.network.spreading import NOWHERE, build_spread, spread_from
from pricing.routing.ways import BARRED, FINISH, START

_LONGEST_WAY = 1 << 44  # units, so that the length of a tour is a whole float


@dataclass(frozen=True, eq=False)
class Survey:
    graph: Graph
    point_at: dict[Place, int]
    """In the table."""

    @cached_property
    def table(self) -> Ints:
        """As `Ways.table`. A way and the way back are the same for START and for FINISH."""
        graph, spread = self.graph, build_spread(self.graph.arcs)
        nodes = np.array([graph.start] * 2 + [graph.node_at[at] for at in self.point_at])
        table = ints(len(nodes), len(nodes))
        for point in (START, *self.point_at.values()):
            spread_from(spread, int(nodes[point]), NOWHERE)
            table[point] = spread.away[nodes]
            table[point, FINISH] = spread.away[graph.ends].min()
        table[START, FINISH] = 0
        table[:, START], table[FINISH] = table[START], table[:, FINISH]
        table[FINISH, FINISH] = 0
        if table.max(initial=0, where=table < BARRED) > _LONGEST_WAY:
            raise InputError(
                "some ways on this floor are too long for so many decimals. "
                "Give its lengths in a larger unit, or round them."
            )
        return table

    @cached_property
    def step(self) -> int:
        """Every tour is a multiple of this, since every arc is but for a change of potential."""
        graph, spread = self.graph, build_spread(self.graph.arcs)
        if graph.arcs.relays < len(graph.places):
            return 1
        spread_from(spread, graph.start, NOWHERE)
        before, away = spread.away[graph.tails], spread.away
        slack = (graph.arcs.length + before - away[graph.arcs.head])[before < BARRED]
        return int(np.gcd.reduce(np.append(slack, away[graph.ends]))) or 1


_last: WeakKeyDictionary[Floor, Survey] = WeakKeyDictionary()


def survey_of(floor: Floor, places: Sequence[Place]) -> Survey:
    known = _last.get(floor)
    if known and all(place in known.point_at for place in places):
        return known
    if not is_plain(floor):
        STOPS.check(len(places))
    has_nodes = known and all(place in known.graph.node_at for place in places)
    graph = known.graph if known and has_nodes else graph_of(floor, places)
    point_at = {place: point for point, place in enumerate(places, start=FINISH + 1)}
    _last[floor] = survey = Survey(graph, point_at)
    if isinstance(floor, DistanceTable) and floor not in _warned:
        _warn_of_shortcuts(floor, survey)
    return survey


_warned: WeakKeyDictionary[DistanceTable, bool] = WeakKeyDictionary()


def _warn_of_shortcuts(floor: DistanceTable, survey: Survey) -> None:
    graph = survey.graph
    nodes = [graph.start, int(graph.ends[0]), *(graph.node_at[at] for at in survey.point_at)]
    listed = floor.ticks[np.ix_(nodes, nodes)]
    gain = np.where(listed == NO_WAY, 0, listed - survey.table * graph.unit_ticks)
    gain[:, START] = gain[FINISH] = gain[START, FINISH] = 0  # no tour takes these
    if gain.any():
        one, other = divmod(int(gain.argmax()), len(nodes))
        _warned[floor] = True
        logging.getLogger(__name__).warning(
            "The table of distances breaks the triangle inequality, so shortest paths are used. "
            "From %s to %s it lists %s, but by way of other nodes it is %s.",
            *(shown(floor.names[nodes[point]]) for point in (one, other)),
            from_ticks(listed[one, other]),
            from_ticks(listed[one, other] - gain[one, other]),
        )
