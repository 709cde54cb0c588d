"""Measures the ways between a wave's places. A floor keeps its last survey for smaller waves."""

from collections.abc import Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from instances.errors import InputError
from instances.floors.forms import Floor, is_plain
from instances.location import Place
from instances.size_limits import STOPS
from pricing.kernels.arrays import Ints, ints
from pricing.routing.network.contraction import contracted
from pricing.routing.network.graph import Graph, graph_of
from pricing.routing.network.spreading import NOWHERE, build_spread, spread_from
from pricing.routing.ways import BARRED, FINISH, START

_LONGEST_WAY = 1 << 44  # units, so that the length of a tour is a whole float
_WORTH_CONTRACTING = 300  # stops


class Survey:
    def __init__(self, graph: Graph, places: Sequence[Place]) -> None:
        self.graph = graph
        self.point_at = {place: point for point, place in enumerate(places, start=FINISH + 1)}
        self._table: Ints | None = None

    def ways_among(self, places: Sequence[Place]) -> Ints:
        """As `Ways.table`. Only a call for all places measures all of them."""
        if self._table is None and len(set(places)) < len(self.point_at):
            return _measure(self.graph, places)
        if self._table is None:
            self._table = _measure(self.graph, [*self.point_at])
        rows = [START, FINISH, *(self.point_at[place] for place in places)]
        is_whole = rows == [*range(len(self._table))]
        return self._table if is_whole else self._table[np.ix_(rows, rows)]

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
    _last[floor] = survey = Survey(graph, places)
    return survey


def _measure(graph: Graph, places: Sequence[Place]) -> Ints:
    """START and FINISH each have the same way in both directions, which keeps a table symmetric."""
    nodes = np.array([graph.start] * 2 + [graph.node_at[at] for at in places])
    arcs, ends = graph.arcs, graph.ends
    if len(places) > _WORTH_CONTRACTING:
        arcs, number = contracted(graph, {*nodes.tolist(), *ends.tolist()})
        nodes, ends = number[nodes], number[ends]
    spread, table = build_spread(arcs), ints(len(nodes), len(nodes))
    for point in (START, *range(FINISH + 1, len(nodes))):
        spread_from(spread, int(nodes[point]), NOWHERE)
        table[point] = spread.away[nodes]
        table[point, FINISH] = spread.away[ends].min()
    table[START, FINISH] = 0
    table[:, START] = table[START]
    table[FINISH] = table[:, FINISH]
    if table.max(initial=0, where=table < BARRED) > _LONGEST_WAY:
        raise InputError(
            "some ways on this floor are too long for so many decimals. "
            "Give its lengths in a larger unit, or round them."
        )
    return table
