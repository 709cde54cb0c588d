"""Runs a user's branching rule, and checks that its children lose no plan and make progress."""

from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any

from bpc.branching.rule import Branching
from bpc.plugins.blame import blaming
from bpc.plugins.guarded_pricer import is_order
from bpc.relaxation.solution import FractionalSolution
from instances.errors import shown
from pricing.decisions import Decisions, Pair
from pricing.errors import PluginError
from pricing.kernels.bitsets import pack


class GuardedBranching:
    def __init__(self, plugin: Any, name: str) -> None:
        self._plugin, self.name = plugin, name

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        with blaming(self.name):
            branchings = self._plugin.branch(solution.own_copy())
        if not isinstance(branchings, Iterable):
            raise self._fault(shown(branchings), "Return a list of branchings, or yield them")
        remaining = iter(branchings)
        while True:
            with blaming(self.name):
                branching = next(remaining, remaining)
            if branching is remaining:
                return
            yield self._checked(branching, solution)

    def _checked(self, branching: Any, solution: FractionalSolution) -> Branching:
        count = solution.oracle.order_count
        if not isinstance(branching, Sequence) or not all(_is_sound(c, count) for c in branching):
            raise self._fault(
                f"{branching!r:.200} as a branching",
                "A branching is a tuple of bpc.Decisions, one for each child, with pairs of "
                "different order indices, whole numbers of batches and no rows",
            )
        children = [
            Decisions(_pairs(c.together), _pairs(c.apart), int(c.min_batches), int(c.max_batches))
            for c in branching
        ]
        batches, used = pack(solution.batches, count), float(solution.values.sum())
        for child in children:
            within_limits = child.min_batches - 1e-6 <= used <= child.max_batches + 1e-6
            if within_limits and child.allow(batches).all():
                raise self._fault(
                    f"the child {child}, which keeps the fractional solution",
                    "Each child must rule it out, or branching never ends",
                )
        if (lost := _lost_plans(solution.decisions, children, count)) is not None:
            raise self._fault(
                f"children that lose the plans with {lost}", "Together they must hold every plan"
            )
        return children

    def _fault(self, what: str, remedy: str) -> PluginError:
        return PluginError(f"the branching rule {self.name} returned {what}. {remedy}.")


def _is_sound(child: object, order_count: int) -> bool:
    if not isinstance(child, Decisions) or child.rows:
        return False
    try:
        pairs = [(first, second) for first, second in (*child.together, *child.apart)]
    except (TypeError, ValueError):
        return False
    limits: list[object] = [child.min_batches, child.max_batches]
    return all(isinstance(limit, Integral) for limit in limits) and all(
        is_order(first, order_count) and is_order(second, order_count) and first != second
        for first, second in pairs
    )


def _pairs(pairs: Iterable[Pair]) -> tuple[Pair, ...]:
    return tuple((int(first), int(second)) for first, second in pairs)


def _lost_plans(
    node: Decisions, children: Sequence[Decisions], order_count: int, case: Decisions | None = None
) -> Decisions | None:
    """Decisions that the node allows and every child contradicts, by breaking each in turn."""
    case = case or Decisions()
    both = node & case
    group_of = both.groups(order_count)
    if both.min_batches > both.max_batches or any(
        group_of[a] == group_of[b] for a, b in both.apart
    ):
        return None
    if not children:
        return case
    child = children[0]
    ways_out = [
        *(Decisions(apart=(pair,)) for pair in child.together),
        *(Decisions(together=(pair,)) for pair in child.apart),
        Decisions(max_batches=child.min_batches - 1),
        Decisions(min_batches=child.max_batches + 1),
    ]
    for way_out in ways_out:
        if (lost := _lost_plans(node, children[1:], order_count, case & way_out)) is not None:
            return lost
    return None
