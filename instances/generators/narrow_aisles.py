"""The waves on which Hahn & Scholz (2017) study picker blocking."""

from dataclasses import replace

from instances.arguments import as_seed
from instances.errors import InputError, shown
from instances.generators.draws import Draws
from instances.generators.scholz import scholz_wave
from instances.model import Instance
from instances.values import as_count


def narrow_aisles(
    orders: int = 100,
    order_size: int | tuple[int, int] = (10, 50),
    aisles: int = 10,
    blocks: int = 1,
    storage: str = "uniform",
    seed: int = 0,
) -> Instance:
    """`order_size` is the number of items in an order, or its least and its greatest value."""
    ends = order_size if isinstance(order_size, tuple | list) else (order_size, order_size)
    sizes = [as_count(end, "order_size", 1) for end in ends]
    if len(sizes) != 2 or sizes[0] > sizes[1]:
        raise InputError(
            f"order_size is {shown(order_size)}. Give the least and then the greatest number of "
            "items, such as 10 and 50."
        )
    seed = as_seed(seed)
    wave = scholz_wave(aisles, blocks, orders, (sizes[0], sizes[1]), storage, Draws(seed))
    return replace(wave, name=f"narrow_{storage}_b{blocks}_m{aisles}_n{orders}_seed{seed}")
