"""The routing seam. Whoever batches orders knows tours only through a `TourEngine`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from instances.counting import as_counted
from instances.floors.forms import Floor, ends_of, is_plain, start_of
from instances.model import Instance, Point
from instances.sequence import in_sequence
from pricing.deadline import Deadline
from pricing.kernels.arrays import ints
from pricing.routing.callback import measure_in_python
from pricing.routing.demand import build_demand
from pricing.routing.grid import grid_for
from pricing.routing.measure import Kernels, Query, measure_by, no_floor
from pricing.routing.network.sites import NetworkSites
from pricing.routing.policies import OPTIMAL, SEQUENCE, Policy
from pricing.routing.sites import Sites
from pricing.routing.tour import Tour

EngineType = Callable[[Instance, Policy, Deadline], "TourEngine"]
Found = tuple[Tour, float, int]
"""A tour, a bound on all tours in the user's unit, and the nodes that it took."""


@dataclass(frozen=True)
class Card:
    """What an engine guarantees. Proofs rest on it."""

    is_monotone: bool = False
    """A length never falls when an order is added."""
    is_subadditive: bool = False
    """The best tour for two batches is never longer than their two tours."""
    is_free: bool = False
    """A tour may take any way, and stop wherever it comes by."""
    why_inexact: str | None = None
    keeps_sequence: bool = False
    """A tour may take any way, but must make its stops in the order of their ranks."""
    why_steep: str | None = None

    @property
    def is_steep(self) -> bool:
        """The time for a tour grows steeply with its stops."""
        return self.why_steep is not None

    @property
    def joins_stops(self) -> bool:
        """A tour is as long as the shortest ways from each of its stops to the next."""
        return self.is_free or self.keeps_sequence

    @property
    def is_exact(self) -> bool:
        """The lengths are the least that the policy allows."""
        return self.why_inexact is None


def free_card(floor: Floor, why_inexact: str | None = None) -> Card:
    is_round_trip = ends_of(floor) == (start_of(floor),)
    return Card(not why_inexact, is_round_trip, True, why_inexact)


def sites_of(instance: Instance, policy: Policy = OPTIMAL) -> Sites:
    """For the bins of the ordered articles."""
    if is_plain(instance.layout) and policy is not SEQUENCE:
        return grid_for(instance)
    return NetworkSites.of(in_sequence(instance) if policy is SEQUENCE else instance)


def as_walked(instance: Instance, policy: Policy) -> Instance:
    """In whole units, and with places that tell apart all stops of that policy."""
    counted = as_counted(instance)
    return in_sequence(counted) if policy is SEQUENCE else counted


class TourEngine(ABC):
    """The abstract methods suffice for a proof. The others are there to be made faster.

    A batch is a collection of order indices, and has the whole stock to itself. After the deadline,
    tours are real but need not be the shortest.
    """

    steps = 0
    """Of one pass over the floor, if lengths come from that."""
    pass_work = call_work = 500
    """For that pass, and for a call that needs no search. See `Oracle.work`."""
    needs_only_spots = False
    """Whether a length follows from `Query.spots`, without a look at the batch."""

    def __init__(self, instance: Instance, policy: Policy, deadline: Deadline) -> None:
        self.instance, self.policy, self.deadline = instance, policy, deadline
        self.card = self.card_for(instance, policy)
        self.stand_in = self.stand_in_for(instance, policy)
        self.sites = self.sites_for(instance, policy)
        self.demand = build_demand(instance, self.sites)
        self.has_choices = len(self.demand.sources) > 0
        """Whether some article lies at several spots."""

    sites_for = staticmethod(sites_of)

    @staticmethod
    def stand_in_for(instance: Instance, policy: Policy) -> EngineType | None:
        """A quick engine, if this one is slow."""
        return None

    @staticmethod
    @abstractmethod
    def takes(instance: Instance, policy: Policy) -> bool: ...

    @staticmethod
    @abstractmethod
    def card_for(instance: Instance, policy: Policy) -> Card: ...

    @abstractmethod
    def tour(self, batch: Collection[int], floor: int = 0) -> Tour:
        """The best that supplies these orders. None is shorter than `floor`."""

    @abstractmethod
    def tour_through(self, points: Iterable[Point]) -> Tour:
        """The best that stops at these spots' points."""

    def tour_along(self, points: Sequence[Point]) -> Tour:
        """Likewise, for points that come in a good sequence."""
        return self.tour_through(points)

    def passed(self, tour: Tour, points: Iterable[Point]) -> set[Point]:
        """Those of the points at which the tour could also stop without getting longer."""
        return self.sites.passed(tour.stops, tour.path, points)

    def compile(self, thread: int) -> Kernels:
        """With scratch of their own for each thread. These call back to `tour`, in turn."""
        fixed, card = self.demand.fixed, self.card
        query = Query(fixed, ints(fixed.shape[1]), self.deadline.flag, ints(3), 0)
        length = measure_in_python(lambda batch, _: self.tour(batch).units, query, self.deadline)
        if card.is_monotone and card.is_exact:
            return Kernels(query, length, length)
        return Kernels(query, length, measure_by(no_floor, query))

    def search(self, batch: Collection[int], nodes: int, floor: int = 0) -> Found:
        """`tour`, within about so many nodes."""
        tour = self.tour(batch, floor)
        if not self.card.is_exact:  # the cache's `floor` is then only the length of some tour
            return tour, 0, 0
        return tour, self.sites.to_length(floor if self.deadline.expired else tour.units), 0

    def improve(self, batch: Collection[int], start: Tour, work: int) -> Found:
        """For a tour that `search` is slow to prove."""
        return self.search(batch, 1)

    def impatient(self, nodes: int) -> EngineType | None:
        """One that gives up on better bins after so many nodes."""
        return None

    def proves(self, batch: Collection[int], work: int) -> bool:
        """Whether so much work proves this batch's tour, as far as a steep engine can tell."""
        return self.card.is_exact
