"""The solver's front door: checks the arguments and wires the parts."""

import os
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import TYPE_CHECKING

from bpc.baselines.catalogue import BASELINES, FIXED_BINS
from bpc.baselines.fixed_bins import fix_bins, unbounded, without_bound
from bpc.methods.reach import default_time_limit, method_meant
from bpc.result import Progress, Result
from bpc.running.warm_up import warm_up, warm_up_baseline
from instances.errors import InputError, shown
from instances.files import FilePath
from instances.generators.arguments import check_choice
from instances.model import Instance
from instances.writing import prepare_output
from pricing.routing.policies import policy_named

if TYPE_CHECKING:
    from pricing.problem import PricingProblem

METHODS = ("auto", "exact", "heuristic", "compact", *BASELINES, FIXED_BINS)


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    method: str = "auto",
    policy: str = "optimal",
    pricers: object = None,
    cuts: object = None,
    branching: object = None,
    enumeration: bool = True,
    heuristics: bool = True,
    strong_branching: bool = True,
    initial: Result | FilePath | Iterable[Iterable[str]] | None = None,
    record: FilePath | None = None,
    threads: int = 1,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Batch the orders and route the batches, so that the total length is least.

    Stops with a proof, after `time_limit` seconds, or at Ctrl-C, and returns the best plan and
    bound in any case. On one thread, a run that ends with a proof gives the same plan for the same
    `seed`.

    The method "auto" is "exact" where a proof is within reach, and "heuristic" where it is not.
    Then, and for waves in between, a missing time limit counts as a minute at most. So it does
    for the baselines, such as "fcfs" and "savings", which give no bound.

    `pricers`, `cuts` and `branching` list the parts of the exact method in order: built-in names,
    "module:Class", classes or objects. With `enumeration`, a node whose gap leaves few batches
    lists them and needs no pricer any more. Switching that, `heuristics` or `strong_branching` off
    shows what they contribute. `record` is a file for the pricing problems.
    `initial` is a plan to start from. Pricing and local search use up to `threads` cores.
    `on_progress` is called on the caller's thread at each improvement and five times a second.
    """
    check_run_arguments(instance, time_limit)
    check_whole("seed", seed, 0)
    threads = usable_threads(threads)
    check_choice("the method", method, METHODS)
    chosen = pricers, cuts, branching, record
    has_parts = any(part is not None for part in chosen)
    method = method_meant(method, chosen, (enumeration, heuristics, strong_branching))
    if method != "exact" and has_parts:
        raise InputError(
            f"the method {method} has no pricing, cuts or branching rules to choose or record. "
            "Use the method exact, or leave them out."
        )
    routing = policy_named(policy)
    policy = routing.name

    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    warm_up()
    if method in BASELINES:
        warm_up_baseline(method)
    from bpc.methods.catalogue import method_for
    from bpc.methods.exact import Settings
    from bpc.plans.initial import read_start
    from bpc.plugins import catalogue
    from bpc.running.run import run
    from bpc.testbench.recording import Recording, write_recording
    from pricing.routing.support import require_policy, why_inexact

    require_policy(instance.layout, routing)
    if has_parts and (reason := why_inexact(instance, routing)):
        raise InputError(
            f"{reason}, so there is no pricing, cuts or branching to choose or record. "
            "Leave them out, to get a plan by local search."
        )
    recorded: list[PricingProblem] = []
    hierarchy = catalogue.pricing_hierarchy(pricers)
    settings = Settings(
        hierarchy,
        catalogue.cut_families(cuts),
        catalogue.branching_rules(branching),
        # Enumeration is the search under another name, so MIP pricing does without it.
        enumeration=enumeration and catalogue.has_search(hierarchy),
        heuristics=heuristics,
        strong_branching=strong_branching,
        shortcuts=enumeration and not has_parts,
        seed=int(seed),
        on_pricing=None if record is None else recorded.append,
    )
    if method == FIXED_BINS:
        instance, report = fix_bins(instance), on_progress
        on_progress = report and (lambda progress: report(unbounded(progress)))
    search = method_for("auto" if method == FIXED_BINS else method, instance, routing, settings)
    if time_limit is None:
        time_limit = default_time_limit(instance, method)
    if initial is not None:
        search = read_start(instance, initial).before(search)
    if record is not None:
        prepare_output(record)
    result = run(instance, search, policy, time_limit, on_progress, threads)
    if record is not None:
        write_recording(Recording(instance, policy, recorded[:]), record)
    return without_bound(result) if method == FIXED_BINS else result


def check_run_arguments(instance: Instance, time_limit: float | None) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an instance. Load a file with bpc.read first.")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit is {shown(time_limit)}. Give seconds, zero or more.")


def usable_threads(threads: int) -> int:
    check_whole("threads", threads, 1)
    return min(int(threads), os.cpu_count() or 1)


def check_whole(name: str, value: int, least: int) -> None:
    if not (isinstance(value, Integral) and value >= least):
        raise InputError(f"{name} is {shown(value)}. Give a whole number from {least} up.")
