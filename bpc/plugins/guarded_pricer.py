"""Runs a user's pricer, and believes nothing that it says."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from bpc.plugins.blame import blaming
from instances.cart_limits import overloads
from instances.errors import shown
from pricing.decisions import Decisions
from pricing.errors import PluginError
from pricing.oracle import Oracle
from pricing.problem import PricingProblem, PricingResult


class GuardedPricer:
    """Its batches are allowed ones. Its bound is a claim, which `hierarchy.confirm` must check."""

    unproven = True

    def __init__(self, plugin: Any, name: str) -> None:
        self._plugin, self.name = plugin, name

    def price(self, problem: PricingProblem) -> PricingResult:
        own_copy = replace(problem, duals=problem.duals.copy(), cut_duals=problem.cut_duals.copy())
        with blaming(self.name):
            result = self._plugin.price(own_copy)
            bound = result.bound if isinstance(result, PricingResult) else None
            result = result.batches if isinstance(result, PricingResult) else result
            if isinstance(result, Iterable):  # generators run, and may raise, only now
                result = [list(each) if isinstance(each, Iterable) else each for each in result]
        if not isinstance(result, list):
            raise self._fault(f"{shown(result)}. Return a PricingResult or a list of batches")
        if bound is not None and (not isinstance(bound, Real) or math.isnan(bound)):
            raise self._fault(f"the bound {shown(bound)}. Return a number, or None")
        rules = problem.oracle, problem.decisions, self._fault, "Test batches with problem.allows"
        batches = dict.fromkeys(checked_batch(batch, *rules) for batch in result)
        return PricingResult(list(batches), None if bound is None else float(bound))

    def _fault(self, what: str) -> PluginError:
        return PluginError(f"the pricer {self.name} returned {what}.")


def checked_batch(
    batch: Any,
    oracle: Oracle,
    decisions: Decisions,
    error: Callable[[str], PluginError],
    remedy: str,
) -> tuple[int, ...]:
    if not (
        isinstance(batch, list) and batch and all(is_order(o, oracle.order_count) for o in batch)
    ):
        raise error(
            f"{shown(batch)} as a batch. A batch is one or more order indices "
            f"from 0 to {oracle.order_count - 1}"
        )
    orders = tuple(sorted(map(int, batch)))
    if len(set(orders)) < len(orders):
        fault = "holds an order twice"
    elif not oracle.fits(orders):
        instance = oracle.instance
        fault = overloads(instance.limits, (instance.orders[order] for order in orders))[0]
    elif split := [pair for pair in decisions.together if len({*pair} & {*orders}) == 1]:
        fault = f"splits the orders {split[0]}, which branching keeps together"
    elif joined := [pair for pair in decisions.apart if {*pair} <= {*orders}]:
        fault = f"joins the orders {joined[0]}, which branching keeps apart"
    else:
        return orders
    raise error(f"the infeasible batch {orders}: it {fault}. {remedy}")


def is_order(value: object, order_count: int) -> bool:
    whole = isinstance(value, Integral) and not isinstance(value, bool | np.bool_)
    return whole and 0 <= int(value) < order_count  # type: ignore[call-overload]
