"""The loads of all cuts as bit fields in a few words, for pricing a long list of batches.

Each step of a cut has a field that starts below its top bit by the threshold. Adding an order is
then one addition per word, and the top bits show the steps that a batch reaches. Tables by byte
turn those into the sum of their duals. A cut with many steps is a ramp, and has no fields.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from pricing.cut import Cut, Steps, build_steps
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record

_MOST_FIELDS = 3  # of one cut
_AT_ONCE = 4  # words added up in one pass over a batch's orders


class Counters(Record):
    added: Ints  # [order, word]
    empty: Ints  # by word: its value for an empty batch
    tops: Ints  # by word: the top bits of its fields
    cut_at: Ints  # [word, bit]: the cut whose field has its top there
    sums: Floats  # scratch: [word, byte, its top bits]
    ramps: Ints  # their cuts
    weights: Ints  # [ramp, order]
    thresholds: Ints  # [ramp]: descending, then zeros
    heights: Ints  # by ramp: its number of steps


def build_counters(cuts: Sequence[Cut], steps: Steps) -> Counters:
    count = len(steps.first) - 1
    is_ramp = np.array([len(cut.thresholds) > _MOST_FIELDS for cut in cuts], np.bool_)
    ramps, others = np.flatnonzero(is_ramp), np.flatnonzero(~is_ramp)
    if len(ramps):
        steps = build_steps(list(compress(cuts, ~is_ramp)), count)
    orders = np.repeat(np.arange(count), np.diff(steps.first))
    step_of, weights = steps.shares.T
    totals = np.bincount(step_of, weights, len(steps.cut)).astype(np.int64)
    widths = [
        1 + max(threshold - 1, total - threshold).bit_length()
        for threshold, total in zip(steps.threshold.tolist(), totals.tolist(), strict=True)
    ]
    starts, end = [], 0
    for width in widths:
        if end % 64 + width > 63:  # the sign bit stays free
            end += 64 - end % 64
        starts.append(end)
        end += width
    words = -(-end // (64 * _AT_ONCE)) * _AT_ONCE
    word, shift = np.divmod(np.array(starts, np.int64), 64)
    top = shift + np.array(widths, np.int64) - 1
    heights = np.array([len(cut.thresholds) for cut in compress(cuts, is_ramp)], np.int64)
    counters = Counters(
        *(ints(count, words), ints(words), ints(words), ints(words, 64), np.empty((words, 8, 256))),
        *(ramps, ints(len(ramps), count), ints(len(ramps), heights.max(initial=0)), heights),
    )
    for ramp, cut in enumerate(compress(cuts, is_ramp)):
        np.add.at(counters.weights[ramp], list(cut.orders), cut.weights)
        counters.thresholds[ramp, : heights[ramp]] = sorted(cut.thresholds, reverse=True)
    np.add.at(counters.added, (orders, word[step_of]), weights << shift[step_of])
    np.add.at(counters.empty, word, (1 << top) - (steps.threshold << shift))
    np.add.at(counters.tops, word, 1 << top)
    counters.cut_at[word, top] = others[steps.cut]
    return counters


@kernel
def subtract_profits(
    batches: Ints, duals: Floats, counters: Counters, cut_duals: Floats, reduced: Floats
) -> None:
    """Take the duals of its orders and cuts off each batch's entry in `reduced`."""
    _tabulate(counters, cut_duals)
    for index in range(len(batches)):
        profit = 0.0
        for first in range(0, max(1, len(counters.tops)), _AT_ONCE):
            profit += _profit(batches[index], duals, counters, first)
        for ramp in range(len(counters.ramps)):
            profit += cut_duals[counters.ramps[ramp]] * _height(batches[index], counters, ramp)
        reduced[index] -= profit


@inlined
def _height(batch: Ints, counters: Counters, ramp: int) -> int:
    load, missed = 0, 0
    for word in range(len(batch)):
        bits = batch[word]
        while bits:
            load += counters.weights[ramp, 64 * word + lowest_bit(bits)]
            bits &= bits - 1
    while missed < counters.heights[ramp] and load < counters.thresholds[ramp, missed]:
        missed += 1
    return int(counters.heights[ramp] - missed)


@inlined
def _tabulate(counters: Counters, cut_duals: Floats) -> None:
    for word in range(len(counters.tops)):
        for byte in range(8):
            tops, sums = (counters.tops[word] >> 8 * byte) & 255, counters.sums[word, byte]
            sums[0], reached = 0.0, tops & -tops
            while reached:  # through all subsets of the tops, ascending
                cut = counters.cut_at[word, 8 * byte + lowest_bit(reached)]
                sums[reached] = sums[reached & (reached - 1)] + cut_duals[cut]
                reached = (reached - tops) & tops


@inlined
def _profit(batch: Ints, duals: Floats, counters: Counters, first: int) -> float:
    """From the cuts in four words, and with the first four from the orders too."""
    of_orders, one, two, three, four = 0.0, 0, 0, 0, 0
    has_cuts = len(counters.tops) > 0
    for word in range(len(batch)):
        bits = batch[word]
        while bits:
            order = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            of_orders += duals[order]
            if has_cuts:
                added = counters.added[order]
                one, two = one + added[first], two + added[first + 1]
                three, four = three + added[first + 2], four + added[first + 3]
    if not has_cuts:
        return of_orders
    profit = _of_cuts(counters, first, one) + _of_cuts(counters, first + 1, two)
    profit += _of_cuts(counters, first + 2, three) + _of_cuts(counters, first + 3, four)
    return profit + of_orders if first == 0 else profit


@inlined
def _of_cuts(counters: Counters, word: int, added: int) -> float:
    profit = 0.0
    if counters.tops[word]:
        reached = (counters.empty[word] + added) & counters.tops[word]
        for byte in range(8):
            profit += counters.sums[word, byte, (reached >> 8 * byte) & 255]
    return profit
