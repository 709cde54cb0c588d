"""A first plan, made without looking at a single tour."""

from bisect import bisect_left, insort
from operator import le, sub

from pricing.oracle import Oracle

_MOST_TRIES = 50  # carts with room by the tightest limit, for each order


def best_fit(oracle: Oracle) -> list[list[int]]:
    """Heaviest order first, each into the fullest cart that takes it."""
    batches: list[list[int]] = []
    room: list[tuple[int, int, list[int]]] = []  # (spare capacity, batch, all room), ascending
    loads, limits = oracle.carts.loads.tolist(), oracle.carts.limits.tolist()
    least = oracle.carts.loads.min(axis=0).tolist()
    groups, group = oracle.carts.group.tolist(), 0
    for order in sorted(range(len(loads)), key=lambda order: (groups[order], -loads[order][0])):
        load, room, group = loads[order], room if groups[order] == group else [], groups[order]
        first = bisect_left(room, (load[0], 0))
        places = range(first, min(len(room), first + _MOST_TRIES))
        place = next((place for place in places if all(map(le, load, room[place][2]))), None)
        if place is None:
            batch, left = len(batches), limits
            batches.append([])
        else:
            _, batch, left = room.pop(place)
        batches[batch].append(order)
        left = list(map(sub, left, load))
        if all(map(le, least, left)):
            insort(room, (left[0], batch, left))
    return batches
