"""One plan under annealing, by either kind of trial.

With few carts each thread has a copy of the plan. With many, they share out the carts of one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bpc.heuristics.batching import Batching, build_batching, orders_by_cart
from bpc.heuristics.local_search.chain import SHORTEST, WORK, Chain, first_counts
from bpc.heuristics.local_search.seen import KEY, LENGTH, ORDERS, PLAN, build_seen, rows_for
from bpc.plans.stock import Orders, Plan
from instances.model import Point
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.oracle import Oracle
from pricing.pool import Pool

Outline = Mapping[Orders, Sequence[Point]]
"""A plan's batches, each with the stops that its tour should follow if it can. They may be none."""

_CARTS_PER_THREAD = 25  # from so many on, sharing them out beats separate runs
_MOST_OVERLOADABLE = 80  # carts; more are seldom all within their limits at once
_ROUNDING = 0.002  # of a plan's length, where distances are rounded
_QUENCH = 6  # the temperature falls to a tenth in about this last part of a run


class Annealer(ABC):
    """Lengths count in `1 << shift` units of the grid, and include each tour's `toll`."""

    hot: float
    cold: float
    """The temperatures at the start and near the end of a run, as shares of a mean tour."""
    shift = 0
    remembered_stops = 0

    def __init__(self, oracle: Oracle, seed: int, remembered: int) -> None:
        """It remembers up to so many of the carts that it meets, a power of two."""
        self.oracle, self._random = oracle, np.random.default_rng(seed)
        sizes = oracle.order_count, remembered, self.remembered_stops
        self._seen = [build_seen(*sizes) for _ in range(oracle.threads)]
        self._points = oracle.sites.points
        self._plans: list[Batching] = []
        self._chains: list[Chain] = []
        self._shortest, self._best = INFINITE, ints(0)

    @property
    def toll(self) -> int:
        return math.ceil(self.oracle.tour_cost / self.oracle.unit / (1 << self.shift))

    def start_from(self, outline: Outline) -> None:
        threads, batches = self.oracle.threads, list(outline)
        self._is_shared = threads > 1 and len(batches) >= _CARTS_PER_THREAD * threads
        copies = 1 if self._is_shared else threads
        size = len(batches) + 1 + min(len(batches) // 10, 20)
        plans = [build_batching(self.oracle.carts, batches, size) for _ in range(copies)]
        self._plans = plans * (threads // copies)
        self._chains = [self._chain(thread) for thread in range(threads)]
        self._measure(outline, copies)
        self._shortest = int(plans[0].length.sum())
        loads = self.oracle.carts.loads
        are_alike = (loads == loads[0]).all()  # then any two orders can trade places
        is_strict = are_alike or self._is_shared or len(batches) > _MOST_OVERLOADABLE
        # An order too many costs a tour at first. A short run might never make up for less.
        price = 1 + self._shortest * self.oracle.order_count / len(batches) ** 2
        for chain in self._chains:
            chain.counts[SHORTEST] = self._shortest
            chain.price[0] = math.inf if is_strict else price
        self._keep(0, is_current=True)

    @property
    def shortest(self) -> int:
        """The best plan since the start, in units of the grid and rounded up."""
        return self._shortest << self.shift

    @property
    def least_possible(self) -> float:
        """About the least that `shortest` can be without its rounding."""
        tolls = len(self._plans[0].first) << self.shift if self.toll else 0
        return (self.shortest * (1 - _ROUNDING) if self.shift else self.shortest) - tolls

    @property
    def work(self) -> int:
        """Since the start, on the first thread. A unit takes a few nanoseconds."""
        return int(self._chains[0].counts[WORK])

    def cool(self, progress: float, work: int) -> None:
        """So much work on each thread, as hot as a `progress` from 0 to 1 says."""
        lengths = self._plans[0].length
        mean_tour = max(1.0, lengths.sum() / max(1, np.count_nonzero(lengths)) - self.toll)
        heat = mean_tour * self.hot * (self.cold / self.hot) ** progress
        heat *= min(1.0, _QUENCH * (1 - progress) + 0.1)
        chains = self._share_out() if self._is_shared else self._chains

        def anneal(thread: int) -> None:
            if len(chains[thread].orders):
                self._try(thread, chains[thread], work, heat)

        self.oracle.on_each_thread(anneal)
        for thread, chain in enumerate(chains):
            length = int(lengths.sum() if self._is_shared else chain.counts[SHORTEST])
            if length < self._shortest:
                self._shortest = length
                self._keep(thread, self._is_shared)

    def best_batches(self) -> list[tuple[int, ...]]:
        return list(orders_by_cart(self._best).values())

    @abstractmethod
    def best_plan(self) -> Plan | None:
        """With its tours, unless those follow from the batches."""

    def carts_seen(self, within: float) -> Pool:
        """Those from plans of at most that many units. Threads may have met the same."""
        rows = np.vstack([seen.table[seen.table[:, KEY] != 0] for seen in self._seen])
        rows = rows[rows[:, PLAN] << self.shift <= within]
        lengths = (rows[:, LENGTH] - self.toll << self.shift) * float(self.oracle.sites.unit)
        return Pool(np.ascontiguousarray(rows[:, ORDERS:]), lengths)

    def recall(self, batch: Orders) -> list[Point]:
        """The stops of the shortest tour seen for it, if any."""
        key = int(np.bitwise_xor.reduce(self._seen[0].key_of[list(batch)]))
        tours = [
            (seen.table[row, LENGTH], seen.stops[row].tolist())
            for seen in self._seen
            for row in rows_for(seen, key)
            if seen.table[row, KEY] == key
        ]
        return [self._points[stop] for stop in min(tours, default=(0, []))[1] if stop]

    @abstractmethod
    def _measure(self, outline: Outline, copies: int) -> None:
        """Fill in the lengths of the first so many plans, which are new."""

    @abstractmethod
    def _try(self, thread: int, chain: Chain, work: int, heat: float) -> None: ...

    def _keep(self, thread: int, is_current: bool) -> None:
        """The thread's plan as it is now, or its best."""
        cart_of = self._plans[thread].cart_of if is_current else self._chains[thread].best
        self._best = cart_of.copy()

    def _chain(self, thread: int) -> Chain:
        plan = self._plans[thread]
        return Chain(
            orders=np.arange(len(plan.cart_of)),
            carts=np.arange(len(plan.first)),
            is_mine=ints(len(plan.first)) + 1,
            stop=self.oracle.deadline.flag,
            counts=first_counts(int(self._random.integers(INFINITE))),
            price=np.zeros(1),
            best=ints(0) if self._is_shared else plan.cart_of.copy(),
            seen=self._seen[thread],
        )

    def _share_out(self) -> list[Chain]:
        plan = self._plans[0]
        owner: Ints = self._random.permutation(len(plan.first)) % len(self._chains)
        return [
            replace(
                chain,
                orders=np.flatnonzero(owner[plan.cart_of] == thread),
                carts=np.flatnonzero(owner == thread),
                is_mine=(owner == thread).astype(np.int64),
            )
            for thread, chain in enumerate(self._chains)
        ]
