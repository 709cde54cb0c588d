"""The methods of `bpc.solve` by name, and what `auto` stands for."""

from functools import partial

from bpc.baselines.catalogue import BASELINES, baseline
from bpc.methods.compact import solve_compact
from bpc.methods.exact import Settings, solve_exactly
from bpc.methods.heuristic import solve_heuristically
from bpc.methods.reach import Reach, reach_of
from bpc.methods.unpriced import solve_unpriced
from bpc.running.run import Method
from instances.model import Instance
from pricing.mip import ExactMip, ReducedMip
from pricing.routing.policies import Policy
from pricing.routing.support import require_flow_model, why_inexact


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
        return partial(solve_unpriced, seed)
    if any(isinstance(pricer, ExactMip | ReducedMip) for pricer in settings.pricers):
        require_flow_model(layout, policy, "MIP pricing", "Use the pricing search.")
    return partial(solve_exactly, settings)
