"""Asks the user's routing for tours, remembers their lengths, and holds it to its word."""

import threading
from collections.abc import Iterable, Iterator
from weakref import WeakKeyDictionary

import numpy as np

from instances.errors import listing, shown
from instances.floors.forms import Floor
from instances.location import Place
from instances.values import from_ticks
from pricing.errors import PluginError
from pricing.routing.own.paths import Walk, WrongPathError, paths_on
from pricing.routing.policies import OwnPolicy

_MOST_REMEMBERED = 500_000
_COMPARED = 8192  # tours: the first half stay, since the searches build on the early small ones
_PROBES = 300
_WORD = (1 << 63) - 1


class Tours:
    """A set of stops is an integer, with a bit for each place."""

    def __init__(self, policy: OwnPolicy, floor: Floor) -> None:
        self._name, self._path, self._is_monotone = policy.name, policy.path, policy.is_monotone
        self._floor, self._paths, self._lock = floor, paths_on(floor), threading.RLock()
        self._places, self._bits, self._ticks = list[Place](), dict[Place, int](), dict[int, int]()
        self._compared, self._count, self._probes = [0] * _COMPARED, 0, _PROBES
        self._folded, self._lengths = np.zeros((2, _COMPARED), np.int64)

    def stops_at(self, places: Iterable[Place]) -> int:
        stops = 0
        with self._lock:
            for place in places:
                if place not in self._bits:
                    self._bits[place] = 1 << len(self._places)
                    self._places.append(place)
                stops |= self._bits[place]
        return stops

    def ticks(self, stops: int) -> int:
        known = self._ticks.get(stops)
        return self.walk(stops).ticks if known is None else known

    def walk(self, stops: int) -> Walk:
        with self._lock:  # the user's code need not be safe for threads
            places = self._sorted(stops)
            try:
                walk = self._paths.walk(self._ask(places), places)
            except WrongPathError as fault:
                raise PluginError(
                    f"the routing {self._name} returned a wrong tour for the stops "
                    f"{self._shown(stops)}: its path {fault}."
                ) from None
            if stops not in self._ticks:
                self._remember(stops, walk.ticks)
            elif self._ticks[stops] != walk.ticks:
                raise PluginError(
                    f"the routing {self._name} walks {from_ticks(self._ticks[stops])} and then "
                    f"{from_ticks(walk.ticks)} for the same stops {self._shown(stops)}. "
                    "Make its tours depend on the stops alone."
                )
            return walk

    def _ask(self, places: list[Place]) -> list[object]:
        path = self._path(self._floor, [*map(self._paths.as_given, places)])
        if not isinstance(path, list):
            raise WrongPathError(f"is {shown(path)}, not a list of places")
        return path

    def _remember(self, stops: int, ticks: int) -> None:
        if len(self._ticks) >= _MOST_REMEMBERED:
            self._ticks = {}
        self._ticks[stops] = ticks
        if self._is_monotone:
            self._compare(stops, ticks)
            self._probe(stops)

    def _compare(self, stops: int, ticks: int) -> None:
        """With earlier tours. Sets folded into one word rule out most of them at once."""
        folded, rest = 0, stops
        while rest:
            folded, rest = folded | rest & _WORD, rest >> 63
        others, lengths = self._folded[: self._count], self._lengths[: self._count]
        shared = others & folded
        is_odd = ((shared == others) & (lengths > ticks)) | ((shared == folded) & (lengths < ticks))
        for row in np.flatnonzero(is_odd).tolist():
            tours = (ticks, stops), (int(lengths[row]), self._compared[row])
            (shorter, more), (longer, fewer) = sorted(tours)
            if fewer & more == fewer:
                raise PluginError(
                    f"the routing {self._name} is not monotone: it walks {from_ticks(longer)} for "
                    f"the stops {self._shown(fewer)}, but only {from_ticks(shorter)} with "
                    f"{self._shown(more & ~fewer)} added. Set is_monotone = False."
                )
        half = _COMPARED // 2
        row = self._count if self._count < half else half + self._count % half
        self._compared[row], self._folded[row], self._lengths[row] = stops, folded, ticks
        self._count += 1

    def _probe(self, stops: int) -> None:
        """A search that trusts the claim avoids just the tours that would refute it."""
        probes, self._probes = self._probes, 0
        tried = [*_bits_of(stops)][:probes] if probes and stops.bit_count() > 1 else []
        for bit in tried:
            self.ticks(stops ^ bit)
        self._probes = probes - len(tried)

    def _sorted(self, stops: int) -> list[Place]:
        return sorted(self._places[bit.bit_length() - 1] for bit in _bits_of(stops))

    def _shown(self, stops: int) -> str:
        return listing([repr(self._paths.as_given(at)) for at in self._sorted(stops)], 20)


def _bits_of(stops: int) -> Iterator[int]:
    while stops:
        yield (bit := stops & -stops)
        stops ^= bit


_known: WeakKeyDictionary[OwnPolicy, dict[Floor, Tours]] = WeakKeyDictionary()


def tours_of(policy: OwnPolicy, floor: Floor) -> Tours:
    """All engines of a run share them."""
    by_floor = _known.setdefault(policy, {})
    if floor not in by_floor:
        by_floor[floor] = Tours(policy, floor)
    return by_floor[floor]
