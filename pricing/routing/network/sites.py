"""The sites of any floor: all that is known of them is a table of the ways between them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar, Self
from weakref import WeakValueDictionary

import numpy as np

from instances.demand import ordered_locations
from instances.errors import InputError
from instances.floors.distance_table import DistanceTable
from instances.floors.forms import start_of
from instances.location import described
from instances.model import Instance, Location, Place, Point
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.routing.distances import Distances, rounded_table
from pricing.routing.network.shortcuts import warn_of_shortcuts
from pricing.routing.network.survey import Survey, survey_of
from pricing.routing.sites import PRINT_WORDS, Sites
from pricing.routing.stops import COLUMNS
from pricing.routing.ways import BARRED, FINISH, START, Ways

_SPOTS = slice(FINISH + 1, None)
_BANDS = 24


def _bins_by_place(instance: Instance) -> dict[Place, Location]:
    """No tour needs an empty bin, which may well be out of reach."""
    ordered = [*ordered_locations(instance)]
    return {at.place: at for at in [at for at in ordered if at.stock != 0] or ordered}


def survey_for(instance: Instance) -> Survey:
    parts = len(start_of(instance.layout))
    return survey_of(instance.layout, sorted({place[:parts] for place in _bins_by_place(instance)}))


class NetworkSites(Sites):
    """Under the policy sequence, a spot's place ends with its sequence number."""

    _in_use: ClassVar[WeakValueDictionary[tuple[type, int], Any]] = WeakValueDictionary()

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """The engines of one run share them."""
        sites: Self = cls._in_use.get((cls, id(instance))) or cls(instance)
        cls._in_use[cls, id(instance)] = sites
        return sites

    def __init__(self, instance: Instance) -> None:
        self._instance, self.layout = instance, instance.layout  # which keeps its id taken
        self._bins = _bins_by_place(instance)
        self._parts, self.survey = len(start_of(self.layout)), survey_for(instance)
        self.unit_ticks, self.step = self.survey.graph.unit_ticks, self.survey.step
        self._number_spots(sorted(self._bins))
        self.spot_at = {place: spot for spot, place in self.point_of.items()}
        self._ways = self._measure()
        self._longest = int(self._table.max(initial=1, where=self._table < BARRED))
        self.longest_tour = max(self.longest_tour, self._longest * (len(self._bins) + 1))

    def ways(self) -> Ways:
        return self._ways

    def distances(self) -> Distances:
        return rounded_table(self._table, self._longest, self._ways.is_directed)

    def from_depot(self) -> dict[Point, int]:
        return dict(zip(self.points, self._table[START].tolist(), strict=True))

    def bands(self) -> dict[Point, float]:
        """In bands between the two spots that lie farthest apart."""
        left, right = (2 * self._landmarks[0])[:2]
        side: Floats = (self._apart(left) - self._apart(right))[_SPOTS].astype(np.float64)
        bands = np.searchsorted(np.quantile(side, np.linspace(0, 1, _BANDS)), side)
        return dict(zip(self.point_of.values(), bands.tolist(), strict=True))

    def footprints(self) -> Ints:
        """Each bit is a landmark. A spot needs those near it, and on its ways there and back."""
        (landmarks, radius), table = self._landmarks, self._table
        flags = np.zeros((len(self.point_of), 64 * PRINT_WORDS), np.bool_)
        for bit, mark in enumerate(landmarks):
            there = table[START, mark] + table[mark] - table[START]
            back = table[:, mark] + table[mark, FINISH] - table[:, FINISH]
            flags[:, bit] = np.min([there, back, self._apart(mark)], axis=0)[_SPOTS] <= radius
        prints = ints(self.size, PRINT_WORDS)
        prints[[*self.point_of]] = np.packbits(flags, axis=1).view(np.int64)
        return prints

    def passed(
        self, stops: Sequence[Point], path: Sequence[Point], points: Iterable[Point]
    ) -> set[Point]:
        """There may be several shortest ways, and each point that is passed settles on some."""
        table, number, found = self._table, self._ways.number, set()
        tour = [START, *(number[self.spot_at[at]] for at in stops), FINISH]
        for place in filter(self.spot_at.__contains__, points):
            point = number[self.spot_at[place]]
            for after, (one, other) in enumerate(pairwise(tour), start=1):
                if table[one, point] + table[point, other] == table[one, other]:
                    tour.insert(after, point)
                    found.add(place)
                    break
        return found

    def _number_spots(self, places: Sequence[Place]) -> None:
        self.point_of, self.size, self.longest_tour = dict(enumerate(places)), len(places), 0

    def _measure(self) -> Ways:
        places = [*self.point_of.values()]
        table = self.survey.ways_among([at[: self._parts] for at in places])
        if isinstance(self.layout, DistanceTable):
            warn_of_shortcuts(self.layout, [str(at[0]) for at in places], table, self.unit_ticks)
        for door, name in (START, "the depot"), (FINISH, "the end"):
            if (farthest := table[door, _SPOTS]).max() == BARRED:
                raise InputError(
                    f"obstacles shut {described(self._bins[places[farthest.argmax()]])} off from "
                    f"{name}, so that it cannot be reached. Leave a gap, or move it."
                )
        rank = ints(len(table))
        rank[_SPOTS] = self._ranks(places, table[_SPOTS, _SPOTS])
        if len(places[0]) > self._parts:
            table = table.copy()  # it may be the survey's own
            table[_SPOTS, _SPOTS][rank[_SPOTS, np.newaxis] > rank[_SPOTS]] = BARRED
        number = ints(self.size)
        number[[*self.point_of]] = np.arange(len(places)) + FINISH + 1
        self._table = table
        is_directed = not np.array_equal(table, table.T)
        return Ways(table, ints(0, COLUMNS), number, rank, self.step, is_directed)

    def _ranks(self, places: Sequence[Place], table: Ints) -> Ints:
        """By sequence number, and then by how many spots there is no way back to."""
        is_barred = table == BARRED
        numbers = [place[self._parts :] for place in places]
        keys = [*zip(numbers, is_barred.sum(axis=1).tolist(), strict=True)]
        rank_of = {key: rank for rank, key in enumerate(sorted(set(keys)))}
        rank = np.array([rank_of[key] for key in keys], np.int64)
        if (is_barred := is_barred & (rank[:, np.newaxis] <= rank)).any():
            pair = divmod(int(is_barred.argmax()), len(places))
            one, other = (described(self._bins[places[spot]]) for spot in pair)
            fault = "which follows it in sequence" if table[pair[::-1]] < BARRED else "nor back"
            raise InputError(
                f"no way leads from {one} to {other}, {fault}, so no tour can pick both. "
                "Add a walkway, check those that are one-way, or leave one out of this wave."
            )
        return rank

    def _apart(self, point: int) -> Ints:
        """By point, in whichever direction is shorter."""
        return np.asarray(np.minimum(self._table[point], self._table[:, point]))

    @cached_property
    def _landmarks(self) -> tuple[list[int], int]:
        """Each is the point farthest from those before. Also how far a spot may be from all."""
        marks, away = list[int](), self._table[START, _SPOTS].copy()
        while len(marks) < min(64 * PRINT_WORDS, len(away)):
            marks.append(FINISH + 1 + int(away.argmax()))
            near = self._apart(marks[-1])[_SPOTS]
            away = np.minimum(away, near) if len(marks) > 1 else near
        return marks, int(away.max())
