"""Pick lists in scattered storage with stock, after Goeke & Schneider (2018), section 6.2."""

from dataclasses import replace
from itertools import product

from instances.arguments import as_seed
from instances.errors import InputError
from instances.generators.arguments import check_size
from instances.generators.draws import Draws
from instances.generators.orders import DEMAND_SHARES, pick_list
from instances.generators.storage import CLASSES, Cell, Grid, article_classes
from instances.model import Instance, Order
from instances.values import as_count

_MOST_STOCK = 3
_MOST_DEMAND = 6


def goeke(aisles: int, cells: int, picks: int, duplication: int, seed: int = 0) -> Instance:
    """One pick list of `picks` SKUs, which the stock covers.

    Each of the `cells` of an aisle holds one SKU, and a SKU has `duplication` cells on average.
    """
    grid = Grid(as_count(aisles, "aisles", 1), as_count(cells, "cells", 1))
    picks, seed = as_count(picks, "picks", 1), as_seed(seed)
    duplication = as_count(duplication, "duplication", 1)
    size = grid.aisles * grid.cells
    check_size("aisles times cells", size)
    articles = max(picks, -(-size // duplication), len(CLASSES))
    if articles > size:
        raise InputError(
            f"{articles} SKUs need a cell each, but there are only {size}. Add aisles or cells."
        )

    draws, classes = Draws(seed), article_classes(articles)
    skus = [sku for members in classes for sku in members]
    skus += [draws.choice(classes[draws.weighted(DEMAND_SHARES)]) for _ in range(size - articles)]
    stock: dict[str, dict[Cell, int]] = {}
    places = product(range(grid.aisles), range(grid.cells))
    for sku, cell in zip(draws.shuffled(skus), places, strict=True):
        stock.setdefault(sku, {})[cell] = draws.between(1, _MOST_STOCK)
    lines = {
        sku: draws.between(1, min(_MOST_DEMAND, sum(stock[sku].values())))
        for sku in pick_list(picks, classes, DEMAND_SHARES, draws)
    }
    locations = [
        replace(grid.location(sku, cell), stock=units)
        for sku in lines
        for cell, units in stock[sku].items()
    ]
    name = f"goeke_d{duplication}_m{grid.aisles}_c{grid.cells}_p{picks}_seed{seed}"
    return Instance(grid.layout(), locations, [Order("0", lines)], name=name)
