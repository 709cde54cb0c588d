"""Simulated annealing on the oracle.

In a small wave each thread makes a run of its own. Carts may be overloaded on the way, at a price
that adapts; without that, nearly full carts would leave almost no move.

A large wave has partners enough that fit, but few that help. So they are chosen by footprint, no
cart is overloaded, and the threads share out the batches of one plan.
"""

import math
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from bpc.heuristics.clustering import batches_of
from bpc.heuristics.footprints import WORDS, footprints_of
from bpc.heuristics.moves import END, Batching, Mover, try_moves, update_prints
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.oracle import Oracle

LARGE_WAVE = 300
"""From so many orders on."""

_STAGES = 50  # of cooling, in a long run
_STAGE_SECONDS = 0.05  # at most, in a run that goes by the clock
_HOT, _COLD = 0.02, 0.002  # temperatures, as shares of a mean tour
_MOST_SCANNED = 1000  # orders, for one partner

Batches = list[tuple[int, ...]]


def anneal(oracle: Oracle, start: Sequence[Collection[int]], moves: int, seed: int) -> Batches:
    """The best plan met in `moves` trials from `start` on each thread, or until the deadline."""
    annealer, stages = Annealer(oracle, start, seed), min(_STAGES, 2 + moves // 500)
    for stage in range(stages):
        annealer.cool(stage / (stages - 1), moves // stages)
    return annealer.best()


def anneal_for(
    oracle: Oracle,
    start: Sequence[Collection[int]],
    seconds: float,
    seed: int,
    watch: Callable[["Annealer"], None] = lambda _: None,
    gently: bool = False,
) -> Batches:
    """Likewise, but cooling by the clock. `watch` is called after each stage.

    `gently`, it begins where others end, and so keeps what is good about its start.
    """
    begun, annealer, moves = time.perf_counter(), Annealer(oracle, start, seed), 16
    while (passed := time.perf_counter() - begun) < seconds and not oracle.deadline.expired:
        annealer.cool(gently + passed / seconds, moves)
        is_short = time.perf_counter() - begun - passed < min(_STAGE_SECONDS, seconds / _STAGES) / 2
        moves = 2 * moves if is_short else 1 + moves * 3 // 4
        watch(annealer)
    return annealer.best()


class Annealer:
    def __init__(self, oracle: Oracle, start: Sequence[Collection[int]], seed: int) -> None:
        self._oracle, self._random = oracle, np.random.default_rng(seed)
        self._is_large = oracle.order_count >= LARGE_WAVE
        lengths, threads = oracle.units(start), range(oracle.threads)
        self._mean_tour = max(1.0, float(lengths.mean()))
        if self._is_large:
            self._plans = [_batching(oracle, start, lengths, footprints_of(oracle))] * len(threads)
        else:
            self._plans = [_batching(oracle, start, lengths, ints(0, WORDS)) for _ in threads]
        self._movers = [self._mover(plan) for plan in self._plans]
        update_prints(self._plans[0])
        self.shortest, self._best = int(lengths.sum()), self._plans[0].batch_of.copy()

    def cool(self, progress: float, moves: int) -> None:
        """So many trials on each thread, as hot as a `progress` from 0 to 1, or beyond, says."""
        oracle, movers = self._oracle, self._shares()
        heat = self._mean_tour * _HOT * (_COLD / _HOT) ** progress
        oracle.on_each_thread(
            lambda thread: try_moves(
                oracle.compiled(thread),
                self._plans[thread],
                movers[thread],
                moves if len(movers[thread].orders) else 0,
                heat,
            )
        )
        for plan, mover in zip(self._plans, movers, strict=True):
            length = int(plan.length.sum() if self._is_large else mover.best_length[0])
            if length < self.shortest:
                self.shortest = length
                self._best = (plan.batch_of if self._is_large else mover.best).copy()

    def best(self) -> Batches:
        return [tuple(batch) for batch in batches_of(self._best)]

    def _shares(self) -> list[Mover]:
        if not self._is_large or len(self._movers) == 1:
            return self._movers
        plan = self._plans[0]
        owner = self._random.permutation(len(plan.first)) % len(self._movers)
        return [
            replace(
                mover,
                orders=np.flatnonzero(owner[plan.batch_of] == thread).astype(np.int64),
                batches=np.flatnonzero(owner == thread).astype(np.int64),
            )
            for thread, mover in enumerate(self._movers)
        ]

    def _mover(self, plan: Batching) -> Mover:
        count, is_large = self._oracle.order_count, self._is_large
        return Mover(
            orders=np.arange(count, dtype=np.int64),
            batches=np.arange(len(plan.first), dtype=np.int64),
            scan=min(_MOST_SCANNED, count // 5) * is_large,
            price=np.array([math.inf if is_large else self._mean_tour]),
            best=ints(0) if is_large else plan.batch_of.copy(),
            best_length=np.array([-INFINITE if is_large else plan.length.sum()], np.int64),
            random=self._random.integers(INFINITE, size=1),
            moved=ints(3),
            trial=ints(word_count(count)),
        )


def _batching(
    oracle: Oracle, start: Sequence[Collection[int]], lengths: Ints, prints: Ints
) -> Batching:
    count, batches = oracle.order_count, len(start) + 1 + min(len(start) // 10, 20)
    first, following, batch_of = [END] * batches, [END] * count, [0] * count
    for index, batch in enumerate(start):
        for order in batch:
            following[order], first[index], batch_of[order] = first[index], order, index
    load = ints(batches, len(oracle.carts.limits))
    np.add.at(load, batch_of, oracle.carts.loads)
    return Batching(
        oracle.carts,
        first=np.array(first, np.int64),
        following=np.array(following, np.int64),
        batch_of=np.array(batch_of, np.int64),
        load=load,
        length=np.pad(lengths, (0, batches - len(start))),
        prints=prints,
        others=ints(*prints.shape),
        size=ints(len(prints)),
        room=ints(len(prints)),
    )
