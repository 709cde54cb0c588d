"""Which kind of trial suits a wave."""

from collections.abc import Sequence
from statistics import median

from bpc.heuristics.local_search.annealer import Annealer
from bpc.heuristics.local_search.by_stops import StopAnnealer
from bpc.heuristics.local_search.by_swaps import SwapAnnealer
from bpc.plans.stock import Orders
from bpc.relaxation.dense.master import MOST_ORDERS
from pricing.kernels.arrays import Ints
from pricing.oracle import Oracle

_LONG_ORDER, _LONG_TOUR, _LONGEST_TOUR = 5, 60, 1000  # lines
_PATIENCE = 30  # nodes of the search over positions, for one tour
_PROBED, _HARD = 5, 5 * _PATIENCE  # carts, and nodes
_REMEMBERED_PER_ORDER = 600


def annealers_for(
    oracle: Oracle, seed: int, plan: Sequence[Orders], footprints: Ints
) -> tuple[Annealer, Annealer | None]:
    """The one to begin with, and perhaps another.

    Under optimal routing the other is a rival, and a first run decides. Under a rule with a choice
    of bins, whose tours are slow, it finds the batches that hot runs begin with.
    """
    count, lines = oracle.order_count, sum(len(order.lines) for order in oracle.instance.orders)
    remembered = 0 if count > MOST_ORDERS else 1 << (_REMEMBERED_PER_ORDER * count).bit_length()
    order_lines, cart_lines = lines / count, lines / len(plan)

    def by_stops() -> Annealer:
        return StopAnnealer(oracle, seed, remembered)

    def by_swaps() -> Annealer:
        return SwapAnnealer(oracle.impatient(_PATIENCE), seed, remembered, footprints)

    if cart_lines > _LONGEST_TOUR and not oracle.card.is_steep:
        return by_swaps(), None
    if not oracle.card.joins_stops:
        return by_swaps(), by_stops() if oracle.has_choices else None
    if (
        oracle.has_scarce_stock
        or oracle.is_slow
        or oracle.card.is_steep
        or not oracle.card.is_exact
    ):
        return by_stops(), None
    # A trial on stops takes time by the lines of an order times those of a cart.
    is_quicker = order_lines >= _LONG_ORDER and order_lines * cart_lines >= oracle.engine.steps / 4
    if is_quicker and not oracle.has_choices:
        return by_swaps(), None
    if cart_lines < _LONG_TOUR:
        return by_stops(), None
    # A long tour passes most articles anyway, unless all of them are scattered.
    is_hard = median(map(oracle.hardness, plan[:: 1 + len(plan) // _PROBED])) > _HARD
    return by_stops(), None if is_hard else by_swaps()
