"""A short cycle through numbered stops, by chained Lin-Kernighan search."""

import random
from collections.abc import Callable, Iterable

import numpy as np

from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints

_MOST_STOPS = 5000  # whose distances take 200 MB
_NEIGHBOURS = 6
_DEPTH = 12
_KICKS_PER_STOP = 2
_MOST_KICKS = 1000
_LONGEST_KICK = 30


def short_cycle(count: int, distances_from: Callable[[int], Ints], deadline: Deadline) -> list[int]:
    """Distances are symmetric, and may be negative. At worst it is the nearest-neighbour cycle."""
    search = _Search(count, distances_from)
    if not 4 <= count <= _MOST_STOPS:
        return search.cycle
    search.descend(range(count), deadline)
    rng = random.Random(0)
    for _ in range(min(_KICKS_PER_STOP * count, _MOST_KICKS)):
        if deadline.expired:
            break
        search.kick(rng, deadline)
    return search.cycle


class _Search:
    def __init__(self, count: int, distances_from: Callable[[int], Ints]) -> None:
        self._distances: list[memoryview] = [memoryview(b"")] * count  # faster than NumPy, singly
        self._near: list[list[int]] = [[]] * count
        self.cycle: list[int] = []
        waiting, stop = np.arange(count), 0
        for _ in range(count):
            row = distances_from(stop)
            if count <= _MOST_STOPS:
                self._distances[stop] = row.data
            nearest = np.argpartition(row, min(_NEIGHBOURS, count - 1))[: _NEIGHBOURS + 1].tolist()
            self._near[stop] = sorted(set(nearest) - {stop}, key=row.__getitem__)
            self.cycle.append(stop)
            if len(waiting := waiting[waiting != stop]):
                stop = int(waiting[row[waiting].argmin()])

    def kick(self, rng: random.Random, deadline: Deadline) -> None:
        """Swap two neighbouring pieces and descend. Keep the outcome unless it is longer."""
        before, shift = self.cycle, rng.randrange(len(self.cycle))
        path, distance = before[shift:] + before[:shift], self._distances
        cuts = i, j, k = sorted(rng.sample(range(1, min(len(path), _LONGEST_KICK)), 3))
        loss = sum(
            distance[path[cut - 1]][path[onward]] - distance[path[cut - 1]][path[cut]]
            for cut, onward in ((i, j), (j, k), (k, i))
        )
        self.cycle = path[:i] + path[j:k] + path[i:j] + path[k:]
        if self.descend((path[cut - side] for cut in cuts for side in (0, 1)), deadline) < loss:
            self.cycle = before

    def descend(self, stops: Iterable[int], deadline: Deadline) -> int:
        """Improve around these stops, and wherever that changes the cycle. Returns the gain."""
        waiting, total = set(stops), 0
        while waiting and not deadline.expired:
            at = self.cycle.index(waiting.pop())
            path = self.cycle[at:] + self.cycle[:at]
            for way in path, path[:1] + path[:0:-1]:
                gain, touched = self._improve(way)
                if gain:
                    total += gain
                    waiting.update(touched)
                    break
        return total

    def _improve(self, path: list[int]) -> tuple[int, list[int]]:
        """Open the cycle at the path's ends, and turn its start around while that may still pay."""
        distance, last = self._distances, path[-1]
        credit, best, touched = distance[last][path[0]], 0, [last, path[0]]
        for _ in range(_DEPTH):
            head, options = path[0], []
            for other in self._near[head]:
                if distance[head][other] >= credit:
                    break
                if other not in touched and (at := path.index(other)) > 1:
                    options.append((distance[other][path[at - 1]] - distance[head][other], at))
            if not options:
                break
            change, at = max(options)
            credit += change
            path = path[at - 1 :: -1] + path[at:]
            touched += path[0], path[at]
            if credit - distance[last][path[0]] > best:
                best, self.cycle = credit - distance[last][path[0]], path
        return best, touched
