"""Orders that favour the fast-moving classes."""

from __future__ import annotations

from collections.abc import Sequence

from instances.generators.draws import Draws
from instances.model import Order

_CLASS_OF_LINE = (0,) * 16 + (1,) * 3 + (2,)  # 80% A, 15% B, 5% C


def draw_orders(
    count: int, sizes: tuple[int, int], classes: Sequence[Sequence[str]], draws: Draws
) -> list[Order]:
    """Orders of distinct SKUs, one unit each. No size may exceed the number of SKUs."""
    return [
        Order(str(index), _pick_list(draws.between(*sizes), classes, draws))
        for index in range(count)
    ]


def _pick_list(size: int, classes: Sequence[Sequence[str]], draws: Draws) -> dict[str, int]:
    lines: dict[str, int] = {}
    unused = [len(skus) for skus in classes]
    while len(lines) < size:
        # A repeat is drawn again within its class, which keeps the classes' shares.
        chosen = draws.choice(_CLASS_OF_LINE)
        if unused[chosen]:
            while (sku := draws.choice(classes[chosen])) in lines:
                pass
            lines[sku] = 1
            unused[chosen] -= 1
    return lines
