"""Whether a plan keeps the orders apart and together that it says it does."""

from collections.abc import Iterator

from bpc.plans.result import Result
from instances.errors import shown


def pair_faults(result: Result) -> Iterator[str]:
    place = {order: at for at, batch in enumerate(result.batches, 1) for order in batch.orders}
    for orders in *result.apart, *result.together:
        for order in orders:
            if order not in place:
                yield f"the plan has a rule on order {shown(order)}, which is in no batch"
                return
    for orders in result.apart:
        first_in: dict[int, str] = {}
        for order in orders:
            if (other := first_in.setdefault(place[order], order)) != order:
                pair = f"{shown(other)} and {shown(order)}"
                yield f"the orders {pair} must stay apart, but both are in batch {place[order]}"
    for orders in result.together:
        for order in orders[1:]:
            if place[order] != place[orders[0]]:
                yield (
                    f"the orders {shown(orders[0])} and {shown(order)} must go together, "
                    f"but are in the batches {place[orders[0]]} and {place[order]}"
                )
