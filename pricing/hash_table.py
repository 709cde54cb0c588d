"""Pricing by looking through the batches met so far."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from pricing.kernels.bitsets import pack, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem, PricingResult

_MOST_BATCHES = 100


class HashTable:
    """Reprices what it was told to remember, and every length in the oracle's cache."""

    name = "hash-table"

    def __init__(self) -> None:
        self._lengths: WeakKeyDictionary[Oracle, dict[tuple[int, ...], float]] = WeakKeyDictionary()

    def remember(self, oracle: Oracle, batches: Iterable[tuple[int, ...]]) -> None:
        lengths = self._lengths.setdefault(oracle, {})
        new = [batch for batch in batches if batch not in lengths]
        lengths.update(zip(new, oracle.costs(new).tolist(), strict=True))

    def price(self, problem: PricingProblem) -> PricingResult:
        oracle = problem.oracle
        self.remember(oracle, problem.support)
        lengths = self._lengths[oracle]
        told = Pool(pack(list(lengths), oracle.order_count), np.array(list(lengths.values())))
        pool = told.joined(Pool(*oracle.known_lengths())).within(problem, -problem.tolerance)
        pool = pool.select(oracle.fitting(pool.batches) & problem.decisions.allow(pool.batches))
        return PricingResult(list(dict.fromkeys(unpack(pool.best(problem, _MOST_BATCHES).batches))))
