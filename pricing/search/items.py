"""The pricing problem as the search reads it: orders that must travel together are one item."""

from dataclasses import replace
from itertools import compress

import numpy as np

from pricing.cut import Cut, Steps, build_steps, completes
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import singletons
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.oracle import Oracle
from pricing.problem import PricingProblem


class Items(Record):
    """Arrays by order. An item is named by its first order. Profits count in the oracle's unit."""

    names: Ints  # the items that can be in a batch at all
    orders: Ints  # bit set
    apart: Ints  # bit set of orders
    spots: Ints  # bit set of fixed spots
    weight: Ints  # under the tightest limit, which the knapsack tables count
    load: Ints  # [item, further limit]
    room: Ints  # of an empty cart, by further limit
    profit: Floats
    steps: Steps
    step_profit: Floats
    # The steps of the cuts on the cart's load, from the highest down.
    full_within: Ints  # a batch reaches it with at most this spare capacity
    full_profit: Floats
    full_total: Floats  # with all lower steps
    filled_within: int  # with more spare capacity, a step that pays is still ahead
    batch_profit: float
    capacity: int
    free_tours: bool


def build_items(problem: PricingProblem) -> Items:
    oracle, decisions = problem.oracle, problem.decisions
    count, unit = oracle.order_count, oracle.unit
    group_of = decisions.groups(count)
    orders, spots = singletons(count), oracle.demand.fixed.copy()
    loads, profit = oracle.carts.loads.copy(), problem.duals / unit
    apart = ints(*orders.shape)
    if oracle.carts.has_groups:
        np.bitwise_or.at(alike := ints(*orders.shape), oracle.carts.group, orders)
        apart = np.bitwise_or.reduce(orders) & ~alike[oracle.carts.group]
    for first, second in decisions.apart:
        apart[first] |= orders[second]
        apart[second] |= orders[first]
    is_item = group_of == np.arange(count)
    for order in np.flatnonzero(~is_item):
        for bit_sets in orders, spots, apart:
            bit_sets[group_of[order]] |= bit_sets[order]
        loads[group_of[order]] += loads[order]
        profit[group_of[order]] += profit[order]
    fits = (loads <= oracle.carts.limits).all(axis=1)
    possible = is_item & fits & ~(orders & apart).any(axis=1)
    on_load = np.array([_is_on_load(cut, oracle) for cut in problem.cuts], np.bool_)
    steps, cut_profit = problem.steps, problem.cut_duals / unit
    if decisions.together or on_load.any():
        steps = build_steps(list(compress(problem.cuts, ~on_load)), count, group_of)
    full = sorted(
        (oracle.capacity - threshold, dual)
        for cut, dual in compress(zip(problem.cuts, cut_profit.tolist(), strict=True), on_load)
        for threshold in cut.thresholds
    )
    full_profit = np.array([dual for _, dual in full], np.float64)
    return Items(
        names=np.flatnonzero(possible).astype(np.int64),
        orders=orders,
        apart=apart,
        spots=spots,
        weight=loads[:, 0].copy(),
        load=loads[:, 1:].copy(),
        room=oracle.carts.limits[1:],
        profit=profit,
        steps=steps,
        step_profit=cut_profit[~on_load][steps.cut],
        full_within=np.array([within for within, _ in full], np.int64),
        full_profit=full_profit,
        full_total=full_profit[::-1].cumsum()[::-1].copy(),
        filled_within=next((within for within, dual in full if dual > 0), oracle.capacity),
        batch_profit=problem.batch_dual / unit,
        capacity=oracle.capacity,
        free_tours=problem.farkas,
    )


def _is_on_load(cut: Cut, oracle: Oracle) -> bool:
    """Such a cut is part of the knapsack, where it is bounded far better than the others."""
    return len(cut.orders) == oracle.order_count and cut.weights == tuple(
        oracle.weights[list(cut.orders)].tolist()
    )


def with_own_loads(items: Items) -> Items:
    """The same items for one more search, which will change the cuts' loads as it goes."""
    if len(items.steps.load) == 0:
        return items
    return replace(items, steps=replace(items.steps, load=ints(len(items.steps.load))))


@inlined
def shift_loads(items: Items, item: int, sign: int) -> None:
    """Add an item to the cuts' loads, or with a sign of -1 take it off."""
    steps = items.steps
    for share in range(steps.first[item], steps.first[item + 1]):
        steps.load[steps.shares[share, 0]] += sign * steps.shares[share, 1]


@inlined
def gain_of(items: Items, item: int) -> float:
    """What adding the item earns now."""
    steps, gain = items.steps, float(items.profit[item])
    for share in range(steps.first[item], steps.first[item + 1]):
        gain += items.step_profit[steps.shares[share, 0]] * completes(steps, share)
    return gain


@inlined
def worth(items: Items, item: int, rivals: Ints) -> tuple[float, float, float]:
    """What the item earns now, what it earns at most, and a charge that may be added to that.

    A cut that pays is hoped for by every item that adds to it. A cut that charges does so only
    once, so the `rivals` that would complete its step share the charge.
    """
    steps = items.steps
    gain = most = float(items.profit[item])
    charge = 0.0
    for share in range(steps.first[item], steps.first[item + 1]):
        step = steps.shares[share, 0]
        due = items.step_profit[step] * completes(steps, share)
        gain += due
        charge += min(due, 0.0) / max(1, rivals[step])
        most += max(items.step_profit[step], 0.0) * (steps.load[step] < steps.threshold[step])
    return gain, most, charge


@inlined
def load_profit(items: Items, spare: int) -> float:
    """What the cuts on the cart's load pay for a batch that leaves this capacity spare."""
    for step in range(len(items.full_within)):
        if spare <= items.full_within[step]:
            return float(items.full_total[step])
    return 0.0
