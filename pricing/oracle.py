"""The cost of a set of orders: a cache in front of one tour engine."""

from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from typing import TypeVar

import numpy as np

from instances.demand import scarce_skus
from instances.model import Instance, Point
from pricing.batches import as_batch, as_batches
from pricing.carts import build_carts
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Flags, Floats, Ints, ints
from pricing.kernels.bitsets import pack, to_flags, word_count
from pricing.lengths.cache import EXACT, FLAGS, GIVEN_UP, Cached, cached_length, move_entries
from pricing.lengths.oracle_kernels import CompiledOracle, work_of
from pricing.routing.engine import EngineType, Found, as_walked
from pricing.routing.engines.catalogue import engine_for
from pricing.routing.measure import Measure, measure_batches, measure_by
from pricing.routing.policies import OPTIMAL, Policy
from pricing.routing.tour import Tour
from pricing.routing.ways import farthest_errand
from pricing.workloads import Workloads

_Answer = TypeVar("_Answer")

_FIRST_CACHE_ROWS = 1 << 14
_MOST_CACHE_BYTES = 400 << 20
_MOST_CACHED_ORDERS = 1000  # beyond that, keys are long and batches seldom come twice
_HARDEST = 300  # nodes
_ORDERS_AT_ONCE = 256


class Oracle:
    """Tour lengths and weights of batches. Orders are named by their index in the instance.

    After the deadline, lengths are those of real tours but may not be the shortest.
    """

    def __init__(
        self,
        instance: Instance,
        deadline: Deadline | None = None,
        policy: Policy = OPTIMAL,
        threads: int = 1,
        engine: EngineType | None = None,
        tour_cost: float = 0,
    ) -> None:
        instance = as_walked(instance, policy)
        self.instance, self.policy, self.deadline = instance, policy, deadline or Deadline()
        self.order_count, self.carts = len(instance.orders), build_carts(instance)
        self.weights, self.capacity = self.carts.loads[:, 0].copy(), int(self.carts.limits[0])
        """Under the tightest of the cart's limits."""
        self.tour_cost = tour_cost
        """What each tour adds to a plan's cost. No length here includes it."""
        self.workloads: Workloads | None = None
        self.has_scarce_stock = bool(scarce_skus(instance))
        self.evaluations = 0
        """Of tours, by the searches over orders."""
        self.threads, self._workers = threads, ThreadPoolExecutor(max(1, threads - 1))
        self.use(engine or engine_for(instance, policy))

    def use(self, kind: EngineType) -> None:
        """Only before any search has begun."""
        self.engine = engine = kind(self.instance, self.policy, self.deadline)
        self.card, self.sites, self.demand = engine.card, engine.sites, engine.demand
        self.is_monotone, self.is_slow = engine.card.is_monotone, engine.stand_in is not None
        self.has_choices = engine.has_choices
        self.unit = float(engine.sites.unit)
        """The length that its kernels count in."""
        self._kernels = [engine.compile(thread) for thread in range(self.threads)]
        self._stored, self._tours = ints(self.threads, 8), dict[tuple[int, ...], Tour]()
        rows = _FIRST_CACHE_ROWS if self.order_count <= _MOST_CACHED_ORDERS else 0
        self._use_cache(ints(rows, word_count(self.order_count) + 1))

    @property
    def is_subadditive(self) -> bool:
        return self.card.is_subadditive and not (self.has_scarce_stock or self.carts.has_groups)

    @cached_property
    def least_scale(self) -> float:
        """For an LP whose first tours happen to be very short, as where bins lie at the depot."""
        errand = self.sites.to_length(max(1, farthest_errand(self.sites.ways()) // 4))
        return float(errand + self.tour_cost)

    @property
    def quick(self) -> "Oracle":
        """That of a slow engine's stand-in. Otherwise this one."""
        # Keeping `self` would make a cycle, and the cache would outlast the solve.
        return self._stand_in if self.is_slow else self

    @cached_property
    def _stand_in(self) -> "Oracle":
        return self._with(self.engine.stand_in)

    @property
    def _in_time(self) -> "Oracle":
        return self.quick if self.is_slow and self.deadline.expired else self

    def impatient(self, nodes: int) -> "Oracle":
        """None of its bounds hold."""
        engine = self.engine.impatient(nodes)
        return self._with(engine) if engine and not self.is_slow else self.quick

    def _with(self, engine: EngineType | None) -> "Oracle":
        settings = self.deadline, self.policy, self.threads, engine, self.tour_cost
        return Oracle(self.instance, *settings)

    @property
    def work(self) -> int:
        """So far, on the first thread. A unit takes a few nanoseconds, and the count repeats."""
        return work_of(self._compiled[0], self.evaluations // self.threads)

    def cost(self, batch: Collection[int]) -> float:
        """The length of the shortest tour for these orders."""
        return self.sites.to_length(self.units([as_batch(batch, self.order_count)])[0])

    def costs(self, batches: Sequence[Collection[int]]) -> Floats:
        """`cost` for many batches in one call, which is far quicker."""
        return self.units(as_batches(batches, self.order_count)).astype(np.float64) * self.unit

    def fits(self, batch: Collection[int]) -> bool:
        """Whether one cart holds these orders."""
        orders = list(as_batch(batch, self.order_count, may_be_empty=True))
        return bool(self._holds(self.carts.loads[orders].sum(axis=0, keepdims=True))[0])

    def fitting(self, batches: Ints) -> Flags:
        """`fits` for bit sets."""
        return self._holds(to_flags(batches, self.order_count) @ self.carts.loads)

    def _holds(self, loads: Ints) -> Flags:
        is_mixed = self.carts.has_groups and loads[:, -3] * loads[:, -1] != loads[:, -2] ** 2
        return np.asarray((loads <= self.carts.limits).all(axis=1) & ~np.asarray(is_mixed))

    def units(self, batches: Sequence[Collection[int]]) -> Ints:
        """Tour lengths as whole numbers of the sites' unit."""
        if self.is_slow and len(batches) > 1:  # one by one, to heed the deadline
            return np.concatenate([self.units([batch]) for batch in batches])
        return self._in_time._measure(self._pack(batches), ints(len(batches)) + INFINITE)

    def single_floors(self) -> Floats:
        """For each order, a length that no batch with it undercuts. Zero after the deadline."""
        floors, orders = np.zeros(self.order_count), [[one] for one in range(self.order_count)]
        for first in range(0, self.order_count, _ORDERS_AT_ONCE):
            if not self.deadline.expired:
                some = pack(orders[first : first + _ORDERS_AT_ONCE], self.order_count)
                cutoffs = ints(len(some)) + INFINITE
                floors[first : first + len(some)] = self._measure(some, cutoffs, is_floor=True)
        return floors * self.unit

    def known_lengths(self) -> tuple[Ints, Floats]:
        """The batches whose lengths the cache holds."""
        rows = self._cache[(self._cache[:, -1] & EXACT != 0) & self._kernels[0].length.is_searched]
        return np.ascontiguousarray(rows[:, :-1]), (rows[:, -1] >> FLAGS) * float(self.sites.unit)

    def tour(self, batch: Collection[int]) -> Tour:
        return (oracle := self._in_time).engine.tour(batch, oracle._known_floor(batch))

    def tours(self, batches: Iterable[Collection[int]]) -> dict[tuple[int, ...], Tour]:
        """For a whole plan, in rising order. Those of the last plan are not found again."""
        keys = sorted(tuple(sorted(batch)) for batch in batches)
        self._tours = {key: self._tours.get(key) or self.tour(key) for key in keys}
        return self._tours

    def tour_through(self, points: Iterable[Point]) -> Tour:
        return self._in_time.engine.tour_through(points)

    def search(self, batch: Collection[int], nodes: int) -> Found:
        return (oracle := self._in_time).engine.search(batch, nodes, oracle._known_floor(batch))

    def hardness(self, batch: Collection[int]) -> int:
        """The nodes that it takes to prove this batch's tour, up to a few hundred."""
        return _HARDEST if self.is_slow else self.search(batch, _HARDEST)[2]

    def compiled(self, thread: int = 0) -> CompiledOracle:
        """The arrays for one kernel call."""
        if thread == 0:
            self._make_room()
        return self._compiled[thread]

    def on_each_thread(self, work: Callable[[int], _Answer]) -> list[_Answer]:
        """`work(thread)` for all threads at once. Each may use `compiled(thread)` and no other."""
        self._make_room()
        others = [self._workers.submit(work, thread) for thread in range(1, self.threads)]
        try:
            return [work(0), *(other.result() for other in others)]
        finally:
            wait(others)
            self._raise_failure()

    def _measure(self, batches: Ints, cutoffs: Ints, is_floor: bool = False) -> Ints:
        own = self.compiled()
        measure_batches(own.query, own.floor if is_floor else own.length, batches, cutoffs)
        self._raise_failure()
        return cutoffs

    def _raise_failure(self) -> None:
        """That of Python code which a kernel has called. Its lengths are void."""
        if self.deadline.failure:
            raise self.deadline.failure

    def _known_floor(self, batch: Collection[int]) -> int:
        packed = self._pack([batch])  # under a cutoff of zero, the cache alone answers
        return int(self._measure(packed, ints(1))[0]) if self._kernels[0].length.is_searched else 0

    def _make_room(self) -> None:
        """Enlarge the cache. Other threads change over at their next kernel call."""
        old, rows, stored = self._cache, len(self._cache), int(self._stored.sum())
        while 2 * stored > rows and 4 * rows * old.strides[0] <= _MOST_CACHE_BYTES:
            rows *= 4
        if rows > len(old):
            move_entries(old, cache := ints(rows, old.shape[1]))
            self._use_cache(cache)
        elif self.threads > 1 and stored > rows:  # full, and threads overwrite nothing
            self._stored[:] = 0
            self._use_cache(ints(*old.shape))

    def _use_cache(self, table: Ints) -> None:
        def cached(thread: int, measure: Measure, enough: int) -> Measure:
            shared = self._kernels[thread].query, table, self._stored[thread], self.threads == 1
            cache = Cached(measure, *shared, enough)
            return measure_by(cached_length, cache) if measure.is_searched else measure

        engine, self._cache = self.engine, table
        self._compiled = [
            CompiledOracle(
                query,
                cached(thread, length, EXACT),
                cached(thread, floor, EXACT | GIVEN_UP),
                engine.call_work,
                engine.needs_only_spots,
                floors_are_lengths=engine.needs_only_spots,
            )
            for thread, (query, length, floor) in enumerate(self._kernels)
        ]

    def _pack(self, batches: Sequence[Collection[int]]) -> Ints:
        # Kernels do not check their indices.
        for batch in batches:
            if len(batch) == 0 or min(batch) < 0 or max(batch) >= self.order_count:
                raise ValueError(
                    f"a batch is one or more order indices from 0 to {self.order_count - 1}, "
                    f"not {batch!r}"
                )
        return pack(batches, self.order_count)
