"""The pricing problem as the search reads it: orders that must travel together are one item."""

from dataclasses import replace

import numpy as np

from pricing.arrays import Floats, Ints, ints
from pricing.bitsets import singletons
from pricing.compilation import inlined
from pricing.cut import Steps, build_steps
from pricing.problem import PricingProblem
from pricing.records import Record


class Items(Record):
    """Arrays by order. An item is named by its first order. Profits count in grid units."""

    names: Ints  # the items that can be in a batch at all
    orders: Ints  # bit set
    apart: Ints  # bit set of orders
    spots: Ints  # bit set of fixed spots
    weight: Ints
    profit: Floats
    steps: Steps
    step_profit: Floats
    batch_profit: float
    capacity: int
    free_tours: bool


def build_items(problem: PricingProblem) -> Items:
    oracle, decisions = problem.oracle, problem.decisions
    count, unit = oracle.order_count, float(oracle.grid.unit)
    group_of = decisions.groups(count)
    orders, spots = singletons(count), oracle.compiled().router.demand.fixed.copy()
    weight, profit = oracle.weights.copy(), problem.duals / unit
    apart = ints(*orders.shape)
    for first, second in decisions.apart:
        apart[first] |= orders[second]
        apart[second] |= orders[first]
    is_item = group_of == np.arange(count)
    for order in np.flatnonzero(~is_item):
        for bit_sets in orders, spots, apart:
            bit_sets[group_of[order]] |= bit_sets[order]
        weight[group_of[order]] += weight[order]
        profit[group_of[order]] += profit[order]
    possible = is_item & (weight <= oracle.capacity) & ~(orders & apart).any(axis=1)
    steps = build_steps(problem.cuts, count, group_of) if decisions.together else problem.steps
    return Items(
        names=np.flatnonzero(possible).astype(np.int64),
        orders=orders,
        apart=apart,
        spots=spots,
        weight=weight,
        profit=profit,
        steps=steps,
        step_profit=problem.cut_duals[steps.cut] / unit,
        batch_profit=problem.batch_dual / unit,
        capacity=oracle.capacity,
        free_tours=problem.farkas,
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
