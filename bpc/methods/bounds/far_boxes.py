"""A bound over all packings on any floor: so many carts must go at least so far."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from instances.boxes import Boxes
from instances.model import Instance, to_ticks


def far_boxes_bound(instance: Instance, boxes: Boxes, least_tour: Mapping[str, int]) -> int:
    """`least_tour` has a length for each SKU that no tour which picks it undercuts.

    SKUs are taken from the farthest down. Whenever the boxes that they fill need one more cart,
    that cart goes at least as far as the last of them.
    """
    asking = defaultdict(list)
    for order in instance.orders:
        for sku, units in order.lines:
            asking[sku].append((order.id, units))
    limits = boxes.max_weight, boxes.max_volume
    loads, filled = Counter[tuple[str, int]](), Counter[str]()
    all_filled = carts = bound = 0
    for sku in sorted(asking, key=least_tour.__getitem__, reverse=True):
        for name, units in asking[sku]:
            needed = 1
            for part, most in enumerate(limits):
                if most is not None:
                    loads[name, part] += units * to_ticks(boxes.sizes[sku][part])
                    needed = max(needed, -(-loads[name, part] // to_ticks(most)))
            all_filled += needed - filled[name]
            filled[name] = needed
        before, carts = carts, -(-all_filled // (instance.max_orders or all_filled))
        bound += (carts - before) * least_tour[sku]
    return bound
