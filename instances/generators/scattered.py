"""Orders in scattered storage, after Lüke, Heßler & Irnich (2024)."""

from collections.abc import Sequence

from instances.arguments import as_seed
from instances.errors import InputError, shown
from instances.generators.arguments import check_fits_cart, check_size, check_wave_size
from instances.generators.draws import Draws
from instances.generators.orders import draw_orders
from instances.generators.storage import (
    CLASS_SHARES,
    CLASSES,
    STORAGE_POLICIES,
    Grid,
    article_classes,
    store,
    zones,
)
from instances.model import Instance
from instances.values import (
    TICKS_PER_UNIT,
    as_capacity,
    as_count,
    as_tuple,
    as_weight,
    check_choice,
    to_ticks,
)


def scattered(
    *,
    orders: int = 20,
    capacity: float | None = 50,
    order_size: int | tuple[int, int] = (3, 7),
    storage: str = "uniform",
    scatter: Sequence[float] | None = None,
    aisles: int = 10,
    cells: int = 40,
    articles: int = 1000,
    zone_sizes: str = "pairs",
    seed: int = 0,
) -> Instance:
    """Orders in one block, whose articles lie in the zones of their classes.

    `order_size` is the number of lines in an order, or its least and its greatest value.
    `storage` is one of `STORAGE_POLICIES`. `scatter` gives the mean number of positions of an A, a
    B and a C article: (1, 1, 1) is dedicated storage, and the default is (6, 1, 1) for uniform
    storage and (1, 1, 3) for the others. `zone_sizes` sizes each zone by its class's share of the
    (article, position) "pairs" or of the "articles".
    """
    orders = as_count(orders, "orders", 1)
    articles = as_count(articles, "articles", len(CLASSES))
    grid = Grid(as_count(aisles, "aisles", 1), as_count(cells, "cells", 1))
    capacity = None if capacity is None else as_capacity(capacity)
    sizes = _order_sizes(order_size, articles, capacity)
    check_choice("storage", storage, STORAGE_POLICIES)
    check_choice("zone_sizes", zone_sizes, ("pairs", "articles"))
    if scatter is None:
        scatter = (6, 1, 1) if storage == "uniform" else (1, 1, 3)
    factors = _scatter_factors(scatter)
    seed = as_seed(seed)
    check_size("aisles times cells", grid.aisles * grid.cells)
    check_wave_size(orders, sizes[1])
    check_size("articles times scatter", articles * max(factors))

    draws = Draws(seed)
    classes = article_classes(articles)
    pairs = [
        (len(skus) * to_ticks(factor) + TICKS_PER_UNIT // 2) // TICKS_PER_UNIT
        for skus, factor in zip(classes, factors, strict=True)
    ]
    shares = pairs if zone_sizes == "pairs" else CLASS_SHARES
    cells_of = store(classes, pairs, zones(grid, storage, shares, draws), draws)
    drawn = draw_orders(orders, sizes, classes, draws)
    ordered = {line.sku for order in drawn for line in order.lines}
    locations = [
        grid.location(sku, cell) for sku in cells_of if sku in ordered for cell in cells_of[sku]
    ]
    name = f"{storage}_n{orders}_seed{seed}"
    return Instance(grid.layout(), locations, drawn, capacity, name)


def _order_sizes(order_size: object, articles: int, capacity: float | None) -> tuple[int, int]:
    ends = order_size if isinstance(order_size, tuple | list) else (order_size, order_size)
    sizes = [as_count(end, "order_size", 1) for end in ends]
    if len(sizes) != 2 or sizes[0] > sizes[1]:
        raise InputError(
            f"order_size is {shown(order_size)}. Give the least and then the greatest number of "
            "lines, such as 3 and 7."
        )
    least, most = sizes
    if most > articles:
        raise InputError(
            f"an order may have {most} lines, but there are only {articles} articles. "
            "Lower the order size, or add articles."
        )
    check_fits_cart(most, capacity, "Lower the order size, or raise the capacity")
    return least, most


def _scatter_factors(scatter: object) -> list[float]:
    factors = [as_weight(factor, "a scatter factor") for factor in as_tuple(scatter, "scatter")]
    if len(factors) != len(CLASSES) or min(factors) < 1:
        raise InputError(
            f"scatter is {shown(scatter)}. Give three numbers of 1 or more: the mean number of "
            "positions of an A, a B and a C article."
        )
    return factors
