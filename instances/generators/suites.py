"""Named sets of benchmark instances."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from types import MappingProxyType

from instances.errors import InputError, shown, suggestion
from instances.generators.recipe import generate
from instances.model import Instance

Makers = dict[str, Callable[[], Instance]]

_STORAGES = "uniform", "within-aisle", "across-aisle", "diagonal", "perimeter"
_SHAPES = _STORAGES, (20, 50), ((3, 7), (10, 20))
# Seeds follow from the position in this list, so it may only grow at its end.
_CLASSES = (*product(*_SHAPES, (10, 20, 50)), *product(*_SHAPES, (100,)))


def _scattered(per_class: int, sizes: tuple[int, ...] = (10, 20, 50)) -> Makers:
    """The classes of Heßler & Irnich (2023), named by capacity, mean order size and orders."""
    makers: Makers = {}
    for index, (storage, capacity, order_size, orders) in enumerate(_CLASSES, 1):
        for number in range(per_class if orders in sizes else 0):
            name = f"{storage}_Q{capacity}_s{sum(order_size) // 2}_n{orders}_{number}"
            makers[name] = partial(
                generate,
                orders=orders,
                capacity=capacity,
                order_size=order_size,
                storage=storage,
                seed=1000 * index + number,
                name=name,
            )
    return makers


SUITES: Mapping[str, Callable[[], Makers]] = MappingProxyType(
    {
        "scattered-600": partial(_scattered, 10),
        "scattered-60": partial(_scattered, 1),
        "scattered-large": partial(_scattered, 1, (100,)),
    }
)


def suite(name: str) -> Makers:
    """The instances of a suite by name, each as a picklable function that generates it."""
    if name not in SUITES:
        raise InputError(f"the suite {shown(name)} is unknown. {suggestion(str(name), SUITES)}")
    return SUITES[name]()
