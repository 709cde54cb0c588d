"""The warehouses of Scholz et al. (2016), Scholz (2016) and Scholz & Wäscher (2017)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from instances.arguments import as_seed
from instances.errors import InputError
from instances.generators.arguments import check_fits_cart, check_size, check_wave_size
from instances.generators.draws import Draws
from instances.generators.orders import pick_list
from instances.generators.storage import split
from instances.model import Instance, Layout, Location, Order
from instances.values import as_capacity, as_count, as_weight, check_choice

STORAGES = ("uniform", "abc")

_AISLE_GAP = 5
_DEPOT_OFFSET = 1.5
_LONG_PLACES, _SHORT_PLACES = 45, 25  # on each side of a subaisle
_SIDES = "LR"
_ORDER_SIZES = (5, 25)
# Per cent for class A, B and C.
_SUBAISLE_SHARES = (10, 30, 60)
_DEMAND_SHARES = (52, 36, 12)

_Slot = tuple[int, int, int, str]  # aisle, block, place from the block's front, side


def scholz(
    aisles: int,
    picks: int,
    blocks: int = 1,
    storage: str = "uniform",
    end_depots: float = 0.0,
    seed: int = 0,
) -> Instance:
    """One pick list of distinct slots, at least one of them in the farthest block.

    `end_depots` is the probability that a tour may end at the front or back end of an aisle, as in
    Goeke & Schneider (2018). It does not change the picks, and raising it only adds end depots.
    """
    racks = _Racks.checked(aisles, blocks, storage)
    picks, seed = as_count(picks, "picks", 1), as_seed(seed)
    if picks > racks.size:
        raise InputError(
            f"picks is {picks}, but there are only {racks.size} slots. Lower it, or add aisles."
        )
    probability = as_weight(end_depots, "end_depots")
    if probability > 1:
        raise InputError(f"end_depots is {end_depots}. Give a probability from 0 to 1.")

    draws, (classes, shares) = Draws(seed), racks.classes()
    slots: list[_Slot] = []
    while not any(block == racks.blocks - 1 for _, block, _, _ in slots):
        slots = pick_list(picks, classes, shares, draws)
    layout = racks.layout()
    aisle_ends = product(layout.aisles, (layout.front, layout.back))
    ends = tuple(end for end in aisle_ends if draws.fraction() < probability)
    name = f"scholz_{storage}_b{racks.blocks}_m{racks.aisles}_p{picks}_seed{seed}"
    return Instance(
        replace(layout, end_depots=ends), racks.locations(slots), [racks.order(0, slots)], name=name
    )


def scholz_batching(
    aisles: int,
    orders: int,
    capacity: float,
    storage: str = "uniform",
    blocks: int = 2,
    seed: int = 0,
) -> Instance:
    """Orders of 5 to 25 distinct slots, for carts that take `capacity` items."""
    racks = _Racks.checked(aisles, blocks, storage)
    orders, capacity, seed = as_count(orders, "orders", 1), as_capacity(capacity), as_seed(seed)
    check_fits_cart(_ORDER_SIZES[1], capacity, "Raise the capacity")
    check_wave_size(orders, _ORDER_SIZES[1])

    draws, (classes, shares) = Draws(seed), racks.classes()
    lists = [pick_list(draws.between(*_ORDER_SIZES), classes, shares, draws) for _ in range(orders)]
    return Instance(
        racks.layout(),
        racks.locations(slot for slots in lists for slot in slots),
        [racks.order(index, slots) for index, slots in enumerate(lists)],
        capacity,
        f"scholz_{storage}_b{racks.blocks}_m{racks.aisles}_Q{capacity}_n{orders}_seed{seed}",
    )


def scholz_wave(
    aisles: int, blocks: int, orders: int, sizes: tuple[int, int], storage: str, draws: Draws
) -> Instance:
    """What the studies of due dates, narrow aisles and delivery share. Carts take any order."""
    racks = _Racks.checked(aisles, blocks, storage, _SHORT_PLACES)
    orders = as_count(orders, "orders", 1)
    check_wave_size(orders, sizes[1])
    if sizes[1] > racks.size:
        raise InputError(f"there are only {racks.size} slots for an order. Add aisles or blocks.")
    classes, shares = racks.classes()
    lists = [pick_list(draws.between(*sizes), classes, shares, draws) for _ in range(orders)]
    return Instance(
        replace(racks.layout(), depot=(0, -_DEPOT_OFFSET)),
        racks.locations(slot for slots in lists for slot in slots),
        [racks.order(index, slots) for index, slots in enumerate(lists)],
    )


@dataclass(frozen=True)
class _Racks:
    """Slots on both sides of each subaisle, each with a SKU of its own."""

    aisles: int
    blocks: int
    storage: str
    places: int

    @classmethod
    def checked(cls, aisles: int, blocks: int, storage: str, places: int | None = None) -> _Racks:
        check_choice("storage", storage, STORAGES)
        aisles, blocks = as_count(aisles, "aisles", 1), as_count(blocks, "blocks", 1)
        places = places or (_LONG_PLACES if blocks == 1 else _SHORT_PLACES)
        racks = cls(aisles, blocks, storage, places)
        check_size("the number of slots", racks.size)
        if storage == "abc" and racks.aisles * racks.blocks < len(_SUBAISLE_SHARES):
            raise InputError("abc storage needs a subaisle for each class. Add aisles or blocks.")
        return racks

    @property
    def size(self) -> int:
        return self.aisles * self.blocks * self.places * len(_SIDES)

    def layout(self) -> Layout:
        cross_aisles = [self._y(block) for block in range(self.blocks + 1)]
        return Layout([_AISLE_GAP * aisle for aisle in range(self.aisles)], cross_aisles, (0, 0))

    def classes(self) -> tuple[list[list[_Slot]], Sequence[int]]:
        """The slots of each class, and its share of the demand."""
        subaisles = sorted(
            product(range(self.aisles), range(self.blocks)),
            key=lambda subaisle: _AISLE_GAP * subaisle[0] + self._y(subaisle[1]),
        )
        abc = self.storage == "abc"
        classes = [
            [
                (*subaisles[rank], place, side)
                for rank, place, side in product(ranks, range(self.places), _SIDES)
            ]
            for ranks in split(len(subaisles), _SUBAISLE_SHARES if abc else [1])
        ]
        return classes, _DEMAND_SHARES if abc else [1]

    def locations(self, slots: Iterable[_Slot]) -> list[Location]:
        locations = []
        for slot in sorted(set(slots)):
            (aisle, block, place, _), name = slot, self._name(slot)
            locations.append(Location(name, _AISLE_GAP * aisle, self._y(block) + place + 1, name))
        return locations

    def order(self, index: int, slots: Iterable[_Slot]) -> Order:
        return Order(str(index), map(self._name, slots))

    def _y(self, cross_aisle: int) -> int:
        return cross_aisle * (self.places + 1)

    def _name(self, slot: _Slot) -> str:
        aisle, block, place, side = slot
        return f"{aisle}-{block * self.places + place}{side}"
