"""The cached cost of a set of orders."""

from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from instances.demand import demand_by_sku, scarce_skus
from instances.model import Instance, Point
from pricing.carts import build_carts
from pricing.deadline import Deadline
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.kernels.bitsets import pack, to_flags, unpack, word_count
from pricing.kernels.compilation import address_of
from pricing.lengths.cache import move_entries
from pricing.lengths.oracle_kernels import (
    FLOOR,
    LENGTH,
    ROUTE,
    CompiledOracle,
    cached_length,
    measure_batches,
    needs_only_spots,
    trace_spots,
    work_of,
)
from pricing.lengths.walker_kernels import walked_length
from pricing.routing.demand import build_demand
from pricing.routing.exact.positions import (
    NODES,
    PATIENCE,
    PROVEN,
    Router,
    build_router,
    commit_best_tour,
)
from pricing.routing.exact.priced_search import USED, search_priced
from pricing.routing.exact.recent_tours import build_recent_tours
from pricing.routing.exact.sequence_search import MOST_SOURCES, STOPS, source_count
from pricing.routing.exact.tour_searches import build_tour_searches
from pricing.routing.grid import Grid
from pricing.routing.policies import HMEA, OPTIMAL, Policy
from pricing.routing.space.layers import ACTION, CROSSING, layers_of
from pricing.routing.space.state_space import arcs_per_pass, build_state_space
from pricing.routing.space.walk import walk
from pricing.routing.support import has_state_space, is_monotone, require_policy, why_inexact
from pricing.routing.tour import Tour
from pricing.routing.walkers.catalogue import build_walker, kernel_of
from pricing.routing.walkers.insertion import start_from_sequence
from pricing.routing.walkers.walker import NO_WALKER, walked_tour

_Answer = TypeVar("_Answer")

_FIRST_CACHE_ROWS = 1 << 14
_MOST_CACHE_BYTES = 400 << 20
_MOST_CACHED_ORDERS = 1000  # beyond that, keys are long and batches seldom come twice
_MANY_ARCS, _HARDEST = 50_000, 300
_LEAST_WORK, _WALK_WORK, _LOOK_UP_WORK = 20, 500, 50
_FLOOR_WORK, _FIXED_FLOOR_WORK = 10_000_000, 100_000  # without choices, trees bound a tour well
_ORDERS_AT_ONCE = 256


