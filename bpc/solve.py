"""The solver's front door: checks the arguments and wires the parts."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from bpc.methods.choice import METHODS, choose, method_meant, time_limit_for
from bpc.plans.pairs import unfolded
from bpc.plans.result import Progress, Result
from bpc.plugins.routing import AnyPolicy, policy_of
from instances.arguments import (
    as_flag,
    check_run_arguments,
    is_flag,
    require_function,
    usable_threads,
)
from instances.files import FilePath, as_path
from instances.model import Instance, from_ticks, to_ticks
from instances.pairs import pairing_of
from instances.values import as_amount, check_choice
from instances.writing import FileInUseError, prepare_output

if TYPE_CHECKING:
    from pricing.problem import PricingProblem


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    method: str = "auto",
    policy: AnyPolicy = "optimal",
    pricers: object = None,
    cuts: object = None,
    branching: object = None,
    enumeration: bool = True,
    heuristics: object = True,
    strong_branching: bool = True,
    initial: Result | FilePath | Iterable[Iterable[str]] | None = None,
    record: FilePath | None = None,
    threads: int = 1,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
    on_plan: Callable[[Result], None] | None = None,
    tour_cost: float = 0,
    apart: Iterable[Iterable[str]] = (),
    together: Iterable[Iterable[str]] = (),
) -> Result:
    """Batch the orders and route the batches, so that the cost is least.

    That is the total length, plus `tour_cost` for each tour. Each entry of `apart` has the ids of
    orders that must not share a cart, and each of `together` those of orders that must.

    Stops with a proof, after `time_limit` seconds, or at Ctrl-C, and returns the best plan and
    bound in any case. On one thread, a run that ends with a proof gives the same plan for the same
    `seed`, unless the time limit has hurried its local search.

    The method "auto" is "exact", but where a proof is unlikely, a missing time limit counts as a
    minute at most. So it does for "heuristic" and for the baselines, such as "fcfs" and "savings",
    which give no bound.

    With boxes, the bound holds over all packings. Where tours have a fixed order of stops, "auto"
    and "heuristic" pack and batch together; otherwise the method gets one packing.

    `policy` is a built-in name, or your own routing: a class or an object with a method
    `tour(layout, stops)` and `is_monotone`.

    `pricers`, `cuts` and `branching` list the parts of the exact method in order: built-in names,
    "module:Class", classes or objects. With `enumeration`, a node whose gap leaves few batches
    lists them and needs no pricer any more. Switching that, `heuristics` or `strong_branching` off
    shows what they contribute. `heuristics` may also list your own, beside "built-in".
    `record` is a file for the pricing problems.
    `initial` is a plan to start from, in any form that `compare` takes as `current`.
    Pricing and local search use up to `threads` cores.
    `on_progress` is called on the caller's thread at each improvement and five times a second.
    `on_plan` gets the best plan so far there, checked, at most once a second and only if it
    or the bound has moved.
    """
    check_run_arguments(instance, time_limit, seed, on_progress)
    require_function("on_plan", None if on_plan is False else on_plan)  # type: ignore[comparison-overlap]
    check_choice("the method", method, METHODS)
    routing, threads = policy_of(policy), usable_threads(threads)
    tour_cost = from_ticks(to_ticks(as_amount(tour_cost, "tour_cost")))
    pairing = pairing_of(instance, apart, together)
    enumeration = as_flag("enumeration", enumeration)
    strong_branching = as_flag("strong_branching", strong_branching)
    is_empty = heuristics is None or (isinstance(heuristics, list | tuple) and not heuristics)
    listed = None if is_empty or is_flag(heuristics) else heuristics
    has_ours = listed is None and bool(heuristics)
    record = None if record is None else as_path(record)
    parts = pricers, cuts, branching, listed, record
    method = method_meant(method, parts, (enumeration, has_ours, strong_branching))

    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.methods.initial import read_start
    from bpc.methods.settings import Settings
    from bpc.plugins import catalogue
    from bpc.plugins.testbench.recording import Recording, write_recording
    from bpc.running.run import run

    recorded: list[PricingProblem] = []
    hierarchy = catalogue.pricing_hierarchy(pricers)
    has_ours, own = (has_ours, []) if listed is None else catalogue.primal_heuristics(listed)
    has_parts = any(part is not None for part in parts)
    settings = Settings(
        hierarchy,
        catalogue.cut_families(cuts, catalogue.has_search(hierarchy)),
        catalogue.branching_rules(branching),
        # Enumeration is the search under another name, so MIP pricing does without it.
        enumeration=enumeration and catalogue.has_search(hierarchy),
        heuristics=has_ours,
        own_heuristics=own,
        strong_branching=strong_branching,
        shortcuts=enumeration and not has_parts,
        seed=int(seed),
        on_pricing=None if record is None else recorded.append,
        has_parts=has_parts,
    )
    if instance.boxes:
        from bpc.methods.boxes import choose_for_boxes

        task = choose_for_boxes(
            method, instance, instance.boxes, routing, settings, initial, tour_cost
        )
    else:
        task = replace(choose(method, pairing.folded, routing, settings), whole=instance)
    task = replace(task, tour_cost=tour_cost, restate=partial(unfolded, pairing))
    time_limit = time_limit_for(instance, method, time_limit)
    if initial is not None:
        given = read_start(instance if pairing.parts else task.instance, initial)
        if given.fault:
            logging.getLogger(__name__).warning(
                "Only the batches of the initial plan are used, since %s.", given.fault
            )
        task = given.folded(instance, pairing).before(task)
    if record is not None:
        prepare_output(record)
    result = run(task, routing, time_limit, on_progress, on_plan, threads)
    if record is not None:
        try:
            write_recording(Recording(task.instance, routing, recorded[:]), record)
        except FileInUseError as error:  # which must not cost the plan
            logging.getLogger(__name__).warning("The recording is not saved. %s", error)
    return result
