"""Orders that must stay apart or go together, and the same wave without such rules.

Those that go together become one order, and those that stay apart get a limit of their own on the
cart. Every method then heeds the rules without knowing of them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from instances.cart_limits import FURTHER, measure_of, overloads
from instances.errors import InputError, listing, shown, suggestion
from instances.model import Instance, Order, from_ticks, to_ticks
from instances.values import MAX_WEIGHT

Ids = tuple[str, ...]


@dataclass(frozen=True)
class Pairing:
    """`folded` is the wave to solve. Each of its orders has the id of the first of its `parts`."""

    apart: tuple[Ids, ...]
    together: tuple[Ids, ...]
    folded: Instance
    parts: Mapping[str, Sequence[Order]]


def pairing_of(instance: Instance, apart: object, together: object) -> Pairing:
    apart, together = _as_ids(instance, apart, "apart"), _as_ids(instance, together, "together")
    if not (apart or together):
        return Pairing((), (), instance, {})
    if instance.boxes:
        raise InputError("apart and together take whole orders, not boxes. Leave them out.")
    parts = _joined(instance, together)
    for orders in parts.values():
        for fault in overloads(instance.limits, orders):
            raise InputError(
                f"the orders {_names(orders)} must go together, but a cart with them {fault}. "
                "Part them, or change the cart."
            )
    loads: dict[str, dict[str, float]] = {first: {} for first in parts}
    limits: dict[str, float] = {}
    # Orders, items and lines do not simply add up in a merged order, so all limits become loads.
    for name, most in instance.limits.items():
        limits[key := f"cart {name.removeprefix(FURTHER)} {len(limits)}"] = most
        for first, orders in parts.items():
            loads[first][key] = _total(map(measure_of(name).of, orders))
    for shares, most in _conflict_limits(_rivals(parts, apart)):
        limits[key := f"apart {len(limits)}"] = most
        for first, share in shares.items():
            loads[first][key] = share
    merged = [_merged(orders, loads[first]) for first, orders in parts.items()]
    folded = Instance(
        instance.layout, instance.locations, merged, name=instance.name, max_loads=limits
    )
    return Pairing(apart, together, folded, parts)


def _as_ids(instance: Instance, given: object, name: str) -> tuple[Ids, ...]:
    def listed(value: object) -> tuple[object, ...]:
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            remedy = f'Give pairs of order ids, as in {name}=[("A", "B")].'
            raise InputError(f"{name} is or holds {shown(value)}. {remedy}")
        return tuple(value)

    entries = [] if given is None else [*map(listed, listed(given))]
    known = {order.id: order.id for order in instance.orders} if entries else {}
    for entry in entries:
        for order in entry:
            if not isinstance(order, str):
                raise InputError(f"{name} holds {shown(order)}. Give order ids, in quotes.")
            if order not in known:
                remedy = suggestion(order, [*known]) if len(known) < 1000 else "Correct it."
                raise InputError(f"{name} names the unknown order {shown(order)}. {remedy}")
        if len(entry) < 2 or len(set(entry)) < len(entry):
            raise InputError(f"{name} holds {shown(entry)}. Give two or more different orders.")
    return tuple(tuple(known[str(order)] for order in entry) for entry in entries)


def _joined(instance: Instance, together: Iterable[Ids]) -> dict[str, list[Order]]:
    company = {order.id: [order.id] for order in instance.orders}
    for first, *others in together:
        for other in others:
            if company[first] is not company[other]:
                small, large = sorted((company[first], company[other]), key=len)
                large += small
                company.update(dict.fromkeys(small, large))
    parts = defaultdict(list)
    for order in instance.orders:
        parts[company[order.id][0]].append(order)
    return {orders[0].id: orders for orders in parts.values()}


def _rivals(parts: Mapping[str, Sequence[Order]], apart: Iterable[Ids]) -> dict[str, set[str]]:
    first_of = {order.id: first for first, orders in parts.items() for order in orders}
    rivals = defaultdict(set)
    for one, other in (pair for entry in apart for pair in combinations(entry, 2)):
        if first_of[one] == first_of[other]:
            raise InputError(
                f"the orders {shown(one)} and {shown(other)} must stay apart, but together puts "
                f"{_names(parts[first_of[one]])} on one cart. Drop one of these rules."
            )
        rivals[first_of[one]].add(first_of[other])
        rivals[first_of[other]].add(first_of[one])
    return rivals


def _conflict_limits(rivals: Mapping[str, set[str]]) -> Iterator[tuple[dict[str, int], int]]:
    """At most one for each order, since every limit slows the searches."""
    left = {order: set(others) for order, others in rivals.items()}
    for order in sorted(rivals, key=lambda order: -len(rivals[order])):
        if not (others := sorted(left[order])):
            continue
        if all(one in rivals[other] for one, other in combinations(others, 2)):
            settled = [order, *others]
            yield dict.fromkeys(settled, 1), 1
        else:  # it fills the cart as far as its rivals are concerned
            settled = [order]
            yield {order: len(others)} | dict.fromkeys(others, 1), len(others)
        for other in order, *others:
            left[other].difference_update(settled)


def _merged(orders: Sequence[Order], loads: Mapping[str, float]) -> Order:
    if len(orders) == 1:
        return replace(orders[0], loads=tuple(loads.items()))
    ticks = Counter[str]()
    for order in orders:
        ticks.update({sku: to_ticks(units) for sku, units in order.lines})
    # No limit reads the weight, the volume or the due date, but plug-ins do.
    return Order(
        orders[0].id,
        {sku: from_ticks(total) for sku, total in ticks.items()},
        min(MAX_WEIGHT, _total(order.weight for order in orders)),
        min(MAX_WEIGHT, _total(order.volume for order in orders)),
        min((order.due for order in orders if order.due is not None), default=None),
        group=orders[0].group,
        loads=loads,
        kept_bins=[kept for order in orders for kept in order.kept_bins],
    )


def _total(amounts: Iterable[float]) -> float:
    return from_ticks(sum(map(to_ticks, amounts)))


def _names(orders: Iterable[Order]) -> str:
    return listing([shown(order.id) for order in orders])
