"""The Steiner graph of a pick list, and its reduction to what some shortest tour needs."""

from collections.abc import Sequence
from itertools import pairwise

import networkx
import numpy as np

from instances.demand import PickList
from instances.graph import walkable_graph
from instances.model import Point
from pricing.kernels.arrays import Ints
from pricing.routing.grid import Grid
from pricing.routing.models.steiner.spanner import spanner
from pricing.routing.models.tour_model import edge_between, indispensable, still_wanted

Edge = tuple[Point, Point]
"""The lesser end first."""

_MOST_SPANNER_WORK = 500_000  # terminals times vertices; a few seconds


class SteinerGraph:
    """Every tour visits the `required` points, and enough `optional` ones to meet the `choices`."""

    def __init__(self, grid: Grid, picks: PickList) -> None:
        layout = grid.layout
        self.depot = layout.depot
        self.ends = sorted(set(layout.end_depots) - {self.depot})
        certain = indispensable(picks)
        self.required = certain - {self.depot}
        self.choices = still_wanted(picks, certain | {self.depot})
        self.optional = {point for _, units in self.choices.values() for point in units}
        self.network = walkable_graph(layout, self.required | self.optional)
        for _, _, edge in self.network.edges(data=True):
            edge["units"] = grid.to_units(edge["length"])
        in_aisle: dict[float, list[Point]] = {}
        for point in sorted(self.required | self.optional):
            in_aisle.setdefault(point[0], []).append(point)
        self.links: dict[Edge, list[Point]] = {}
        """For two neighbouring junctions, the vertices from the one to the other."""
        for ends in walkable_graph(layout).edges:
            low, high = edge_between(*ends)
            near = [] if self.network.has_edge(low, high) else in_aisle[low[0]]
            self.links[low, high] = [low, *(at for at in near if low < at < high), high]
        self.forced: set[Edge] = set()
        """Edges that the tour must walk, since picks that are no longer vertices lie on them."""

    def sources(self, points: Sequence[Point]) -> tuple[Ints, Ints]:
        """The choices as rows of SKU, index in `points` and units held; and the units wanted."""
        number = {point: index for index, point in enumerate(points)}
        sources = [
            (sku, number[point], held)
            for sku, (_, units) in enumerate(self.choices.values())
            for point, held in units.items()
        ]
        wanted = [wanted for wanted, _ in self.choices.values()]
        return np.array(sources, np.int64).reshape(-1, 3).T, np.array(wanted, np.int64)

    def reduce(self) -> None:
        for chain in self.links.values():
            if len(chain) > 3:
                self._drop_inner_picks(chain)
        terminals = {self.depot, *self.ends, *self.required, *self.optional}
        network = self.network
        if len(terminals) * len(network) > _MOST_SPANNER_WORK:
            return
        kept = spanner(network, terminals)
        network.remove_edges_from([at for at in network.edges if edge_between(*at) not in kept])
        network.remove_nodes_from([at for at in networkx.isolates(network) if at != self.depot])

    def _drop_inner_picks(self, chain: list[Point]) -> None:
        """A tour that leaves out an edge between two required picks comes from both ends of the
        subaisle, and may as well leave out the longest edge (Ratliff & Rosenthal 1983).
        """
        network = self.network
        gap = max(pairwise(chain), key=lambda edge: network.edges[edge]["units"])
        for low, high in pairwise(chain[1:-1]):
            if (low, high) == gap or not self.required.issuperset((low, high)):
                continue
            before = chain[chain.index(low) - 1]
            if (before, low) in self.forced:
                units = network[before][low]["units"] + network[low][high]["units"]
                network.remove_node(low)
                network.add_edge(before, high, units=units)
                chain.remove(low)
                self.required.remove(low)
                self.forced.remove((before, low))
                low = before
            self.forced.add((low, high))
