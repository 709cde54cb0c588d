"""What a picker can do who leaves the cart behind."""

from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

from instances.errors import InputError, shown
from instances.values import DECIMALS, as_coordinate, as_count, freeze


@dataclass(frozen=True)
class Parking:
    """The picker may park the cart and make side trips alone (Goeke & Schneider 2018).

    Alone, the picker carries at most `capacity` items, and needs `pace` times as long for a
    stretch as with the cart: 0.5 is twice as fast.
    """

    capacity: int
    pace: float

    def __post_init__(self) -> None:
        capacity = as_count(self.capacity, "the parking capacity", 1, ("capacity",))
        freeze(self, capacity=capacity, pace=_as_pace(self.pace))


def _as_pace(value: object) -> float:
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    pace = as_coordinate(value, "the parking pace", ("pace",)) if is_number else 0
    if not 0 < pace <= 1:
        raise InputError(
            f"the parking pace is {shown(value)}. Give the time alone as a share of the time with "
            f"the cart, from {10**-DECIMALS:f} to 1: 0.5 is twice as fast.",
            field=("pace",),
        )
    return pace
