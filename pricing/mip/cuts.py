"""The master's cuts inside the pricing MIP."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from pyscipopt import Model, quicksum

from pricing.cut import Cut
from pricing.scip import Linear, add_knapsack

_MOST_ORDERS_FOR_COVERS = 5


def add_coefficient(model: Model, cut: Cut, chosen: Mapping[int, Linear], pays: bool) -> Linear:
    """The batch's coefficient, as a binary for each threshold.

    Each is held only from the side that the objective pushes it to: from above if the cut `pays`.
    """
    pairs = zip(cut.orders, cut.weights, strict=True)
    shares = [(weight, chosen[order]) for order, weight in pairs if order in chosen]
    steps = []
    for threshold in cut.thresholds:
        items = [(min(weight, threshold), variable) for weight, variable in shares]
        total = sum(weight for weight, _ in items)
        if total < threshold:
            continue
        steps.append(reached := model.addVar(vtype="B"))
        if pays:
            left_out = [(weight, 1 - variable) for weight, variable in items]
            add_knapsack(model, [*left_out, (threshold, reached)], total)
            continue
        # The paper's two couplings, of which neither implies the other.
        add_knapsack(model, [*items, (total - threshold + 1, 1 - reached)], total)
        if len(items) <= _MOST_ORDERS_FOR_COVERS:
            for cover in _minimal_covers(items, threshold):
                model.addCons(quicksum(cover) - reached <= len(cover) - 1)
    return quicksum(steps)


def _minimal_covers(items: list[tuple[int, Linear]], threshold: int) -> Iterator[list[Linear]]:
    for size in range(1, len(items) + 1):
        for subset in combinations(items, size):
            weights = [weight for weight, _ in subset]
            if sum(weights) >= threshold > sum(weights) - min(weights):
                yield [variable for _, variable in subset]
