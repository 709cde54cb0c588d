"""The methods for a tour with parking, and when one hands over to the next."""

from collections import Counter
from collections.abc import Sequence

from bpc.running.incumbent import Incumbent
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

_MOST_SWEPT_BLOCKS = 5  # each block brings about seven times as many shapes
_SHORT_LIST = 15  # SKUs, which the model routes before the last block's shapes are even listed
_FIRST_WIDTH, _WIDENING = 256, 4


class ParkedSearch(Incumbent[tuple[ParkedTour, Takes]]):
    """Starts from an ordinary tour."""

    def __init__(
        self,
        floor: Floor,
        picks: PickList,
        path: Sequence[Point],
        takes: Takes,
        deadline: Deadline,
        start: float,
    ) -> None:
        super().__init__(deadline, lambda time: floor.to_cost(int(time)), start)
        self._floor, self._picks, self._least = floor, picks, 0
        tour = park_before_dead_ends(floor, path, _items(takes))
        self.keep(tour.time, (tour, takes))

    @property
    def proven(self) -> bool:
        return self.bound == self.cost

    def run(self) -> None:
        can_count = ParkingModel.can_count(self._floor.capacity, self._picks)
        is_short = can_count and len(self._picks) <= _SHORT_LIST
        if self._floor.layout.blocks <= _MOST_SWEPT_BLOCKS - is_short and not self.proven:
            self._sweep(self.deadline)
        if can_count and not self.is_over:
            self._solve_model(self.deadline)

    def _sweep(self, deadline: Deadline) -> None:
        """The best tour that takes what the first one does. With a choice, it proves nothing."""
        takes, width, proves = self.solution[1], _FIRST_WIDTH, not _has_choice(self._picks)
        with self.tally.account("parking-sweep") as account:
            sweep = Sweep(self._floor, _items(takes), Shapes(len(self._floor.rows)))
            bound = sweep.relax(deadline)
            while bound is not None:
                if proves:
                    self.prove(bound)
                if bound >= int(self.value) or width > sweep.most_width or deadline.expired:
                    break
                tour, bound = sweep.run(width, int(self.value), deadline)
                account.found += tour is not None and self.keep(tour.time, (tour, takes))
                width *= _WIDENING

    def _solve_model(self, deadline: Deadline) -> None:
        with self.tally.account("parking-model") as account:

            def offer(tour: ParkedTour, takes: Takes) -> None:
                account.found += self.keep(tour.time, (tour, takes))

            model = ParkingModel(self._floor, self._picks)
            bound = model.solve(int(self.value), deadline, offer)
            self.nodes = model.nodes
            self.prove(bound)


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
