"""Waves with customers and due dates, by the recipe of Schubert, Scholz & Wäscher (2017)."""

import math
from dataclasses import replace

from bpc.operations.picking_times import minutes_alone
from instances.arguments import as_seed
from instances.generators.draws import Draws
from instances.generators.scholz import scholz_wave
from instances.model import Instance
from instances.shift import Fleet, Shift
from instances.values import as_amount
from pricing.routing.policies import policy_named

_AISLES = 10
_ORDER_SIZES = (5, 25)
_SMALL_WAVE = 100  # orders, at most
_SMALL_REGION, _LARGE_REGION = 100, 150


def delivery_wave(
    orders: int = 100,
    pickers: int = 3,
    vehicles: int = 6,
    slack: float = 0.5,
    blocks: int = 1,
    seed: int = 0,
) -> Instance:
    """An order is due a random while after its earliest delivery; `slack` scales that while."""
    shift, fleet, seed = Shift(pickers), Fleet(vehicles), as_seed(seed)
    slack, draws = as_amount(slack, "slack"), Draws(seed)
    wave = scholz_wave(_AISLES, blocks, orders, _ORDER_SIZES, "abc", draws)
    picking = minutes_alone(wave, shift, policy_named("traversal"))
    side = _SMALL_REGION if len(picking) <= _SMALL_WAVE else _LARGE_REGION
    per_order = slack * max(picking)
    for_queueing = per_order * len(picking) / (shift.pickers + fleet.vehicles)
    dated = []
    for order, minutes in zip(wave.orders, picking, strict=True):
        x, y = (draws.between(1, side) - side // 2 for _ in "xy")
        due = minutes + fleet.loading_time + math.sqrt(x * x + y * y) + fleet.unloading_time
        due += draws.between(0, int(for_queueing)) + draws.between(0, int(per_order))
        dated.append(replace(order, due=round(due, 2), customer=(x, y)))
    name = f"delivery_b{blocks}_n{orders}_p{pickers}_v{vehicles}_s{slack}_seed{seed}"
    return Instance(wave.layout, wave.locations, dated, name=name)
