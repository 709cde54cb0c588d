"""The methods of `bpc.solve` by name, and what `auto` stands for."""

from functools import partial

from bpc.heuristics.baselines.catalogue import BASELINES, baseline
from bpc.methods.compact import solve_compact
from bpc.methods.exact import solve_exactly
from bpc.methods.heuristic import route_one_cart, solve_heuristically
from bpc.methods.reach import Reach, reach_of
from bpc.methods.settings import Settings
from bpc.methods.unpriced import solve_unpriced
from bpc.running.run import Method
from bpc.running.standing import Standing
from instances.model import Instance
from pricing.mip import ExactMip, ReducedMip
from pricing.oracle import Oracle
from pricing.routing.policies import Policy
from pricing.routing.support import require_flow_model, why_inexact
from pricing.tally import Tally


def method_for(name: str, instance: Instance, policy: Policy, settings: Settings) -> Method:
    layout, seed = instance.layout, settings.seed
    if name in BASELINES:
        return baseline(name, seed)
    if name == "compact":
        require_flow_model(layout, policy, "the method compact", "Use the method exact.")
        return solve_compact
    if name == "heuristic":
        return partial(solve_heuristically, seed)
    if why_inexact(instance, policy):
        return partial(solve_unpriced, settings)
    if any(isinstance(pricer, ExactMip | ReducedMip) for pricer in settings.pricers):
        require_flow_model(layout, policy, "MIP pricing", "Use the pricing search.")
    if name == "auto" and reach_of(instance) is Reach.PLAN:
        return partial(_solve_large, settings)
    return partial(solve_exactly, settings)


def _solve_large(settings: Settings, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    if not route_one_cart(oracle, standing, tally):
        solve_exactly(settings, oracle, standing, tally)
