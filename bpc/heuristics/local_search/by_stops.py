"""Annealing by ruin and recreate, on sequences of stops."""

import numpy as np

from bpc.heuristics.batching import END, orders_by_cart
from bpc.heuristics.local_search.annealer import Annealer, Outline
from bpc.heuristics.local_search.chain import Chain
from bpc.heuristics.local_search.guide import build_guide, build_zones
from bpc.heuristics.local_search.lines import build_lines
from bpc.heuristics.local_search.rounds import route_carts, ruin_and_recreate
from bpc.heuristics.local_search.tours import BIN, NEXT, UNITS, Tours, build_tours, build_trial
from bpc.plans.stock import Plan
from pricing.kernels.arrays import Ints
from pricing.oracle import Oracle
from pricing.routing.tour import Tour

_WITHOUT_CHOICE = 0.7  # of bins, tours take shape at a lower temperature


class StopAnnealer(Annealer):
    hot, cold = 0.1, 0.01
    remembered_stops = 64

    def __init__(self, oracle: Oracle, seed: int, remembered: int) -> None:
        super().__init__(oracle, seed, remembered)
        self._distances = oracle.sites.distances()
        self._lines = build_lines(oracle.instance, oracle.sites)
        self._zones = build_zones(self._distances, self._lines)
        self._number = {point: number for number, point in enumerate(self._points)}
        self.hot *= _WITHOUT_CHOICE if self._lines.usual_bins == 1 else 1
        self.shift = self._distances.shift
        self._routed: dict[tuple[int, ...], Tour] = {}

    def best_plan(self) -> Plan:
        """Where that is quick, each cart gets the shortest tour through its bins."""
        first, picks = self._best_tours.first.tolist(), self._best_tours.picks
        following, point = picks[:, NEXT].tolist(), self._lines.point[picks[:, BIN]].tolist()
        plan, known, self._routed = {}, self._routed, {}
        for cart, batch in orders_by_cart(self._best).items():
            points, pick = [], first[cart]
            while pick != END:
                points.append(point[pick])
                pick = following[pick]
            stops = tuple(dict.fromkeys(points))
            plan[batch] = self._routed[stops] = known.get(stops) or self._route(stops)
        return plan

    def _route(self, stops: tuple[int, ...]) -> Tour:
        return self.oracle.quick.engine.tour_along([self._points[stop] for stop in stops])

    def _measure(self, outline: Outline, copies: int) -> None:
        lines, carts, threads = self._lines, len(self._plans[0].first), len(self._plans)
        tours = [build_tours(lines, carts) for _ in range(copies)] * (threads // copies)
        guides = [build_guide(self._zones, carts, self.oracle.order_count) for _ in range(copies)]
        sizes = len(self.oracle.carts.limits), len(self._zones.ways), self.toll
        self._trials = [build_trial(lines, self._distances, one, *sizes) for one in tours]
        self._guides = guides * (threads // copies)
        self._bests = [build_tours(lines, carts) for _ in range(copies)] * (threads // copies)
        counts = np.pad([len(stops) for stops in outline.values()], (1, carts - len(outline)))
        stops = np.fromiter((self._number[at] for way in outline.values() for at in way), np.int64)
        for copy in range(copies):
            parts = self._plans[copy], self._trials[copy], guides[copy], self._chains[copy]
            route_carts(*parts, counts.cumsum(), stops)

    def _try(self, thread: int, chain: Chain, work: int, heat: float) -> None:
        parts = self._plans[thread], self._trials[thread], self._guides[thread], chain
        ruin_and_recreate(*parts, self._bests[thread], work, heat)

    def _keep(self, thread: int, is_current: bool) -> None:
        super()._keep(thread, is_current)
        tours = self._trials[thread].tours if is_current else self._bests[thread]
        self._best_tours = Tours(tours.first.copy(), tours.picks.copy())

    def _share_out(self) -> list[Chain]:
        """Each thread also gets the stock that is left in some of the contested bins."""
        lines, picks = self._lines, self._trials[0].tours.picks
        left: Ints = lines.stock.copy()
        np.subtract.at(left, picks[:, BIN], picks[:, UNITS])
        if len(lines.pool):
            np.subtract.at(left, lines.pool[picks[:, BIN]], picks[:, UNITS])
        owner = self._random.integers(len(self._trials), size=len(left))
        is_ample = np.repeat(np.diff(lines.first_rival) == 0, np.diff(lines.first_bin))
        is_ample = np.append(is_ample, np.arange(len(left) - len(is_ample)) == 0)
        for thread, trial in enumerate(self._trials):
            trial.left[:] = left * (is_ample | (owner == thread))
        return super()._share_out()
