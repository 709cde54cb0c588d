"""How well and how fast a pricer solves a series of pricing problems."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from instances.arguments import check_fields
from pricing.errors import PluginError
from pricing.problem import Pricer, PricingProblem
from pricing.tally import name_of


@dataclass(frozen=True)
class PricerReport:
    """`improvable` of the `problems` have an improving batch, and on `hits` the pricer found one.

    `distance` is the mean share of the best reduced cost that it missed there: 0 if it always
    found the best batch, 1 if it never found any. `seconds` is its own time on all problems.
    """

    name: str
    problems: int
    improvable: int
    hits: int
    distance: float
    seconds: float

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def hit_rate(self) -> float:
        return self.hits / self.improvable if self.improvable else 1.0


@dataclass(frozen=True)
class Best:
    """A problem's best batch. Without an improving one, the empty batch and zero."""

    batch: tuple[int, ...] = ()
    reduced_cost: float = 0.0


def measure(
    pricer: Pricer, problems: Sequence[PricingProblem], bests: Sequence[Best], exact: bool = False
) -> PricerReport:
    """Raises `PluginError` for an unsound bound, and with `exact` for any miss."""
    name, seconds, hits, distances = name_of(pricer), 0.0, 0, []
    for number, (problem, best) in enumerate(zip(problems, bests, strict=True), start=1):
        start = time.perf_counter()
        result = pricer.price(problem)
        seconds += time.perf_counter() - start
        found = float(problem.reduced_costs(result.batches).min(initial=0.0))
        proof = f"the batch {best.batch} has a reduced cost of {best.reduced_cost:g}"
        if (
            result.bound is not None
            and min(result.bound, 0) > best.reduced_cost + problem.tolerance
        ):
            raise PluginError(
                f"the pricer {name} returned the unsound bound {result.bound:g} on problem "
                f"{number}: {proof}. A heuristic must return no bound."
            )
        if best.batch:
            hit = found < -problem.tolerance / 2
            if exact and not hit:
                raise PluginError(
                    f"the pricer {name} found nothing on problem {number}, but {proof}."
                )
            hits += hit
            missed = found - best.reduced_cost
            distances.append(missed / -best.reduced_cost if missed > problem.tolerance else 0.0)
    distance = sum(distances) / max(1, len(distances))
    return PricerReport(name, len(problems), len(distances), hits, distance, seconds)
