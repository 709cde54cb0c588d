"""Optimal tours by a state space, on two-way floors that few junctions cut in two everywhere."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from instances.floors.forms import is_plain
from instances.model import Instance, Place
from pricing.kernels.bitsets import unpack
from pricing.routing.engine import EngineType
from pricing.routing.engines.graph import QuickGraphEngine
from pricing.routing.engines.state_space import MANY_ARCS, StateSpaceEngine
from pricing.routing.exact.shortest import trace_spots
from pricing.routing.network.chains import Chain, chains_of
from pricing.routing.network.sites import NetworkSites, survey_for
from pricing.routing.network.survey import Survey
from pricing.routing.policies import OPTIMAL, Policy
from pricing.routing.space.chain_space import ChainLayers, build_chain_space, chain_layers
from pricing.routing.space.layers import ACTION
from pricing.routing.space.state_space import StateSpace
from pricing.routing.space.subaisle import GAP_START
from pricing.routing.states import BACK, DOUBLE, FRONT, PASS
from pricing.routing.subaisles import Subaisles
from pricing.routing.tour import Tour, euler_trail


class _Narrows(NamedTuple):
    chains: list[Chain]
    spot_at: dict[int, tuple[int, int]]
    """By node: a chain that it lies on, and its depth there."""
    layers: ChainLayers


_known: WeakKeyDictionary[Survey, _Narrows | None] = WeakKeyDictionary()


def _narrows_of(survey: Survey) -> _Narrows | None:
    if survey not in _known:
        graph, _known[survey] = survey.graph, None
        stops = {graph.node_at[place] for place in survey.point_at}
        if chains := chains_of(graph, stops):
            spot_at = {
                node: (index, depth)
                for index, chain in enumerate(chains)
                for node, depth in zip(*chain, strict=True)
                if node in stops
            }
            occupied = {index for index, _ in spot_at.values()}
            layers = chain_layers(chains, graph.start, int(graph.ends[0]), occupied)
            _known[survey] = layers and _Narrows(chains, spot_at, layers)
    return _known[survey]


class _ChainSites(NetworkSites, Subaisles):
    def _number_spots(self, places: Sequence[Place]) -> None:
        narrows = _narrows_of(self.survey)
        assert narrows is not None
        self.chains, spot_at, self.layers = narrows
        self.subaisles = len(self.chains)
        self.length = np.array([chain.depths[-1] for chain in self.chains], np.int64)
        self.longest_tour = 2 * int(self.length.sum())
        along = np.array([spot_at[self.survey.graph.node_at[at]] for at in places], np.int64)
        self._number_along(places, *along.T)


class NarrowEngine(StateSpaceEngine):
    """Its tours have no paths; see `tracing.py`."""

    grid: _ChainSites

    @staticmethod
    def takes(instance: Instance, policy: Policy) -> bool:
        is_other = policy is OPTIMAL and not is_plain(instance.layout)
        return is_other and _narrows_of(survey_for(instance)) is not None

    @staticmethod
    def sites_for(instance: Instance, policy: Policy = OPTIMAL) -> _ChainSites:
        return _ChainSites.of(instance)

    @staticmethod
    def stand_in_for(instance: Instance, policy: Policy) -> EngineType | None:
        narrows = _narrows_of(survey_for(instance))
        return QuickGraphEngine if narrows and narrows.layers.arcs_per_pass > MANY_ARCS else None

    def _build_space(self) -> tuple[StateSpace, bool]:
        return build_chain_space(self.grid, self.grid.layers), True

    def _walk(self) -> Tour:
        """Junctions go by their nodes here, and spots by their complements."""
        units, router, sites = trace_spots(self.router, True), self.router, self.grid
        held: list[list[int]] = [[] for _ in sites.chains]
        for spot in unpack(router.spots[np.newaxis])[0]:
            held[sites.subaisle_of(spot)].append(spot)
        stretches: list[tuple[int, int]] = []
        for index, action in enumerate(self.space.arcs[router.path, ACTION].tolist()):
            nodes, spots = sites.chains[index].nodes, held[index]
            pieces = [*pairwise([nodes[0], *(~spot for spot in spots), nodes[-1]])]
            if action not in (PASS, DOUBLE):
                before_gap = sum(
                    sites.depth[at] <= router.profile[index, GAP_START] for at in spots
                )
                del pieces[{FRONT: len(spots), BACK: 0}.get(action, before_gap)]
            stretches += pieces * (1 if action == PASS else 2)
        trail = dict.fromkeys(euler_trail(sites.survey.graph.start, stretches))
        return Tour(units, (), tuple(sites.point_of[~mark] for mark in trail if mark < 0))
