"""A first plan, made without looking at a single tour."""

from bisect import bisect_left, insort

from pricing.oracle import Oracle


def best_fit(oracle: Oracle) -> list[list[int]]:
    """Heaviest order first, each into the fullest cart that takes it."""
    batches: list[list[int]] = []
    room: list[tuple[int, int]] = []  # (spare capacity, batch), ascending
    weights = oracle.weights.tolist()
    for order in sorted(range(len(weights)), key=lambda order: -weights[order]):
        place = bisect_left(room, (weights[order], 0))
        if place == len(room):
            room.append((oracle.capacity, len(batches)))
            batches.append([])
        spare, batch = room.pop(place)
        batches[batch].append(order)
        insort(room, (spare - weights[order], batch))
    return batches
