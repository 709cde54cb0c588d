"""Loads the kernels before the clock starts, and says so when it has to compile them."""

import gc
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from instances.model import Instance, Layout, Location, Order
from pricing.routing.policies import OPTIMAL, Policy, is_one_plain_block


@cache
def warm_up() -> None:
    load_kernels(_call_every_kernel, "the solver")


@cache
def warm_up_routing() -> None:
    """Only what `bpc.route` needs."""
    load_kernels(_call_routing_kernels, "the router")


@cache
def warm_up_baseline(name: str) -> None:
    load_kernels(partial(_run_baseline, name), f"the method {name}")


def _run_baseline(name: str) -> None:
    from bpc.heuristics.baselines.catalogue import baseline
    from bpc.running.standing import Standing
    from pricing.oracle import Oracle
    from pricing.tally import Tally

    orders = [Order(id, ["a"]) for id in "xy"]
    oracle = Oracle(Instance(Layout([0], [0, 2], (0, 0)), [Location("a", 0, 1)], orders, 1))
    baseline(name, 0)(oracle, Standing(oracle), Tally())


def warm_up_layout(layout: Layout, policy: Policy, quick: bool = False) -> None:
    """The tables of its dynamic program, and the kernels that stand in for that."""
    if quick or policy is not OPTIMAL or not is_one_plain_block(layout):
        load_kernels(partial(_route_one_pick, layout, policy, quick), "the routing rules")


def _route_one_pick(layout: Layout, policy: Policy, quick: bool) -> None:
    from pricing.oracle import Oracle

    instance = Instance(layout, [Location("a", layout.aisles[0], layout.back)], [Order("x", ["a"])])
    Oracle(instance, None, policy, quick=quick).quick.cost([0])


def load_kernels(call_kernels: Callable[[], None], what: str) -> None:
    from numba.core import event

    class Notice(event.Listener):
        given = False

        def on_start(self, event: Any) -> None:
            if not self.given and sys.stderr:
                self.given = True
                with suppress(OSError):
                    print(_compiling_notice(what), file=sys.stderr, flush=True)

        def on_end(self, event: Any) -> None:
            pass

    listening: Any = event.install_listener
    # Loading makes many lasting objects and no garbage, so collecting would only cost time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        with listening("numba:compile", Notice()):
            call_kernels()
    finally:
        if collecting:
            gc.enable()


def _compiling_notice(what: str) -> str:
    from pricing.kernels.disk_cache import writable_folder

    notice = f"Compiling {what} for this machine."
    if writable_folder():
        return f"{notice} This happens once and takes a minute or two."
    return f"{notice} To do so only once, set NUMBA_CACHE_DIR to a folder that you can write to."


def _call_routing_kernels() -> None:
    import networkx  # noqa: F401

    import bpc.methods.single_tour  # noqa: F401
    from pricing.oracle import Oracle

    layout = Layout([0], [0, 2], (0, 0))
    bins = [Location("a", 0, 1), Location("a", 0, 2)]
    Oracle(Instance(layout, bins, [Order("x", ["a"])])).tour([0])


def _call_every_kernel() -> None:
    import networkx  # noqa: F401  (the checker's, which would otherwise load after the time limit)
    import numpy as np

    import bpc.methods.catalogue  # noqa: F401
    from bpc.cuts.capacity import CapacityCuts
    from bpc.cuts.subset_row import SubsetRowCuts
    from bpc.heuristics.local_search.by_stops import StopAnnealer
    from bpc.heuristics.local_search.by_swaps import SwapAnnealer
    from bpc.heuristics.local_search.clustering import cluster
    from bpc.master.exact_cover import best_cover
    from bpc.methods.bounds.central_duals import central_duals
    from bpc.relaxation.dense.master import LinearMaster
    from bpc.relaxation.dense.start import cold_start
    from bpc.relaxation.solution import FractionalSolution
    from pricing.cut import coefficients
    from pricing.decisions import Decisions
    from pricing.kernels.arrays import ints
    from pricing.lengths.cache import move_entries
    from pricing.oracle import Oracle
    from pricing.prizes.search import harvest_on_prizes
    from pricing.problem import PricingProblem
    from pricing.search.items import build_items
    from pricing.search.tree import Limits
    from pricing.searches import enumerate_batches
    from pricing.stock_oracle import StockOracle
    from pricing.tally import Tally
    from pricing.vnd import Descent

    layout = Layout([0], [0, 2], (0, 0))
    oracle = Oracle(Instance(layout, [Location("a", 0, 1)], [Order(id, ["a"]) for id in "xy"]))
    problem = PricingProblem(oracle, np.zeros(2))
    pool = enumerate_batches(problem, 9.0, 9, 9, False).pool
    Descent().price(problem)
    harvest_on_prizes(problem, build_items(problem), Limits(0.0, 0, 0, False, False, True), 1)
    central_duals(pool, (ints(0), ints(0), ints(0)), np.zeros(0), np.zeros(2), 1.0, 1.0)
    best_cover(pool, problem, 9.0, 9.0, 9)
    LinearMaster(oracle, Decisions(max_batches=2), cold_start(pool, problem), Tally()).solve(9.0)
    coefficients([], pool.batches, 2)
    Decisions(apart=((0, 1),)).allow(pool.batches)
    move_entries(oracle.compiled().cache[:0], oracle.compiled().cache)
    oracle.tour([0])
    for annealer in StopAnnealer(oracle, 0, 0), SwapAnnealer(oracle, 0, 0):
        annealer.start_from(dict.fromkeys(cluster(oracle), ()))
        annealer.cool(0, 0)
    priced = StockOracle(oracle, np.zeros(0), Decisions())
    priced.routes(priced.within(problem, pool.batches, 9.0).batches)
    _call_routing_kernels()
    solution = FractionalSolution(oracle, ((0, 1),), np.ones(1), Decisions())
    for family in CapacityCuts(), SubsetRowCuts():
        list(family.separate(solution))
