"""All that the solver knows of a floor: numbered spots, a unit, and the ways between them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from instances.floors.forms import Floor, start_of
from instances.model import Point, from_ticks, to_ticks
from pricing.kernels.arrays import Ints
from pricing.routing.distances import Distances
from pricing.routing.ways import Ways

PRINT_WORDS = 4


class Sites(ABC):
    """A spot is a point where something may be picked. Lengths count in whole `unit`s."""

    layout: Floor
    unit_ticks: int
    step: int  # every tour is a multiple of this many units
    longest_tour: int
    size: int  # of a bit set of spots, some of whose numbers are unused
    point_of: dict[int, Point]
    spot_at: dict[Point, int]

    @property
    def unit(self) -> float:
        return self.to_length(1)

    @property
    def points(self) -> list[Point]:
        """As `Distances` numbers them. The depot stands in for both ends of a tour."""
        return [start_of(self.layout)] * 2 + [*self.point_of.values()]

    def to_units(self, length: float) -> int:
        return to_ticks(length) // self.unit_ticks

    def to_length(self, units: float) -> float:
        """In the user's own unit."""
        return from_ticks(int(units) * self.unit_ticks)

    @abstractmethod
    def ways(self) -> Ways: ...

    @abstractmethod
    def bands(self) -> dict[Point, float]:
        """Where each spot lies from one side of the floor to the other, in few distinct values."""

    @abstractmethod
    def distances(self) -> Distances: ...

    @abstractmethod
    def from_depot(self) -> dict[Point, int]: ...

    @abstractmethod
    def footprints(self) -> Ints:
        """By spot, in `PRINT_WORDS` words: each bit is a share of the walkways that it needs."""

    @abstractmethod
    def passed(
        self, stops: Sequence[Point], path: Sequence[Point], points: Iterable[Point]
    ) -> set[Point]:
        """Those of the points that a tour walks past."""
