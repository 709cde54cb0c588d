"""Runs pricers from the cheapest to the exact one, until one finds a batch or proves none."""

from collections.abc import Sequence
from dataclasses import dataclass

from pricing.errors import PluginError
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import unpack
from pricing.pool import Pool
from pricing.problem import Pricer, PricingProblem, PricingResult
from pricing.searches import enumerate_batches
from pricing.tally import Tally, name_of


@dataclass(frozen=True)
class Priced:
    improving: Pool
    """Allowed batches with a negative reduced cost, all of it recomputed."""
    bound: float | None


def price(
    problem: PricingProblem, pricers: Sequence[Pricer], tally: Tally, thrifty: bool = False
) -> Priced:
    """If `thrifty`, it skips the pricers that need more work for a success than the last."""
    oracle = (problem.plain or problem).oracle
    for pricer in pricers:
        if thrifty and _is_wasteful(pricer, pricers[-1], tally):
            continue
        seen = problem if getattr(pricer, "prices_stock", False) else problem.plain or problem
        with tally.account(f"pricer {name_of(pricer)}") as account:
            before, result = oracle.work, pricer.price(seen)
        improving, bound = improving_batches(problem, result, name_of(pricer)), result.bound
        account.found += len(improving)
        if bound is not None and getattr(pricer, "unproven", False):
            with tally.account("bound check"):
                bound = confirm(seen, bound, name_of(pricer))
        proves_none = bound is not None and bound >= -2 * problem.tolerance
        account.work += oracle.work - before
        if len(improving) or proves_none or problem.deadline.expired:
            account.successes += 1
            break
    return Priced(improving, bound)


def _is_wasteful(pricer: Pricer, last: Pricer, tally: Tally) -> bool:
    own, other = (tally.accounts.get(f"pricer {name_of(one)}") for one in (pricer, last))
    if own is None or other is None or own is other:
        return False
    return own.work / (own.successes + 1) > other.work / other.calls


def improving_batches(problem: PricingProblem, result: PricingResult, pricer: str) -> Pool:
    oracle = problem.oracle
    found = Pool.of(result.batches, oracle)
    if not (oracle.fitting(found.batches) & problem.decisions.allow(found.batches)).all():
        raise RuntimeError(f"the pricer {pricer} returned an infeasible batch")
    return found.within(problem, -problem.tolerance / 2)


def confirm(problem: PricingProblem, claim: float, pricer: str) -> float | None:
    """The bound that the exact search proves in place of a claimed one; None if time runs out."""
    bound = min(claim, 0.0) - problem.tolerance
    harvest = enumerate_batches(problem, bound, 1, INFINITE, all_or_none=True)
    if len(harvest.pool) and not problem.deadline.expired:
        raise PluginError(
            f"the pricer {pricer} returned the unsound bound {claim:g}: the batch "
            f"{unpack(harvest.pool.batches)[0]} has a reduced cost of {harvest.reduced[0]:g}. "
            "A heuristic must return no bound."
        )
    return bound if harvest.finished and bound > -INFINITE else None
