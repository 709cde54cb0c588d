"""Named sets of benchmark instances."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import product
from types import MappingProxyType

from instances.generators.recipes import generate
from instances.model import Instance
from instances.values import check_choice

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


def _classes(recipe: str, pattern: str, per_class: int, **factors: Sequence[object]) -> Makers:
    """Every combination of the factors' values. `pattern` names it."""
    makers: Makers = {}
    for index, values in enumerate(product(*factors.values()), 1):
        arguments = dict(zip(factors, values, strict=True))
        for number in range(per_class):
            name = f"{pattern.format(**arguments)}_{number}"
            seed = 1000 * index + number
            makers[name] = partial(generate, recipe=recipe, name=name, seed=seed, **arguments)
    return makers


def _waves() -> Makers:
    families: list[tuple[str, str, dict[str, Sequence[object]]]] = [
        ("scatter", "k{bins}", {"bins": (3, 6, 12), "orders": (24, 48)}),
        ("totes", "c12_k{bins}", {"max_orders": (12,), "bins": (1, 3), "orders": (60,)}),
        ("totes", "c20_k{bins}", {"max_orders": (20,), "bins": (1, 3), "orders": (60, 100)}),
        ("stock", "x{supply}", {"supply": (1, 2), "orders": (24, 48, 96)}),
        ("blocks", "b{blocks}_k{bins}", {"blocks": (2, 4, 8), "bins": (1, 3), "orders": (40,)}),
        ("large", "k{bins}", {"bins": (1, 3), "orders": (250, 1000, 4000)}),
    ]
    makers: Makers = {}
    for family, pattern, factors in families:
        for values in product(*factors.values()):
            arguments = dict(zip(factors, values, strict=True))
            name = f"{family}_{pattern}_n{{orders}}".format(**arguments)
            recipe, seed = f"wave-{family}", len(makers) + 1
            makers[name] = partial(generate, recipe=recipe, name=name, seed=seed, **arguments)
    return makers


_SCHOLZ_SIZES = {"aisles": range(5, 31, 5), "picks": range(30, 91, 15)}

SUITES: Mapping[str, Callable[[], Makers]] = MappingProxyType(
    {
        "scattered-600": partial(_scattered, 10),
        "scattered-60": partial(_scattered, 1),
        "scattered-large": partial(_scattered, 1, (100,)),
        "waves-30": _waves,
        "scholz-900": partial(_classes, "scholz", "m{aisles}_p{picks}", 30, **_SCHOLZ_SIZES),
        "scholz-blocks-3600": partial(
            _classes,
            "scholz",
            "{storage}_b{blocks}_m{aisles}_p{picks}",
            30,
            storage=("uniform", "abc"),
            blocks=(2, 3),
            **_SCHOLZ_SIZES,
        ),
        "scholz-batching-3200": partial(
            _classes,
            "scholz-batching",
            "{storage}_m{aisles}_Q{capacity}_n{orders}",
            50,
            storage=("uniform", "abc"),
            aisles=(10, 30),
            capacity=(30, 45, 60, 75),
            orders=(20, 40, 60, 80),
        ),
        "theys-540": partial(
            _classes,
            "theys",
            "{storage}_m{aisles}_h{cross_aisles}_p{picks}",
            10,
            storage=("random", "volume"),
            aisles=(5, 15, 60),
            cross_aisles=(3, 6, 11),
            picks=(15, 60, 240),
        ),
        "goeke-144": partial(
            _classes,
            "goeke",
            "d{duplication}_m{aisles}_c{cells}_p{picks}",
            1,
            duplication=(1, 5, 10, 40),
            aisles=(5, 25, 100),
            cells=(30, 60, 180),
            picks=(3, 7, 15, 30),
        ),
    }
)


def suite(name: str) -> Makers:
    """The instances of a suite by name, each as a picklable function that generates it."""
    check_choice("the suite", name, SUITES)
    return SUITES[name]()