class Oracle:
    """Tour lengths and weights of batches. Orders are named by their index in the instance.

    After the deadline, lengths are those of real tours but may not be the shortest. The same holds
    for a `quick` oracle, whose tours are made by insertion.
    """

    def __init__(
        self,
        instance: Instance,
        deadline: Deadline | None = None,
        policy: Policy = OPTIMAL,
        threads: int = 1,
        quick: bool = False,
    ) -> None:
        require_policy(instance.layout, policy)
        self.instance, self.policy = instance, policy
        self.deadline = deadline or Deadline()
        self.order_count = len(instance.orders)
        self.carts = build_carts(instance)
        self.weights, self.capacity = self.carts.loads[:, 0].copy(), int(self.carts.limits[0])
        """Under the tightest of the cart's limits."""
        points = (
            (location.x, location.y)
            for sku in demand_by_sku(instance)
            for location in instance.locations_of[sku]
        )
        self.grid = Grid(instance.layout, points)
        self.unit = float(self.grid.unit)
        """The length that its kernels count in."""
        self._router = build_router(
            build_state_space(self.grid, policy, with_arcs=not quick),
            build_demand(instance, self.grid),
            self.deadline.flag,
        )
        self.has_choices = len(self._router.wanted) > 0
        """Whether some article lies at several spots."""
        self.has_state_space = has_state_space(instance.layout, policy) and not quick
        self.is_exact = not (quick or why_inexact(instance, policy))
        """Whether the lengths are the least that the policy allows."""
        self.is_monotone = self.is_exact and is_monotone(instance.layout, policy)
        """Whether a length never falls when an order is added."""
        self.has_scarce_stock = bool(scarce_skus(instance))
        self.arcs = arcs_per_pass(self._router.space)
        """How many arcs the dynamic program tries for one tour."""
        self.node_work = _LEAST_WORK + (self.arcs // 3 if self.has_state_space else _WALK_WORK)
        """For one pass, in the unit of `work`."""
        is_looked_up = self.has_state_space and not needs_only_spots(self._router)
        self._call_work = _LOOK_UP_WORK if is_looked_up else self.node_work // 2
        self.evaluations = 0
        """Of tours, by the searches over orders."""
        self.has_slow_tours = policy is OPTIMAL and self.grid.blocks > 1 and self.arcs > _MANY_ARCS
        self.is_subadditive = policy is OPTIMAL and not (
            self.has_scarce_stock or instance.layout.end_depots
        )
        """Whether one tour for two batches is never longer than their two tours."""
        others = [
            build_router(self._router.space, self._router.demand, self.deadline.flag)
            for _ in range(1, threads)
        ]
        self.threads, self._workers = threads, ThreadPoolExecutor(max(1, threads - 1))
        rows = _FIRST_CACHE_ROWS if self.order_count <= _MOST_CACHED_ORDERS else 0
        cache = ints(rows, word_count(self.order_count) + 1)
        self._compiled = [self._compile(router, cache) for router in (self._router, *others)]

    @property
    def quick(self) -> "Oracle":
        """Where tours are slow, one that makes them by insertion. Otherwise this one."""
        # Keeping `self` would make a cycle, and the cache would outlast the solve.
        return self._by_insertion if self.has_slow_tours else self

    @cached_property
    def _by_insertion(self) -> "Oracle":
        return Oracle(self.instance, self.deadline, threads=self.threads, quick=True)

    @property
    def work(self) -> int:
        """So far, on the first thread. A unit takes a few nanoseconds, and the count repeats."""
        return work_of(self._compiled[0], self.evaluations // self.threads)

    def insist_on_exact_tours(self, sample: Collection[int], work: int) -> bool:
        """Where the dynamic program is too large, turn exact by the search over sequences.

        Its time grows steeply with the stops, so it must prove a `sample` batch with that work.
        """
        can_list = source_count(self.grid, self._router) <= MOST_SOURCES
        if self.policy is OPTIMAL and can_list and not (self.is_exact or self.has_scarce_stock):
            trial, before = replace(self.compiled(), budget=2 * work, cache=ints(0, 1)), self.work
            measure_batches(trial, self._pack([sample]), ints(1), FLOOR)
            if self.work - before < work and not self.deadline.expired:
                self.is_exact = self.is_monotone = self.has_slow_tours = True
                self._compiled = [replace(one, length=one.floor) for one in self._compiled]
        return self.is_exact

    def impatient(self, nodes: int) -> "Oracle":
        """One that gives up on better positions after so many nodes. None of its bounds hold."""
        if not (self.has_choices and self.has_state_space) or self.has_slow_tours:
            return self.quick
        other = Oracle(self.instance, self.deadline, self.policy, self.threads)
        other.is_exact = False
        for compiled in other._compiled:
            compiled.router.counts[PATIENCE] = nodes
        return other

    def cost(self, batch: Collection[int]) -> float:
        """The length of the shortest tour for these orders."""
        return self.grid.to_length(self.units([batch])[0])

    def costs(self, batches: Sequence[Collection[int]]) -> Floats:
        """`cost` for many batches in one call, which is far quicker."""
        return self.units(batches).astype(np.float64) * self.unit

    def fits(self, batch: Collection[int]) -> bool:
        """Whether one cart holds these orders."""
        return bool((self.carts.loads[list(batch)].sum(axis=0) <= self.carts.limits).all())

    def fitting(self, batches: Ints) -> Flags:
        """`fits` for bit sets."""
        loads = to_flags(batches, self.order_count) @ self.carts.loads
        return np.asarray((loads <= self.carts.limits).all(axis=1))

    def units(self, batches: Sequence[Collection[int]]) -> Ints:
        """Tour lengths as whole numbers of the grid's unit."""
        if self.has_slow_tours and len(batches) > 1:  # one by one, to heed the deadline
            return np.concatenate([self.units([batch]) for batch in batches])
        if self._is_late:
            return self.quick.units(batches)
        lengths = ints(len(batches))
        measure_batches(self.compiled(), self._pack(batches), lengths, LENGTH)
        return lengths

    def single_floors(self) -> Floats:
        """For each order, a length that no batch with it undercuts. Zero after the deadline."""
        floors = np.zeros(self.order_count)
        for first in range(0, self.order_count, _ORDERS_AT_ONCE):
            if not self.deadline.expired:
                orders = np.arange(self.order_count)[first : first + _ORDERS_AT_ONCE]
                floors[orders] = self._floors(
                    pack(orders[:, np.newaxis].tolist(), self.order_count)
                )
        return floors * float(self.grid.unit)

    def _floors(self, batches: Ints) -> Ints:
        measure_batches(self.compiled(), batches, floors := ints(len(batches)), FLOOR)
        return floors

    def tour(self, batch: Collection[int]) -> Tour:
        """The shortest tour for these orders."""
        return self.quick.tour(batch) if self._is_late else self._route(batch)

    def search(self, batch: Collection[int], nodes: int) -> tuple[Tour, float, int]:
        """The best tour within about so many nodes, a lower bound, and the nodes used."""
        if self._is_late:
            return self.quick.search(batch, nodes)
        counts = self._router.counts
        before, patience = int(counts[NODES]), counts[PATIENCE]
        counts[PATIENCE] = nodes
        try:
            floor = None if self.is_exact else self._floors(self._pack([batch]))[0]
            tour = self._route(batch)
        finally:
            counts[PATIENCE] = patience
        if (bound := floor) is None:
            bound = min(tour.units, counts[PROVEN]) if self.has_choices else tour.units
        return tour, self.grid.to_length(bound), int(counts[NODES]) - before

    def priced_search(
        self, batch: Collection[int], start: Tour, work: int
    ) -> tuple[Tour, float, int]:
        """As `search`, by the search on prizes alone and from a tour for the batch."""
        if not self.has_choices:
            return self.search(batch, 1)
        router, tree, packed = self._router, self._compiled[0].searches.tree, self._pack([batch])
        router.spots[:] = np.bitwise_or.reduce(router.demand.fixed[list(batch)])
        if search_priced(tree, router, packed[0], 0, start.units, work) < start.units:
            commit_best_tour(router, packed[0])
            start = self._walk()
        bound = min(start.units, router.counts[PROVEN])
        return start, self.grid.to_length(bound), int(tree.counts[USED])

    def hardness(self, batch: Collection[int]) -> int:
        """The nodes that it takes to prove this batch's tour, up to a few hundred."""
        return _HARDEST if self.has_slow_tours else self.search(batch, _HARDEST)[2]

    def tour_through(self, points: Iterable[Point]) -> Tour:
        """The shortest tour that stops at these points, each a location of an ordered SKU."""
        if self._is_late:
            return self.quick.tour_through(points)
        spots = [self.grid.spot_at[point] for point in points]
        self._router.spots[:] = pack([spots], self.grid.size)[0]
        return self._walk()

    def tour_in_sequence(self, points: Sequence[Point]) -> Tour:
        """For one that makes tours by insertion: no longer than from each point to the next."""
        assert self.policy is OPTIMAL
        assert not self.has_state_space
        start_from_sequence(self._compiled[0].walker, [self.grid.spot_at[at] for at in points])
        return self.tour_through(points)

    @property
    def _is_late(self) -> bool:
        return self.has_slow_tours and self.deadline.expired

    @cached_property
    def _crossings(self) -> Ints:
        return np.array(layers_of(self.grid, self.policy)[0][0].vocabulary.crossings, np.int64)

    def _route(self, batch: Collection[int]) -> Tour:
        router, packed = self._router, self._pack([batch])
        by_sequences = self.has_slow_tours and not self.has_state_space
        if self.has_choices or by_sequences:
            measure_batches(self.compiled(), packed, ints(1), ROUTE)
            if by_sequences:
                sequences = self._compiled[0].searches.sequences
                spots = dict.fromkeys(sequences.best[: sequences.counts[STOPS]].tolist())
                start_from_sequence(self._compiled[0].walker, list(spots))
        else:
            router.spots[:] = np.bitwise_or.reduce(router.demand.fixed[list(batch)])
        return self._walk()

    def _walk(self) -> Tour:
        router, walker = self._router, self._compiled[0].walker
        spots = unpack(router.spots[np.newaxis])[0]
        if self.has_state_space:
            units = trace_spots(router, self.policy.both_sides)
        else:
            units = kernel_of(self.policy)(router, walker)
            if self.policy.rule != HMEA:
                return walked_tour(self.grid, walker, spots)
        arcs = router.space.arcs[router.path]
        crossings = self._crossings[arcs[:, CROSSING]]
        actions, sweeps = arcs[:, ACTION].tolist(), not self.policy.both_sides
        return walk(self.grid, actions, crossings, router.profile, spots, units, sweeps)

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

    def _make_room(self) -> None:
        """Enlarge the cache. Other threads change over at their next kernel call."""
        old, stored = self._compiled[0].cache, sum(int(one.stored[0]) for one in self._compiled)
        rows = len(old)
        while 2 * stored > rows and 4 * rows * old.strides[0] <= _MOST_CACHE_BYTES:
            rows *= 4
        if rows > len(old):
            move_entries(old, cache := ints(rows, old.shape[1]))
        elif self.threads > 1 and stored > rows:  # full, and threads overwrite nothing
            cache = ints(*old.shape)
            for compiled in self._compiled:
                compiled.stored[0] = 0
        else:
            return
        self._compiled = [replace(compiled, cache=cache) for compiled in self._compiled]

    def _compile(self, router: Router, cache: Ints) -> CompiledOracle:
        recent = build_recent_tours(router, self.has_scarce_stock)
        walker, length = NO_WALKER, cached_length
        if not self.has_state_space:
            walker, length = build_walker(self.grid, self.policy, router), walked_length
        # The router's state space, if it has one, is then that of the optimal tour.
        is_free = self.policy is OPTIMAL or not self.has_state_space
        searches = build_tour_searches(self.grid, router, _LEAST_WORK + self.arcs // 3, is_free)
        compiled = CompiledOracle(
            router, recent, cache, ints(1), self.threads == 1, walker, searches, self._call_work
        )
        arguments = compiled, ints(1), 0, 0, LENGTH
        return replace(
            compiled,
            budget=_FLOOR_WORK if self.has_choices else _FIXED_FLOOR_WORK,
            length=address_of(length, *arguments),
            floor=address_of(length if self.is_monotone else cached_length, *arguments),
        )

    def _pack(self, batches: Sequence[Collection[int]]) -> Ints:
        # Kernels do not check their indices.
        for batch in batches:
            if len(batch) == 0 or min(batch) < 0 or max(batch) >= self.order_count:
                raise ValueError(
                    f"a batch is one or more order indices from 0 to {self.order_count - 1}, "
                    f"not {batch!r}"
                )
        return pack(batches, self.order_count)
