"""Runs a user's cut family, and checks the form of its cuts."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from bpc.plugins.blame import blaming
from bpc.plugins.guarded_pricer import is_order
from bpc.relaxation.solution import FractionalSolution
from instances.errors import shown
from pricing.cut import Cut
from pricing.errors import PluginError

_LARGEST = 10**9


class GuardedCuts:
    """Whether a cut is valid cannot be decided. `cut_loop` tries it on the plans that it knows."""

    def __init__(self, plugin: Any, name: str) -> None:
        self._plugin, self.name = plugin, name

    def separate(self, solution: FractionalSolution) -> list[Cut]:
        with blaming(self.name):
            cuts = self._plugin.separate(solution.own_copy())
            cuts = list(cuts) if isinstance(cuts, Iterable) else cuts
        if not isinstance(cuts, list):
            raise self._fault(cuts, "Return a list of cuts, or yield them")
        return [self._checked(cut, solution.oracle.order_count) for cut in cuts]

    def _checked(self, cut: object, order_count: int) -> Cut:
        if not isinstance(cut, Cut):
            raise self._fault(cut, "Return objects of bpc.Cut")
        fields: list[Any] = [cut.orders, cut.weights, cut.thresholds]
        orders, weights, thresholds = (
            tuple(field) if isinstance(field, Iterable) else () for field in fields
        )
        if not (orders and all(is_order(order, order_count) for order in orders)) or len(
            {*orders}
        ) < len(orders):
            raise self._fault(
                cut, f"Its orders must be distinct indices from 0 to {order_count - 1}"
            )
        if (
            len(weights) != len(orders)
            or not thresholds
            or not all(
                isinstance(number, Integral) and 0 < int(number) <= _LARGEST
                for number in weights + thresholds
            )
        ):
            raise self._fault(
                cut,
                "It needs a weight for each order and a threshold or more, all positive integers",
            )
        sides: list[Any] = [cut.lower, cut.upper]
        if not all(isinstance(side, Real) for side in sides) or not (
            cut.lower <= cut.upper and any(map(math.isfinite, sides))
        ):
            raise self._fault(cut, "Give it a lower or an upper side, in that order if both")
        orders, weights, thresholds = (
            tuple(map(int, field)) for field in (orders, weights, thresholds)
        )
        return Cut(orders, weights, thresholds, float(cut.lower), float(cut.upper))

    def _fault(self, returned: object, remedy: str) -> PluginError:
        what = returned if isinstance(returned, Cut) else shown(returned)
        return PluginError(f"the cut family {self.name} returned {what}. {remedy}.")
