"""The tour with side trips as a MIP, for any number of blocks and for scattered storage.

A tree from the depot spans the points that are visited. Its trunk follows the cart, and its outer
branches are the side trips, along which the items flow back to the cart.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, quicksum

from instances.demand import PickList
from instances.model import Point
from pricing.deadline import Deadline
from pricing.routing.parking.floor import Floor, Stretch
from pricing.routing.parking.tour import ParkedTour, parked_tour
from pricing.scip import Linear, new_model, optimize, solutions_below

Takes = Mapping[tuple[str, Point], int]
"""The units that a tour takes of each SKU at each point."""

MOST_ITEMS = 100_000
"""Beyond this, SCIP's tolerance would hide whole items."""
_RESOLUTION = 10**10  # SCIP's bound on a time is trusted to one part in so many


class ParkingModel:
    def __init__(self, floor: Floor, picks: PickList) -> None:
        self._floor, self._model = floor, new_model("parking")
        self._capacity = min(floor.capacity, sum(wanted for wanted, _ in picks.values()))
        self._junctions = list(product(floor.columns, floor.rows))
        stops = [point for _, sources in picks.values() for point in sources]
        self._points = sorted({*self._junctions, *stops})
        self._arcs = [arc for a, b in _stretches(floor, self._points) for arc in ((a, b), (b, a))]
        self._neighbours: dict[Point, list[Point]] = defaultdict(list)
        for point, neighbour in self._arcs:
            self._neighbours[point].append(neighbour)
        self._add_cart()
        self._add_side_trips()
        self._add_loads(self._add_takes(picks))
        self._tie_to_start()
        self._add_cuts(picks)
        self._steer_search()

    @staticmethod
    def can_count(capacity: int, picks: PickList) -> bool:
        """Whether no load and no quantity to be shared among points exceeds `MOST_ITEMS`."""
        load = min(capacity, sum(wanted for wanted, _ in picks.values()))
        shared = [wanted for wanted, units in picks.values() if sum(units.values()) > wanted]
        return max([load, *shared]) <= MOST_ITEMS

    def solve(
        self, cutoff: int, deadline: Deadline, offer: Callable[[ParkedTour, Takes], None]
    ) -> int:
        """Offer the tours found below the time `cutoff`, and return a lower bound."""
        floor, model = self._floor, self._model
        times = [(floor.time([arc]), pushed) for arc, pushed in self._pushed.items()]
        times += [(floor.time((), [arc]), alone) for arc, alone in self._alone.items()]
        for ways, chosen in (floor.starts, self._starts), (floor.ends, self._ends):
            times += [(floor.time(way), chosen[junction]) for junction, way in ways.items()]
        unit = math.gcd(*(time for time, _ in times))
        scale = max(unit, cutoff // _RESOLUTION)
        model.setObjective(quicksum(time / scale * term for time, term in times))
        offered = cutoff / scale

        def offer_news() -> None:
            nonlocal offered
            if model.getNSols() and model.getSolObjVal(best := model.getBestSol()) < offered:
                offered = model.getSolObjVal(best)
                offer(*self._tour(best))

        bound = optimize(model, deadline, offered, offer_news)
        for solution in solutions_below(model, offered)[:1] if bound > -math.inf else ():
            offer(*self._tour(solution))
        return unit * math.ceil(Fraction(max(0.0, bound - 0.5)) * scale / unit)

    @property
    def nodes(self) -> int:
        return int(self._model.getNNodes())

    def _add_cart(self) -> None:
        """No quickest tour needs a stretch twice in the same direction."""
        add, floor = self._model.addCons, self._floor
        self._pushed, self._trunk = self._binaries(self._arcs), self._binaries(self._arcs)
        self._starts, self._ends = self._binaries(floor.starts), self._binaries(floor.ends)
        self._has_cart = self._binaries(self._points)
        add(quicksum(self._starts.values()) == 1)
        for at, has_cart in self._has_cart.items():
            start, end = self._starts.get(at, 0), self._ends.get(at, 0)
            add(self._into(self._pushed, at) + start == self._out_of(self._pushed, at) + end)
            add(self._into(self._trunk, at) + start == has_cart)
        for arc, trunk in self._trunk.items():
            add(trunk <= self._pushed[arc])

    def _add_side_trips(self) -> None:
        add = self._model.addCons
        ways = [arc for arc in self._arcs if self._floor.is_open_alone(*arc)]
        self._sets_out, self._goes_on = self._binaries(ways), self._binaries(ways)
        self._alone = {arc: self._sets_out[arc] + self._goes_on[arc] for arc in ways}
        self._on_trip = {at: self._into(self._alone, at) for at in self._points}
        for at, on_trip in self._on_trip.items():
            add(self._has_cart[at] + on_trip <= 1)
        for a, b in self._arcs:
            both_ways = self._trunk[a, b] + self._trunk[b, a]
            for walked in self._pushed[a, b], self._pushed[b, a], both_ways:
                add(walked + self._sets_out.get((a, b), 0) <= self._has_cart[a])
            if (a, b) in self._alone:
                add(self._goes_on[a, b] + self._alone.get((b, a), 0) <= self._on_trip[a])

    def _add_takes(self, picks: PickList) -> dict[Point, Linear]:
        """Returns the items that are fetched alone from each point."""
        model, fixed = self._model, Counter[Point]()
        fetched: dict[Point, Linear] = defaultdict(int)
        self._takes: dict[tuple[str, Point], Linear] = {}
        for sku, (wanted, sources) in picks.items():
            if sum(sources.values()) == wanted:
                fixed.update(sources)
                self._takes |= {(sku, at): units for at, units in sources.items()}
                continue
            for at, units in sources.items():
                take = self._takes[sku, at] = model.addVar(vtype="I", ub=units)
                model.addCons(take <= units * self._has_cart[at] + (alone := model.addVar()))
                model.addCons(alone <= min(units, self._capacity) * self._on_trip[at])
                fetched[at] = fetched[at] + alone
            model.addCons(quicksum(self._takes[sku, at] for at in sources) == wanted)
        for at, units in fixed.items():
            on_trip = self._on_trip[at] if units <= self._capacity else 0
            model.addCons(self._has_cart[at] + on_trip == 1)
            fetched[at] = fetched[at] + units * on_trip
        return fetched

    def _add_loads(self, fetched: Mapping[Point, Linear]) -> None:
        """An arc's load is what the side trip fetches beyond it."""
        add = self._model.addCons
        first_loads, later_loads = self._loads(), self._loads()
        for loads, walked in (first_loads, self._sets_out), (later_loads, self._goes_on):
            for arc, load in loads.items():
                add(load <= self._capacity * walked[arc])
        for at in self._points:
            brought = self._out_of(later_loads, at) + fetched.get(at, 0)
            add(self._into(first_loads, at) + self._into(later_loads, at) == brought)

    def _tie_to_start(self) -> None:
        """Each junction with the cart uses up a unit that flows from the start along the trunk."""
        add, most = self._model.addCons, len(self._junctions)
        surplus: dict[Point, Linear] = {
            at: most * self._starts.get(at, 0) for at in self._junctions
        }
        for end in self._junctions:
            for last in self._neighbours[end]:
                start, flow = self._junction_beyond(end, last), self._model.addVar()
                add(flow <= most * self._trunk[last, end])
                surplus[start], surplus[end] = surplus[start] - flow, surplus[end] + flow
        for at, units in surplus.items():
            add(units >= self._has_cart[at])

    def _junction_beyond(self, junction: Point, neighbour: Point) -> Point:
        rows = self._floor.rows
        if neighbour[1] in rows:
            return neighbour
        return junction[0], rows[rows.index(junction[1]) + (-1, 1)[neighbour > junction]]

    def _add_cuts(self, picks: PickList) -> None:
        """The tree enters each part of the floor as far as a SKU or a visit depends on it."""
        add = self._model.addCons
        for part in self._parts():
            arcs = [(a, b) for b in sorted(part) for a in self._neighbours[b] if a not in part]
            starts = quicksum(start for at, start in self._starts.items() if at in part)
            pushed_in, entered = self._model.addVar(), self._model.addVar()
            add(pushed_in == starts + quicksum(self._trunk[arc] for arc in arcs))
            add(entered == pushed_in + quicksum(self._alone.get(arc, 0) for arc in arcs))
            for at in dict.fromkeys(at for _, at in arcs):
                add(pushed_in >= self._has_cart[at])
            for sku, (wanted, sources) in picks.items():
                if sum(units for at, units in sources.items() if at not in part) < wanted:
                    self._model.chgVarLb(entered, 1)
                elif inside := [self._takes[sku, at] for at in sources if at in part]:
                    add(wanted * entered >= quicksum(inside))

    def _parts(self) -> Iterator[set[Point]]:
        floor = self._floor
        for axis, lines in enumerate([floor.columns, floor.rows]):
            for low, high in pairwise(lines):
                yield {at for at in self._points if at[axis] <= low}
                yield {at for at in self._points if at[axis] >= high}

    def _steer_search(self) -> None:
        """The LP mixes tours, which SCIP's cuts hardly change. Settling the cross aisles does."""
        model, rows = self._model, self._floor.rows
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setParam("branching/pscost/priority", 10**6)
        for (_, y), has_cart in self._has_cart.items():
            model.chgVarBranchPriority(has_cart, 2 if y in rows else 1)
        for (start, end), walked in *self._sets_out.items(), *self._goes_on.items():
            model.chgVarBranchPriority(walked, 2 if start[1] == end[1] else 1)

    def _tour(self, solution: Any) -> tuple[ParkedTour, Takes]:
        def value(term: Linear) -> int:
            return round(float(self._model.getSolVal(solution, quicksum([term]))))

        floor = self._floor
        pushed = [arc for arc, chosen in self._pushed.items() if value(chosen)]
        for ways, chosen in (floor.starts, self._starts), (floor.ends, self._ends):
            pushed += [stretch for at, way in ways.items() if value(chosen[at]) for stretch in way]
        alone = [arc for arc, chosen in self._alone.items() if value(chosen)]
        takes = {key: units for key, take in self._takes.items() if (units := value(take))}
        return parked_tour(floor, pushed, alone, {at for _, at in takes}), takes

    def _into(self, terms: Mapping[Stretch, Linear], at: Point) -> Linear:
        return quicksum(terms.get((other, at), 0) for other in self._neighbours[at])

    def _out_of(self, terms: Mapping[Stretch, Linear], at: Point) -> Linear:
        return quicksum(terms.get((at, other), 0) for other in self._neighbours[at])

    def _binaries(self, keys: Iterable[Any]) -> dict[Any, Linear]:
        return {key: self._model.addVar(vtype="B") for key in keys}

    def _loads(self) -> dict[Stretch, Linear]:
        return {arc: self._model.addVar() for arc in self._alone}


def _stretches(floor: Floor, points: list[Point]) -> list[Stretch]:
    """Between neighbours among the points, which are sorted."""
    along = [(a, b) for a, b in pairwise(points) if a[0] == b[0] and a[0] in floor.aisles]
    across = [((a, y), (b, y)) for y in floor.rows for a, b in pairwise(floor.columns)]
    return along + [stretch for stretch in across if floor.joins(*stretch)]
