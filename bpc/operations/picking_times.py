"""How long orders take to pick, from which the recipes derive due dates."""

from bpc.running.warm_up import warm_up_layout, warm_up_routing
from instances.model import Instance
from instances.shift import Shift
from pricing.routing.policies import Policy


def minutes_alone(wave: Instance, shift: Shift, policy: Policy) -> list[float]:
    """By order, each on a tour of its own."""
    warm_up_routing()
    warm_up_layout(wave.layout, policy)
    # Imported late, so that reading and checking plans does not wait for numba.
    from pricing.oracle import Oracle

    lengths = Oracle(wave, None, policy).costs([[order] for order in range(len(wave.orders))])
    return [
        shift.minutes(order.items, float(length))
        for order, length in zip(wave.orders, lengths, strict=True)
    ]
