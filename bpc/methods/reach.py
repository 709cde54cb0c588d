"""How far a wave's search is likely to get, judged by its size."""

import math
from enum import Enum

from instances.demand import carts_filled
from instances.model import Instance

_MOST_PROVEN, _MOST_BOUNDED = 120, 600  # orders
_MOST_BATCHES = 1e15


class Reach(Enum):
    PROOF = "a proof is likely"
    BOUND = "a close bound is likely"
    PLAN = "the bound stays rough, so that the plan matters most"


def reach_of(instance: Instance) -> Reach:
    if instance.boxes:
        return Reach.PLAN
    count, carts = len(instance.orders), carts_filled(instance)
    if carts <= 1:  # the heuristic, too, proves a single tour
        return Reach.PROOF if count <= _MOST_PROVEN else Reach.PLAN
    if count > _MOST_BOUNDED or math.comb(count, int(count / max(carts, 2))) > _MOST_BATCHES:
        return Reach.PLAN
    return Reach.PROOF if count <= _MOST_PROVEN else Reach.BOUND
