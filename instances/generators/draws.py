"""Random draws that are the same everywhere."""

import random
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TypeVar

_Item = TypeVar("_Item")


class Draws:
    """Built on `Random.random` alone, the one stream that Python promises never to change."""

    def __init__(self, seed: int) -> None:
        self.fraction = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        return low + int(self.fraction() * (high - low + 1))

    def choice(self, items: Sequence[_Item]) -> _Item:
        return items[self.between(0, len(items) - 1)]

    def weighted(self, shares: Sequence[int]) -> int:
        """An index of `shares`, with a probability in proportion to its share."""
        return bisect_right(list(accumulate(shares)), self.between(0, sum(shares) - 1))

    def shuffled(self, items: Iterable[_Item]) -> list[_Item]:
        return sorted(items, key=lambda _: self.fraction())
