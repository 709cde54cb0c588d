"""How long orders take to pick, from which the recipes derive due dates."""

from instances.model import Instance
from instances.shift import Shift
from pricing.routing.policies import Policy


def minutes_alone(wave: Instance, shift: Shift, policy: Policy) -> list[float]:
    """By order, each on a tour of its own."""
    # Imported late, so that reading and checking plans does not wait for numba.
    from bpc.running.warm_up import warm_up
    from pricing.oracle import Oracle

    warm_up(wave, policy)
    lengths = Oracle(wave, None, policy).costs([[order] for order in range(len(wave.orders))])
    return [
        shift.minutes(order.items, float(length))
        for order, length in zip(wave.orders, lengths, strict=True)
    ]
