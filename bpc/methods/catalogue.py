"""The methods of `bpc.solve` by name, and what `auto` stands for."""

from functools import partial

from bpc.baselines.catalogue import BASELINES, baseline
from bpc.enumeration.few_batches import list_if_few
from bpc.heuristics.local_search import LARGE_WAVE
from bpc.methods.compact import solve_compact
from bpc.methods.exact import Settings, solve_exactly
from bpc.methods.heuristic import search_plans, solve_heuristically
from bpc.methods.reach import Reach, reach_of
from bpc.methods.unpriced import solve_unpriced
from bpc.running.run import Method
from bpc.running.standing import Standing
from bpc.running.warm_up import warm_up_baseline
from instances.model import Instance
from pricing.mip import ExactMip, ReducedMip
from pricing.oracle import Oracle
from pricing.routing.policies import Policy
from pricing.routing.support import require_flow_model, why_inexact
from pricing.tally import Tally

_HEURISTIC_SHARE = 0.4  # of the time, before the exact method looks for a bound
_FEW_BATCHES = 50_000  # with no more, a proof tends to come sooner than the heuristic would end


def method_for(name: str, instance: Instance, policy: Policy, settings: Settings) -> Method:
    layout, seed = instance.layout, settings.seed
    if name in BASELINES:
        return baseline(name, seed)
    if name == "compact":
        require_flow_model(layout, policy, "the method compact", "Use the method exact.")
        return solve_compact
    reach = reach_of(instance) if name == "auto" else Reach.PROOF
    if len(instance.orders) >= LARGE_WAVE and (name != "exact" or why_inexact(instance, policy)):
        for construction in "savings", "seed":
            warm_up_baseline(construction)
    if name == "heuristic" or reach is Reach.PLAN:
        return partial(solve_heuristically, seed)
    if why_inexact(instance, policy):
        return partial(solve_unpriced, seed)
    if any(isinstance(pricer, ExactMip | ReducedMip) for pricer in settings.pricers):
        require_flow_model(layout, policy, "MIP pricing", "Use the pricing search.")
    return partial(solve_exactly if reach is Reach.PROOF else _plan_then_bound, settings)


def _plan_then_bound(settings: Settings, oracle: Oracle, standing: Standing, tally: Tally) -> None:
    if list_if_few(oracle, _FEW_BATCHES) is None:
        search_plans(settings.seed, _HEURISTIC_SHARE, oracle, standing, tally)
    solve_exactly(settings, oracle, standing, tally)
