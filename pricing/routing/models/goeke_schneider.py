"""The compact model of Goeke & Schneider (2018): one block, and no subtour constraints."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import Any

from pyscipopt import quicksum

from instances.demand import PickList
from instances.errors import InputError
from instances.model import Layout, Point, to_ticks
from pricing.routing.grid import Grid
from pricing.routing.models.path import minimize_length
from pricing.routing.models.tour_model import TourModel, edge_between
from pricing.routing.tour import Tour, tour_over
from pricing.scip import Linear, add_knapsack, new_model

Stretch = tuple[Point, Point]


class GoekeSchneiderModel(TourModel):
    """A round, chosen aisle by aisle. A tour that ends elsewhere leaves out a way back.

    A depot that faces no aisle gets one of its own, which cannot be entered.
    """

    def __init__(self, grid: Grid, picks: PickList, reduced: bool = True) -> None:
        self._grid, self.model = grid, new_model("goeke-schneider")
        layout = grid.layout
        points = sorted({point for _, sources in picks.values() for point in sources})
        ways = {at: to_ticks(way) for at, way in layout.depot_ways.items()}
        xs = sorted({*layout.aisles, *(x for x, _ in ways)})
        if reduced:
            of_use = [x for x, _ in (*points, *ways, *layout.end_depots)]
            xs = xs[bisect_left(xs, min(of_use)) : bisect_right(xs, max(of_use))]
        self._once: dict[Stretch, Linear] = defaultdict(int)
        self._twice: dict[Stretch, Linear] = defaultdict(int)
        self._trips: dict[Stretch, Linear] = {}
        self._starts = self._one_of("start", list(ways))
        self._picked = self._supply(picks, points)
        self._add_round(xs)
        self._walks = {way: self._once[way] + 2 * twice for way, twice in self._twice.items()}
        ends = self._leave_out_way_back(xs) if len(ways) > 1 or layout.end_depots else self._starts
        units = [self._units(*stretch) * times for stretch, times in self._walks.items()]
        units += [2 * self._units(*trip) * made for trip, made in self._trips.items()]
        for junction, ticks in ways.items():
            times = self._starts[junction] + ends[junction]
            units.append(ticks // grid.unit_ticks * times)
            if ticks:
                self._walks[edge_between(layout.depot, junction)] = times
        minimize_length(self.model, grid.step, quicksum(units))

    @staticmethod
    def obstacle(layout: Layout, picks: PickList) -> str | None:
        return "several blocks" if layout.blocks > 1 else None

    def walks(self, start: Point, end: Point) -> Linear:
        layout, (low, high) = self._grid.layout, edge_between(start, end)
        if (low, high) in self._walks:
            return quicksum([self._walks[low, high]])
        x, near = layout.depot_junction
        if low[1] == high[1] != near and low[0] < x < high[0]:
            return quicksum([self._walks.get((low, (x, low[1])), 0)])  # the same on both sides
        if low[1] == high[1] and low[0] < x < high[0] and not layout.depot_distances:
            raise InputError(
                f"the depot's junction {layout.depot_junction} lies between {start} and {end}. "
                "Ask for the stretch on one side of it."
            )
        return quicksum([])  # beyond the aisles of use

    def tour(self, solution: Any) -> Tour:
        def value(term: Linear) -> int:
            return round(float(self.model.getSolVal(solution, quicksum([term]))))

        stretches = [trip for trip, made in self._trips.items() for _ in range(2 * value(made))]
        stretches += [way for way, times in self._walks.items() for _ in range(value(times))]
        stops = [point for point, picked in self._picked.items() if value(picked)]
        return tour_over(self._grid, stretches, stops)

    def _supply(self, picks: PickList, points: list[Point]) -> dict[Point, Linear]:
        """By point, one if the tour picks there. The points that it leaves out hold a surplus."""
        needed: set[Point] = set()
        surplus = {sku: sum(units.values()) - wanted for sku, (wanted, units) in picks.items()}
        for sku, (_, sources) in picks.items():
            needed.update(point for point, units in sources.items() if units > surplus[sku])
        picked = {at: 1 if at in needed else self._binary("pick", at) for at in points}
        for sku, (_, sources) in picks.items():
            if spared := [(n, 1 - picked[at]) for at, n in sources.items() if at not in needed]:
                add_knapsack(self.model, spared, surplus[sku])
        return picked

    def _add_round(self, xs: list[float]) -> None:
        add, layout = self.model.addCons, self._grid.layout
        real = set(layout.aisles)
        gaps = [_Gap(), *(self._gap(left, right) for left, right in pairwise(xs)), _Gap()]
        reached = [self._binary("reach", (x,)) for x in xs]
        # The aisles that the round reaches lie side by side.
        add(quicksum(reached) - quicksum(gap.crossed for gap in gaps) == 1)
        in_aisle = defaultdict(list)
        for point in self._picked:
            in_aisle[point[0]].append(point)
        for x, is_reached, (left, right) in zip(xs, reached, pairwise(gaps), strict=True):
            front, back = aisle = (x, layout.front), (x, layout.back)
            once = twice = 0
            if x in real:
                once = self._once[aisle] = self._binary("once", front, back)
                twice = self._twice[aisle] = self._binary("twice", front, back)
            else:  # opposite the depot, the cross aisle has no junction to turn at
                far = layout.depot_junction[1] == layout.front
                add(quicksum([left.walked[far]]) == right.walked[far])
                add(quicksum([left.both_once]) == right.both_once)
            passed = once + twice
            starts = [self._starts.get(end, 0) for end in aisle]
            for term in left.crossed, right.crossed, passed, sum(starts):
                add(is_reached >= term)
            add(left.both_once + right.both_once + once == 2 * self._binary("even", (x,)))
            at_end = [left.walked[end] + right.walked[end] for end in (0, 1)]
            for end in 0, 1:
                # To change cross aisles, or to reach a start on the other one, takes the aisle.
                self._at_most(left.only[end] + right.only[1 - end], 1 + twice)
                if aisle[end] in self._starts:
                    for gap in left, right:
                        self._at_most(starts[end] + gap.only[1 - end], 1 + passed + at_end[end])
            self._at_most(right.both_twice - left.both_once - left.both_twice, right.split + passed)
            self._at_most(left.split, right.split + passed)
            entries = [at_end[end] + starts[end] for end in (0, 1)]
            self._visit(aisle, in_aisle[x], is_reached, passed, entries)

    def _gap(self, left: float, right: float) -> "_Gap":
        names = "front_twice", "back_twice", "both_once", "both_twice", "split"
        gap = _Gap(*(self._binary(name, (left, right)) for name in names))
        self.model.addCons(gap.split <= gap.both_twice)
        for y, only in zip(self._grid.layout.cross_aisles, gap.only, strict=True):
            self._once[(left, y), (right, y)] = gap.both_once
            self._twice[(left, y), (right, y)] = only + gap.both_twice
        return gap

    def _visit(
        self,
        aisle: Stretch,
        points: list[Point],
        reached: Linear,
        passed: Linear,
        entries: list[Linear],
    ) -> None:
        """A point is picked on a pass, or on a return trip that turns there or farther in."""
        served: dict[Point, Linear] = dict.fromkeys(points, passed)
        for end, entry, inward in zip(aisle, entries, (points, points[::-1]), strict=True):
            trips: Linear = 0
            for point in reversed(inward):
                if point not in aisle:
                    made = self._trips[end, point] = self._binary("trip", end, point)
                    trips = trips + made
                    served[point] = served[point] + trips
            self._at_most(trips, entry)
            self._at_most(trips + passed, reached)
            if end in served:
                served[end] = served[end] + entry
        for point in points:
            self._at_most(self._picked[point], served[point])
            self._at_most(self._picked[point], reached)
            if point not in aisle:  # two trips that meet there would be two passes
                self._at_most(sum(self._trips[end, point] for end in aisle), 1)

    def _leave_out_way_back(self, xs: list[float]) -> dict[Point, Linear]:
        """Send a unit from start to end over stretches that the round walks twice.

        Returns, by junction, one if the tour goes from there to the depot.
        """
        layout, model = self._grid.layout, self.model
        ends = {end: self._binary("end", end) for end in dict.fromkeys(layout.end_depots)}
        homes = {junction: self._binary("home", junction) for junction in self._starts}
        leaving: dict[Point, Linear] = defaultdict(int)
        for (low, high), twice in self._twice.items():
            up, down = self._binary("spare", low, high), self._binary("spare", high, low)
            model.addCons(up + down <= twice)
            self._walks[low, high] = self._walks[low, high] - up - down
            leaving[low] = leaving[low] + up - down
            leaving[high] = leaving[high] + down - up
        for at in ((x, y) for x in xs for y in layout.cross_aisles):
            ending = ends.get(at, 0) + homes.get(at, 0)
            model.addCons(quicksum([leaving[at], ending]) == self._starts.get(at, 0))
        return homes

    def _one_of(self, name: str, points: list[Point]) -> dict[Point, Linear]:
        if len(points) == 1:
            return {points[0]: 1}
        chosen = {point: self._binary(name, point) for point in points}
        self.model.addCons(quicksum(chosen.values()) == 1)
        return chosen

    def _binary(self, name: str, *places: tuple[float, ...]) -> Linear:
        return self.model.addVar("_".join([name, *(str(c) for at in places for c in at)]), "B")

    def _at_most(self, term: Linear, limit: Linear) -> None:
        if not (isinstance(term, int) and term == 0):
            self.model.addCons(quicksum([term]) <= limit)

    def _units(self, start: Point, end: Point) -> int:
        ticks = sum(abs(to_ticks(a) - to_ticks(b)) for a, b in zip(start, end, strict=True))
        return ticks // self._grid.unit_ticks


class _Gap:
    """How the round gets from an aisle to the next. Pairs are for the front and the back."""

    def __init__(
        self,
        front_twice: Linear = 0,
        back_twice: Linear = 0,
        both_once: Linear = 0,
        both_twice: Linear = 0,
        split: Linear = 0,
    ) -> None:
        self.only = front_twice, back_twice
        self.both_once, self.both_twice = both_once, both_twice
        self.walked = tuple(only + both_once + both_twice for only in self.only)
        self.crossed = front_twice + back_twice + both_once + both_twice
        self.split = split
        """One if the round so far has two parts, which a later aisle must join."""
