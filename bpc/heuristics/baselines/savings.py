"""Savings (Clarke & Wright 1964), recomputed after each merger (Elsayed & Unal 1989).

The two batches whose joint tour saves most are merged, until no two fit one cart. Each batch keeps
a ceiling on what it can save, and is compared with the others only once that is the highest.
"""

import numpy as np

from bpc.heuristics.baselines.parts import construct_in_parts, most_saved
from bpc.heuristics.batching import END, Batching, build_batching, move_order
from bpc.heuristics.trial import add_cart, begin
from bpc.running.standing import Standing
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length
from pricing.oracle import Oracle

_UNKNOWN = -1  # as a partner
_NO_SAVING = -1
_STEPS = 8  # between looks at the clock


class _Mergers(Record):
    """By batch. They begin as single orders, the longest tour first."""

    plan: Batching
    is_monotone: bool
    most: Ints  # that it saves with any batch there may ever be
    ceiling: Ints  # on what it saves with those that were there when it was last compared
    partner: Ints  # with which it saves that much
    joint: Ints  # [batch, batch]: one more than the length of their joint tour, or zero
    alive: Ints  # ascending, up to END
    trial: Ints


def solve_savings(seed: int, oracle: Oracle, standing: Standing) -> None:
    construct_in_parts(merge_by_savings, seed, oracle, standing)


def merge_by_savings(oracle: Oracle, orders: Ints, alone: Ints, end: Deadline) -> list[list[int]]:
    count, most = len(orders), most_saved(oracle, alone)
    plan = build_batching(oracle.carts, orders[:, np.newaxis].tolist(), count)
    plan.length[:] = alone
    mergers = _Mergers(
        plan,
        oracle.is_monotone,
        most=most,
        ceiling=most.copy(),
        partner=ints(count) + _UNKNOWN,
        joint=ints(count, count),
        alive=np.append(np.arange(count), END),
        trial=ints(word_count(oracle.order_count)),
    )
    while _merge_some(oracle.compiled(), mergers) and not end.expired:
        pass
    return plan.batches()


@kernel
def _merge_some(oracle: CompiledOracle, mergers: _Mergers) -> bool:
    """Whether there is more to do."""
    for _ in range(_STEPS):
        batch = mergers.alive[0]
        for other in mergers.alive:
            if other == END:
                break
            if mergers.ceiling[other] > mergers.ceiling[batch]:
                batch = other
        if batch == END or mergers.ceiling[batch] == _NO_SAVING or oracle.query.stop[0]:
            return False
        if mergers.partner[batch] == _UNKNOWN:
            _find_partner(oracle, mergers, batch)
        else:
            _merge(mergers, batch, mergers.partner[batch])
    return True


@routine
def _find_partner(oracle: CompiledOracle, mergers: _Mergers, batch: int) -> None:
    best, partner = _NO_SAVING, _UNKNOWN
    for other in mergers.alive:
        if other == END or best >= mergers.ceiling[batch] or oracle.query.stop[0]:
            break
        if other == batch or mergers.most[other] <= best or not _fit(mergers, batch, other):
            continue
        if mergers.joint[batch, other] == 0:
            begin(oracle, mergers.trial)
            add_cart(oracle, mergers.trial, mergers.plan, batch, END)
            add_cart(oracle, mergers.trial, mergers.plan, other, END)
            joint = 1 + loaded_length(oracle, mergers.trial, 0, INFINITE)
            mergers.joint[batch, other] = mergers.joint[other, batch] = joint
        saving = (
            mergers.plan.length[batch]
            + mergers.plan.length[other]
            + 1
            - mergers.joint[batch, other]
        )
        if saving > best:
            best, partner = saving, other
    mergers.ceiling[batch], mergers.partner[batch] = best, partner


@inlined
def _fit(mergers: _Mergers, batch: int, other: int) -> bool:
    load, limits, group = mergers.plan.load, mergers.plan.carts.limits, mergers.plan.carts.group
    fits = group[mergers.plan.first[batch]] == group[mergers.plan.first[other]]
    for limit in range(len(limits)):
        fits &= load[batch, limit] + load[other, limit] <= limits[limit]
    return bool(fits)


@routine
def _merge(mergers: _Mergers, one: int, another: int) -> None:
    kept, gone = min(one, another), max(one, another)
    while mergers.plan.first[gone] != END:
        move_order(mergers.plan, mergers.plan.first[gone], kept)
    mergers.plan.length[kept] = mergers.joint[kept, gone] - 1
    if mergers.is_monotone:
        mergers.most[kept] = mergers.plan.length[kept]
    mergers.ceiling[kept], mergers.partner[kept] = mergers.most[kept], _UNKNOWN
    count = 0
    for batch in mergers.alive:
        if batch == END:
            break
        mergers.joint[kept, batch] = mergers.joint[batch, kept] = 0
        if mergers.partner[batch] == kept or mergers.partner[batch] == gone:
            mergers.partner[batch] = _UNKNOWN
        if batch != gone:
            mergers.alive[count] = batch
            count += 1
    mergers.alive[count] = END
