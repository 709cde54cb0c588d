"""Waves with due dates, by the recipe of Scholz, Schubert & Wäscher (2017)."""

import math
from dataclasses import replace

from bpc.operations.picking_times import minutes_alone
from instances.arguments import as_seed
from instances.errors import InputError
from instances.generators.arguments import check_fits_cart
from instances.generators.draws import Draws
from instances.generators.scholz import scholz_wave
from instances.model import Instance
from instances.shift import Shift
from instances.values import as_amount, as_capacity
from pricing.routing.policies import OPTIMAL

_AISLES = 10
_ORDER_SIZES = (5, 25)


def tardiness_wave(
    orders: int = 100,
    pickers: int = 3,
    capacity: float = 45,
    tightness: float = 0.7,
    blocks: int = 1,
    seed: int = 0,
) -> Instance:
    """Due dates lie within a share of the time that picking each order alone would take."""
    shift, capacity, seed = Shift(pickers), as_capacity(capacity), as_seed(seed)
    check_fits_cart(_ORDER_SIZES[1], capacity, "Raise the capacity")
    tightness = as_amount(tightness, "tightness")
    if tightness > 1:
        raise InputError(f"tightness is {tightness}. Give a number from 0 to 1.")
    draws = Draws(seed)
    wave = scholz_wave(_AISLES, blocks, orders, _ORDER_SIZES, "abc", draws)
    alone = minutes_alone(wave, shift, OPTIMAL)
    first = min(alone)
    last = max(first, (2 * (1 - tightness) * math.fsum(alone) + first) / shift.pickers)
    dated = [
        replace(order, due=round(first + draws.fraction() * (last - first), 2))
        for order in wave.orders
    ]
    name = f"tardiness_b{blocks}_Q{capacity}_n{orders}_p{pickers}_t{tightness}_seed{seed}"
    return Instance(wave.layout, wave.locations, dated, capacity, name)
