"""The least that a tour engine must be. This one tries every choice of bins in every sequence."""

from functools import cached_property
from itertools import pairwise, permutations, product

import networkx

from instances.demand import pick_list_of
from instances.graph import walkable_graph
from pricing.routing.engine import Card, TourEngine
from pricing.routing.tour import Tour


class ToyEngine(TourEngine):
    """For round trips on ample stock."""

    @staticmethod
    def takes(instance, policy):
        return policy.name == "optimal" and not instance.layout.end_depots

    @staticmethod
    def card_for(instance, policy):
        return Card(is_monotone=True, is_subadditive=True, is_free=True)

    def tour(self, batch, floor=0):
        choices = product(*(units for _, units in pick_list_of(self.instance, batch).values()))
        return min(map(self.tour_through, choices), key=lambda tour: tour.units)

    def tour_through(self, points):
        depot, ways = self.instance.layout.depot, self.ways
        length, stops = min(
            (sum(ways[a][0][b] for a, b in pairwise([depot, *stops, depot])), stops)
            for stops in permutations(set(points))
        )
        legs = (ways[a][1][b][1:] for a, b in pairwise([depot, *stops, depot]))
        return Tour(
            self.sites.to_units(length), (depot, *(at for leg in legs for at in leg)), stops
        )

    @cached_property
    def ways(self):
        graph = walkable_graph(self.instance.layout, self.sites.spot_at)
        return dict(networkx.all_pairs_dijkstra(graph, weight="length"))
