"""The fewest orders to hold back so that the stock suffices for the others."""

import heapq
from collections.abc import Hashable, Iterator, Mapping, Sequence

Needs = Mapping[Hashable, int]
"""By what is short, such as a SKU."""
_MOST_STEPS = 1_000_000  # about a second


def fewest_to_hold(needs: Sequence[Needs], stock: Needs) -> tuple[set[int], bool]:
    """Their positions, and whether no fewer will do. `needs` has the most urgent order first.

    Among equally few, the most urgent order is spared, then the next, and so on.
    """
    held = {at for at, own in enumerate(needs) if any(own[key] > stock[key] for key in own)}
    missing = {key: -units for key, units in stock.items()}
    for at, own in enumerate(needs):
        for key in own if at not in held else ():
            missing[key] += own[key]
    rivals = {
        at: short
        for at, own in enumerate(needs)
        if at not in held and (short := {key: own[key] for key in own if missing[key] > 0})
    }
    steps, is_proven = _MOST_STEPS, True
    for orders in sorted(_competing(rivals), key=len):
        own_needs = [rivals[at] for at in orders]
        lack = {key: missing[key] for own in own_needs for key in own}
        search = _Search(own_needs, lack, steps)
        held.update(orders[at] for at in search.improved(_greedy(own_needs, lack)))
        # For a single article, the largest orders are the fewest.
        steps, is_proven = search.steps, is_proven and (search.steps > 0 or len(lack) == 1)
    return held, is_proven


def _competing(needs: Mapping[int, Needs]) -> Iterator[list[int]]:
    """The sets of orders that compete for stock with each other alone."""
    users: dict[Hashable, list[int]] = {}
    for at, own in needs.items():
        for key in own:
            users.setdefault(key, []).append(at)
    while users:
        keys, orders = [next(iter(users))], set[int]()
        while keys:
            for at in set(users.pop(keys.pop(), ())) - orders:
                orders.add(at)
                keys += needs[at]
        yield sorted(orders)


def _greedy(needs: Sequence[Needs], missing: Needs) -> list[int]:
    left, held = dict(missing), []

    def relief(at: int) -> float:
        return sum(max(0, min(units, left[key])) / missing[key] for key, units in needs[at].items())

    queue = sorted((-relief(at), -at) for at in range(len(needs)))
    while queue:
        known, negated = heapq.heappop(queue)
        if (now := relief(-negated)) == -known:
            held.append(-negated)
            for key, units in needs[-negated].items():
                left[key] -= units
        elif now:
            heapq.heappush(queue, (-now, negated))
    needed = []
    for at in sorted(held):
        if all(left[key] + units <= 0 for key, units in needs[at].items()):
            for key, units in needs[at].items():
                left[key] += units
        else:
            needed.append(at)
    return needed


class _Search:
    """Depth first, sparing each order before holding it, until the steps are used up."""

    def __init__(self, needs: Sequence[Needs], missing: Needs, steps: int) -> None:
        self._needs, self._missing, self.steps = needs, missing, steps
        self._largest: dict[Hashable, list[tuple[int, int]]] = {key: [] for key in missing}
        for at, own in enumerate(needs):
            for key, units in own.items():
                self._largest[key].append((units, at))
        for users in self._largest.values():
            users.sort(reverse=True)

    def improved(self, best: Sequence[int]) -> Sequence[int]:
        most = len(best)
        stack: list[tuple[int, tuple[int, ...], Needs]] = [(0, (), self._missing)]
        while stack and self.steps > 0:
            at, held, left = stack.pop()
            if len(held) + self._at_least(at, left) > most:
                continue
            if not left:
                best, most = held, len(held) - 1
                continue
            own = self._needs[at]
            if not left.keys().isdisjoint(own):
                rest = {key: lack for key in left if (lack := left[key] - own.get(key, 0)) > 0}
                stack.append((at + 1, (*held, at), rest))
            stack.append((at + 1, held, left))
        return best

    def _at_least(self, first: int, left: Needs) -> int:
        """So many of the orders from `first` on must be held."""
        most = 0
        for key, lack in left.items():
            count, freed = 0, 0
            for units, at in self._largest[key]:
                self.steps -= 1
                if at >= first:
                    count, freed = count + 1, freed + units
                    if freed >= lack:
                        break
            else:
                return len(self._needs) + 1
            most = max(most, count)
        return most
