"""Simulated annealing on the oracle: orders move and swap between batches.

Carts may be overloaded on the way, at a price that adapts. Without that, nearly full carts
would leave almost no move.
"""

import math
from collections.abc import Collection, Sequence

import numpy as np

from pricing.arrays import INFINITE, Ints, ints
from pricing.bitsets import pack, toggle, unpack
from pricing.compilation import inlined, kernel
from pricing.oracle import Oracle
from pricing.oracle_kernels import CompiledOracle, load_fixed_spots, loaded_length
from pricing.records import Record

_STAGES = 50  # of cooling, in a long run
_HOT, _COLD = 0.02, 0.002  # temperatures, as shares of a mean tour
_PRICE_REVIEW = 100  # moves between changes to the price of overload


class _Plan(Record):
    batches: Ints  # bit sets; some are empty
    batch_of: Ints
    load: Ints
    length: Ints
    best: Ints  # the batches of the shortest plan without overload
    best_length: Ints  # one number
    moved: Ints  # the orders of the move on trial
    random: Ints  # the generator's state


def anneal(
    oracle: Oracle, start: Sequence[Collection[int]], moves: int, seed: int
) -> list[tuple[int, ...]]:
    """The best plan met in `moves` trials from `start` on each thread, or until the deadline."""
    lengths, states = (
        oracle.units(start),
        np.random.SeedSequence(seed).generate_state(oracle.threads, np.uint64),
    )
    mean_tour = max(1.0, float(lengths.mean()))
    stages = min(_STAGES, 2 + moves // 500)

    def cool(thread: int) -> _Plan:
        plan = _build_plan(oracle, start, lengths, states[thread : thread + 1].astype(np.int64))
        price = mean_tour / oracle.capacity
        for stage in range(stages):
            heat = mean_tour * _HOT * (_COLD / _HOT) ** (stage / (stages - 1))
            compiled, trials = oracle.compiled(thread), moves // stages
            price = _try_moves(compiled, oracle.weights, oracle.capacity, plan, trials, heat, price)
        return plan

    best = min(oracle.on_each_thread(cool), key=lambda plan: plan.best_length[0]).best
    return [batch for batch in unpack(best) if batch]


def _build_plan(
    oracle: Oracle, start: Sequence[Collection[int]], lengths: Ints, random: Ints
) -> _Plan:
    count, spare_batches = oracle.order_count, 1 + len(start) // 10
    batches = pack([*start, *[()] * spare_batches], count)
    batch_of, load, length = ints(count), ints(len(batches)), ints(len(batches))
    for index, batch in enumerate(start):
        batch_of[list(batch)] = index
        load[index] = oracle.weights[list(batch)].sum()
    length[: len(start)] = lengths
    return _Plan(
        batches, batch_of, load, length, batches.copy(), length.sum(keepdims=True), ints(4), random
    )


@kernel
def _try_moves(
    oracle: CompiledOracle,
    weights: Ints,
    capacity: int,
    plan: _Plan,
    moves: int,
    temperature: float,
    price: float,
) -> float:
    """Returns the price of a unit of overload, as it has adapted."""
    total, overload = 0, 0
    for batch in range(len(plan.load)):
        total += plan.length[batch]
        overload += max(0, plan.load[batch] - capacity)
    for move in range(moves):
        if oracle.router.stop[0]:
            break
        if move % _PRICE_REVIEW == 0:
            price = max(price * (1.02 if overload else 0.94), 1e-3 * temperature / capacity)
            price = min(price, 1e3 * temperature)
        source, target, count = _draw_move(plan)
        if source == target:
            continue
        shifted = 0
        for index in range(count):
            order = plan.moved[index]
            shifted += weights[order] if plan.batch_of[order] == source else -weights[order]
        extra = max(0, plan.load[source] - shifted - capacity) - max(
            0, plan.load[source] - capacity
        )
        extra += max(0, plan.load[target] + shifted - capacity) - max(
            0, plan.load[target] - capacity
        )
        # Drawing the largest increase that is acceptable first gives the oracle a cutoff.
        allowed = -temperature * math.log((1 + _draw(plan, 1 << 30)) / (1 << 30)) - price * extra
        before = plan.length[source] + plan.length[target]
        if allowed < -0.15 * before:
            continue  # no move saves that much often enough to be worth the look
        _toggle_moved(plan, source, target, count)
        budget = int(before + min(allowed, INFINITE / 4)) + 1
        left, target_length, source_length = budget, 0, 0
        for side in range(2):
            length = _length(oracle, plan.batches[source if side else target], left)
            target_length, source_length = source_length, length
            left -= length
            if left <= 0:
                break
        if left <= 0 or oracle.router.stop[0]:
            _toggle_moved(plan, source, target, count)
            continue
        for index in range(count):
            order = plan.moved[index]
            plan.batch_of[order] = source + target - plan.batch_of[order]
        plan.load[source] -= shifted
        plan.load[target] += shifted
        plan.length[source], plan.length[target] = source_length, target_length
        total += source_length + target_length - before
        overload += extra
        if overload == 0 and total < plan.best_length[0]:
            plan.best_length[0] = total
            for batch in range(len(plan.load)):
                for word in range(plan.batches.shape[1]):
                    plan.best[batch, word] = plan.batches[batch, word]
    return price


@inlined
def _draw_move(plan: _Plan) -> tuple[int, int, int]:
    """Two batches, and how many orders in `plan.moved` change from one to the other."""
    orders = len(plan.batch_of)
    plan.moved[0], plan.moved[1] = _draw(plan, orders), _draw(plan, orders)
    source, target = plan.batch_of[plan.moved[0]], plan.batch_of[plan.moved[1]]
    kind = _draw(plan, 8)
    if kind == 0:
        return source, _draw(plan, len(plan.load)), 1
    if kind < 5:
        return source, target, 2
    third = _draw(plan, orders)
    while plan.batch_of[third] != source:
        third = third + 1 if third + 1 < orders else 0
    plan.moved[2] = third
    return source, target, 2 if third == plan.moved[0] else 3


@inlined
def _toggle_moved(plan: _Plan, source: int, target: int, count: int) -> None:
    for index in range(count):
        toggle(plan.batches[source], plan.moved[index])
        toggle(plan.batches[target], plan.moved[index])


@inlined
def _length(oracle: CompiledOracle, batch: Ints, cutoff: int) -> int:
    occupied = 0
    for word in range(len(batch)):
        occupied |= batch[word]
    if not occupied:
        return 0
    load_fixed_spots(oracle.router, batch)
    return loaded_length(oracle, batch, 0, cutoff)


@inlined
def _draw(plan: _Plan, below: int) -> int:
    """A random number from a linear congruential generator, the same on every platform."""
    state = np.uint64(plan.random[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    plan.random[0] = np.int64(state)
    return int(np.int64(state >> np.uint64(32)) * below >> 32)
