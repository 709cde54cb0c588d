"""Orders that favour the fast-moving classes."""

from collections.abc import Sequence
from typing import TypeVar

from instances.generators.draws import Draws
from instances.model import Order

_Article = TypeVar("_Article")

DEMAND_SHARES = (80, 15, 5)  # per cent of the lines that ask for class A, B and C


def draw_orders(
    count: int, sizes: tuple[int, int], classes: Sequence[Sequence[str]], draws: Draws
) -> list[Order]:
    """Orders of distinct SKUs, one unit each. No size may exceed the number of SKUs."""
    return [
        Order(str(index), pick_list(draws.between(*sizes), classes, DEMAND_SHARES, draws))
        for index in range(count)
    ]


def pick_list(
    size: int, classes: Sequence[Sequence[_Article]], shares: Sequence[int], draws: Draws
) -> list[_Article]:
    """So many distinct articles, from each class in proportion to its share while it lasts."""
    listed: dict[_Article, None] = {}
    unused = [len(articles) for articles in classes]
    while len(listed) < size:
        # A repeat is drawn again within its class, which keeps the classes' shares.
        chosen = draws.weighted(shares)
        if unused[chosen]:
            while (article := draws.choice(classes[chosen])) in listed:
                pass
            listed[article] = None
            unused[chosen] -= 1
    return list(listed)
