"""Chooses a batch's bins by branch and bound, when all that is known of tours is their lengths.

A node has stops that it makes and stops that it forgoes. If no further stop shortens a tour, the
tour for those that it makes bounds all below it, and the choice is the best.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple


class Source(NamedTuple):
    price: float
    stop: int
    """A set of one."""
    supply: int
    number: int


class Need(NamedTuple):
    quantity: int
    sources: Sequence[Source]


class Choice(NamedTuple):
    """`cost` is the cutoff if no choice costs less."""

    cost: float
    stops: int
    takes: list[tuple[Source, int]]
    is_finished: bool


def choose_bins(
    length: Callable[[int], float],
    fixed: int,
    needs: Sequence[Need],
    cutoff: float,
    is_over: Callable[[], bool],
) -> Choice:
    """The least sum of length and prices. `is_over` counts once there is a cost to beat."""

    def least_detour(need: Need) -> float:
        return min((length(fixed | one.stop) for one in need.sources), default=0)

    if len(needs) > 1:  # the farthest first, since the others may then lie on the way
        needs = sorted(needs, key=least_detour, reverse=True)
    best, waiting = Choice(cutoff, fixed, [], False), [(fixed, 0)]
    while waiting:
        if best.cost < math.inf and is_over():
            return best
        made, forgone = waiting.pop()
        if (cheapest := _cheapest(needs, made, forgone)) is None:
            continue
        price, takes, unmet = cheapest
        if unmet is None:
            used = reduce(or_, (source.stop for source, _ in takes), fixed)
            if (cost := price + length(used)) < best.cost:
                best = Choice(cost, used, takes, False)
            continue
        if best.cost < math.inf:
            least, hardest = _hardest(length, needs, made, forgone, best.cost - price)
            if price + least >= best.cost:
                continue
            unmet = hardest or unmet
        further = [one for one in unmet.sources if not one.stop & (made | forgone)]
        further.sort(key=lambda one: length(made | one.stop) + one.price * unmet.quantity)
        children = []
        for source in further:
            children.append((made | source.stop, forgone))
            forgone |= source.stop
        waiting += (made, forgone), *reversed(children)
    return best._replace(is_finished=True)


def _hardest(
    length: Callable[[int], float], needs: Sequence[Need], made: int, forgone: int, enough: float
) -> tuple[float, Need | None]:
    """The need whose next stop makes the longest tour, and that length."""
    least, hardest = length(made), None
    for need in needs:
        if least >= enough:
            break
        if sum(one.supply for one in need.sources if one.stop & made) < need.quantity:
            shortest = math.inf
            for source in need.sources:
                if shortest > least and not source.stop & (made | forgone):
                    shortest = min(shortest, length(made | source.stop))
            if shortest > least:
                least, hardest = shortest, need
    return least, hardest


def _cheapest(
    needs: Sequence[Need], made: int, forgone: int
) -> tuple[float, list[tuple[Source, int]], Need | None] | None:
    """The least price, its takes, and the first need for which they call for a further stop."""
    price, takes, unmet = 0.0, [], None
    for need in needs:
        lacking = need.quantity
        for source in sorted(need.sources, key=lambda one: (one.price, not one.stop & made)):
            if lacking and not source.stop & forgone:
                takes.append((source, units := min(lacking, source.supply)))
                price, lacking = price + units * source.price, lacking - units
                if unmet is None and not source.stop & made:
                    unmet = need
        if lacking:
            return None
    return price, takes, unmet
