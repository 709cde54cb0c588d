"""The methods for a tour with parking, and when one hands over to the next."""

from collections import Counter
from collections.abc import Sequence

from bpc.running.scoreboard import Scoreboard
from instances.demand import PickList
from instances.errors import InputError
from instances.model import Point
from pricing.deadline import Deadline
from pricing.routing.parking.dead_ends import park_before_dead_ends
from pricing.routing.parking.floor import Floor
from pricing.routing.parking.model import MOST_ITEMS, ParkingModel, Takes
from pricing.routing.parking.shapes import Shapes
from pricing.routing.parking.sweep import Sweep
from pricing.routing.parking.tour import ParkedTour
from pricing.tally import Tally

_MOST_SWEPT_BLOCKS = 5  # each block brings about seven times as many shapes
_SHORT_LIST = 15  # SKUs, which the model routes before the last block's shapes are even listed
_FIRST_WIDTH, _WIDENING = 256, 4


class ParkedSearch(Scoreboard):
    """Starts from an ordinary tour."""

    def __init__(
        self, floor: Floor, picks: PickList, path: Sequence[Point], takes: Takes, start: float
    ) -> None:
        super().__init__(start)
        self._floor, self._picks = floor, picks
        self.tour, self.takes = park_before_dead_ends(floor, path, _items(takes)), takes
        self._bound, self.tally = 0, Tally()
        self._record()

    @property
    def cost(self) -> float:
        return self._floor.to_cost(self.tour.time)

    @property
    def bound(self) -> float:
        return self._floor.to_cost(min(self._bound, self.tour.time))

    @property
    def proven(self) -> bool:
        return self.bound == self.cost

    def run(self, deadline: Deadline) -> None:
        can_count = ParkingModel.can_count(self._floor.capacity, self._picks)
        is_short = can_count and len(self._picks) <= _SHORT_LIST
        if self._floor.layout.blocks <= _MOST_SWEPT_BLOCKS - is_short and not self.proven:
            self._sweep(deadline)
        if can_count and not (self.proven or deadline.expired):
            self._solve_model(deadline)

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            if not self._closed and bound > self._bound:
                self._bound = bound
                self._record()

    def _sweep(self, deadline: Deadline) -> None:
        """The best tour that takes what the first one does. With a choice, it proves nothing."""
        takes, width, proves = self.takes, _FIRST_WIDTH, not _has_choice(self._picks)
        with self.tally.account("parking-sweep") as account:
            sweep = Sweep(self._floor, _items(takes), Shapes(len(self._floor.rows)))
            bound = sweep.relax(deadline)
            while bound is not None:
                if proves:
                    self.raise_bound(bound)
                if bound >= self.tour.time or width > sweep.most_width or deadline.expired:
                    break
                tour, bound = sweep.run(width, self.tour.time, deadline)
                account.found += tour is not None and self._offer(tour, takes)
                width *= _WIDENING

    def _solve_model(self, deadline: Deadline) -> None:
        with self.tally.account("parking-model") as account:

            def offer(tour: ParkedTour, takes: Takes) -> None:
                account.found += self._offer(tour, takes)

            model = ParkingModel(self._floor, self._picks)
            bound = model.solve(self.tour.time, deadline, offer)
            self.nodes = model.nodes
            self.raise_bound(bound)

    def _offer(self, tour: ParkedTour, takes: Takes) -> bool:
        with self._lock:
            if self._closed or tour.time >= self.tour.time:
                return False
            self.tour, self.takes = tour, takes
            self._record()
        return True


def check_countable(floor: Floor, picks: PickList) -> None:
    needs_model = _has_choice(picks) or floor.layout.blocks > _MOST_SWEPT_BLOCKS
    if needs_model and not ParkingModel.can_count(floor.capacity, picks):
        raise InputError(
            f"with scattered storage or more than {_MOST_SWEPT_BLOCKS} blocks, parking counts at "
            f"most {MOST_ITEMS:,} items of a SKU or on a side trip. Give quantities in a larger "
            "unit, or leave out parking."
        )


def _has_choice(picks: PickList) -> bool:
    return any(sum(sources.values()) > wanted for wanted, sources in picks.values())


def _items(takes: Takes) -> Counter[Point]:
    items: Counter[Point] = Counter()
    for (_, point), units in takes.items():
        items[point] += units
    return items
