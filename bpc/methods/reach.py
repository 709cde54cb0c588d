"""How far a wave's search is likely to get, judged by its size, and so how long it is given."""

import math
from collections.abc import Iterable
from enum import Enum

from bpc.heuristics.baselines.catalogue import BASELINES, FIXED_BINS
from instances.cart_limits import MEASURES
from instances.model import Instance

_MOST_PROVEN, _MOST_BOUNDED = 120, 600  # orders
_MOST_BATCHES = 1e15
_SECONDS_PER_ORDER, _MOST_SECONDS = 0.1, 60.0


class Reach(Enum):
    PROOF = "a proof is likely"
    BOUND = "a close bound is likely"
    PLAN = "the bound stays rough, so that the plan matters most"


def reach_of(instance: Instance) -> Reach:
    count = len(instance.orders)
    totals = {name: sum(map(MEASURES[name].of, instance.orders)) for name in instance.limits}
    carts = max((totals[name] / most for name, most in instance.limits.items()), default=0)
    if carts <= 1:  # the heuristic, too, proves a single tour
        return Reach.PROOF if count <= _MOST_PROVEN else Reach.PLAN
    if count > _MOST_BOUNDED or math.comb(count, int(count / max(carts, 2))) > _MOST_BATCHES:
        return Reach.PLAN
    return Reach.PROOF if count <= _MOST_PROVEN else Reach.BOUND


def method_meant(method: str, parts: Iterable[object], steps: Iterable[bool]) -> str:
    """Whoever chooses parts of the exact method, or switches off one of its steps, means that."""
    is_tuned = any(part is not None for part in parts) or not all(steps)
    return "exact" if method == "auto" and is_tuned else method


def default_time_limit(instance: Instance, method: str) -> float | None:
    """None for a method that ends by itself, or that is meant to run until it has a proof."""
    if method == FIXED_BINS:
        return default_time_limit(instance, "auto") or _MOST_SECONDS
    reach = reach_of(instance) if method == "auto" else Reach.PROOF
    if method in ("heuristic", "ils") or reach is Reach.PLAN:
        return heuristic_seconds(len(instance.orders))
    return _MOST_SECONDS if reach is Reach.BOUND or method in BASELINES else None


def heuristic_seconds(orders: int) -> float:
    return min(_MOST_SECONDS, max(1.0, _SECONDS_PER_ORDER * orders))
