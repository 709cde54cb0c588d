"""The one place that turns a method's name into what runs, and for how long."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING

from bpc.methods.reach import Reach, reach_of
from instances.demand import loads_to_carry, scarce_skus
from instances.errors import InputError
from instances.model import Instance, has_stock_rules
from pricing.routing.policies import Policy

if TYPE_CHECKING:
    from bpc.methods.settings import Settings
    from bpc.running.run import Task
    from bpc.running.warm_up import Exercise

BASELINES = ("single-order", "fcfs", "seed", "savings", "ils")
FIXED_BINS = "fixed-bins"  # the method auto, on another instance
METHODS = ("auto", "exact", "heuristic", "compact", *BASELINES, FIXED_BINS)

_SECONDS_PER_ORDER, _MOST_SECONDS = 0.1, 60.0


def method_meant(method: str, parts: Iterable[object], steps: Iterable[bool]) -> str:
    """Whoever chooses parts of the exact method, or switches off one of its steps, means that."""
    is_tuned = any(part is not None for part in parts) or not all(steps)
    return "exact" if method == "auto" and is_tuned else method


def time_limit_for(instance: Instance, method: str, given: float | None = None) -> float | None:
    """None for a method that ends by itself, or that is meant to run until it has a proof."""
    if given is not None and (given < math.inf or method != "ils"):  # which paces itself by it
        return given
    if method == FIXED_BINS:
        return time_limit_for(instance, "auto") or _MOST_SECONDS
    reach = reach_of(instance) if method == "auto" else Reach.PROOF
    if method in ("heuristic", "ils") or reach is Reach.PLAN:
        return min(_MOST_SECONDS, max(1.0, _SECONDS_PER_ORDER * loads_to_carry(instance)))
    return _MOST_SECONDS if reach is Reach.BOUND or method in BASELINES else None


def choose(name: str, instance: Instance, policy: Policy, settings: Settings) -> Task:
    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.heuristics.baselines.fixed_bins import fix_bins
    from bpc.methods.compact import solve_compact
    from bpc.methods.exact import solve_exactly
    from bpc.methods.exercises import exercise_bounds, exercise_heuristics
    from bpc.methods.heuristic import solve_heuristically
    from bpc.methods.single_tour import unless_one_cart
    from bpc.methods.unpriced import solve_if_provable, solve_unpriced
    from bpc.running.run import Task
    from bpc.running.warm_up import loading_kernels
    from pricing.exercises import exercise_stock
    from pricing.mip import ExactMip, ReducedMip
    from pricing.routing.engines.catalogue import card_of
    from pricing.routing.support import require_flow_model

    with loading_kernels():  # the choice of engine may take a survey of the floor
        card = card_of(instance, policy)
    layout, why_inexact = instance.layout, card.why_inexact
    if settings.has_parts and name != "exact":
        raise InputError(
            f"the method {name} has no pricing, cuts or branching rules to choose or record, "
            "and runs no heuristic of yours. Use the method exact, or leave them out."
        )
    if settings.has_parts and why_inexact:
        raise InputError(
            f"{why_inexact}, so there is no pricing, cuts or branching to choose or record, "
            "and no heuristic of yours runs. Leave them out, to get a plan by local search."
        )
    if name == FIXED_BINS:
        return replace(choose("auto", fix_bins(instance), policy, settings), is_restricted=True)
    if name in BASELINES:
        baseline, exercise = _baseline(name)
        return Task(instance, partial(baseline, settings.seed), [exercise])
    if name == "compact":
        require_flow_model(layout, policy, "the method compact", "Use the method exact.")
        if any(at.lots for at in instance.locations):
            raise InputError("the method compact knows no order of stock. Use the method exact.")
        return Task(instance, solve_compact)
    if name == "heuristic":
        method = unless_one_cart(partial(solve_heuristically, settings.seed))
        return Task(instance, method, [exercise_heuristics])
    if any(isinstance(pricer, ExactMip | ReducedMip) for pricer in settings.pricers):
        require_flow_model(layout, policy, "MIP pricing", "Use the pricing search.")
    method = partial(solve_unpriced if why_inexact else solve_exactly, settings)
    if card.is_steep and not settings.has_parts:
        method = unless_one_cart(partial(solve_if_provable, settings, name == "exact"))
    elif why_inexact or (name != "exact" and reach_of(instance) is Reach.PLAN):
        method = unless_one_cart(method)
    with_stock = [exercise_stock] if has_stock_rules(instance) or scarce_skus(instance) else []
    return Task(instance, method, [exercise_heuristics, exercise_bounds, *with_stock])


@cache
def _baseline(name: str) -> tuple[Callable[..., None], Exercise]:
    """Importing one declares its kernels, so only a run that uses it does."""
    from bpc.running.standing import Standing

    module = name.replace("-", "_")
    found = getattr(import_module(f"bpc.heuristics.baselines.{module}"), f"solve_{module}")
    return found, lambda oracle: found(0, oracle, Standing(oracle))
