"""A wave whose orders are cut into boxes. Its bounds hold however they are packed."""

import logging
import os
from dataclasses import replace
from functools import partial

import numpy as np

from bpc.checker.check import packing_faults
from bpc.heuristics.packing.first import first_packing
from bpc.heuristics.packing.repacking import Repacking, exercise_repacking
from bpc.heuristics.packing.wave import Course, can_repack
from bpc.methods.bounds.far_boxes import far_boxes_bound
from bpc.methods.bounds.stretches import stretch_bounds
from bpc.methods.choice import BASELINES, FIXED_BINS, choose
from bpc.methods.given_file import read_packing
from bpc.methods.initial import InitialPlan
from bpc.methods.settings import Settings
from bpc.plans.boxes import as_planned
from bpc.plans.result import Result
from bpc.running.run import Task
from bpc.running.standing import Standing
from bpc.running.warm_up import loading_kernels
from instances.boxes import Boxes
from instances.demand import demand_by_sku, short_skus
from instances.errors import InputError
from instances.model import Instance, Location, from_ticks, to_ticks
from pricing.deadline import Deadline
from pricing.oracle import Oracle
from pricing.routing.engine import as_walked, sites_of
from pricing.routing.policies import OwnPolicy, Policy
from pricing.routing.sites import Sites
from pricing.routing.ways import FINISH, START, leg

_BOUND_SHARE, _MOST_BOUND_SECONDS = 0.2, 20.0

_Bins = dict[str, list[Location]]
"""By ordered SKU, those that are not empty."""


def choose_for_boxes(
    name: str,
    instance: Instance,
    boxes: Boxes,
    policy: Policy,
    settings: Settings,
    initial: InitialPlan | None,
    tour_cost: float,
) -> Task:
    """Where it can, the search packs as it batches. Otherwise the method gets one packing."""
    if short_skus(instance):
        return Task(instance, lambda oracle, standing: None)
    with loading_kernels():
        sites = sites_of(instance, policy)
    stored = as_walked(instance, policy).locations_of
    bins = {sku: [at for at in stored[sku] if at.stock != 0] for sku in demand_by_sku(instance)}
    first = _given_packing(instance, initial) or first_packing(instance, boxes, _turns(sites, bins))
    if all(boxes.most.get(order.id) == 1 for order in instance.orders):  # the only packing
        return replace(choose(name, first, policy, settings), whole=instance)
    bound = far_boxes_bound(instance, boxes, _least_tours(sites, bins))
    carts = far_boxes_bound(instance, boxes, dict.fromkeys(bins, 1))
    # Repacking takes the shortest way from each stop to the next, which an own routing may not.
    may_repack = name in ("auto", "heuristic") and not isinstance(policy, OwnPolicy)
    course = _course(sites, bins) if may_repack else None
    if course and can_repack(instance, boxes, course):
        method = partial(_repack, instance, boxes, course, bound, carts, settings.seed)
        return Task(first, method, [exercise_repacking], whole=instance)
    task = choose(name, first, policy, settings)
    least = from_ticks(bound * sites.unit_ticks + carts * to_ticks(tour_cost))
    whole_bound = None if name in (*BASELINES, FIXED_BINS) else least
    if whole_bound is not None:
        logging.getLogger(__name__).warning(
            "Only one packing is batched. The bound holds for all packings, so it may stay far "
            "below the plan."
        )
    return replace(task, is_restricted=True, whole=instance, whole_bound=whole_bound)


def _repack(
    instance: Instance,
    boxes: Boxes,
    course: Course,
    bound: int,
    fewest_carts: int,
    seed: int,
    oracle: Oracle,
    standing: Standing,
) -> None:
    search = Repacking(instance, boxes, course, oracle.instance, standing)
    standing.prove(standing.value_of(bound, fewest_carts))
    with standing.tally.account("bound over all packings"):
        seconds = min(_BOUND_SHARE * oracle.deadline.remaining, _MOST_BOUND_SECONDS)
        for units in stretch_bounds(search.wave, Deadline(seconds)):
            bound = -(-units // oracle.sites.step) * oracle.sites.step
            standing.prove(standing.value_of(bound, fewest_carts))
            if standing.is_over:
                break
    standing.root_bound = standing.bound
    with standing.tally.account("packing and batching"):
        oracle.on_each_thread(lambda thread: search.run(seed * oracle.threads + thread))


def _given_packing(instance: Instance, initial: InitialPlan | None) -> Instance | None:
    """Mere lists of names speak of the first packing."""
    file = initial if isinstance(initial, str | os.PathLike) else None
    plan = initial if file is None else read_packing(instance, file)
    if not isinstance(plan, Result):
        return None
    for fault in packing_faults(instance, plan):
        raise InputError(f"in the initial plan, {fault}. Give a plan for this instance.", file)
    return as_planned(instance, plan)


def _turns(sites: Sites, bins: _Bins) -> dict[str, int]:
    """The SKUs' numbers in walking order, as far as the floor and the bins tell one."""
    ways = sites.ways()

    def when(at: Location) -> tuple[float, ...]:
        point = ways.number[sites.spot_at[at.place]]
        sequence = np.inf if at.sequence is None else at.sequence
        return ways.rank[point], sequence, at.x or 0, at.y or 0, leg(ways, START, point)

    in_turn = sorted(bins, key=lambda sku: min(map(when, bins[sku])))
    return {sku: turn for turn, sku in enumerate(in_turn)}


def _least_tours(sites: Sites, bins: _Bins) -> dict[str, int]:
    ways = sites.ways()
    points = {sku: (ways.number[sites.spot_at[at.place]] for at in bins[sku]) for sku in bins}
    return {
        sku: min(int(leg(ways, START, point) + leg(ways, point, FINISH)) for point in some)
        for sku, some in points.items()
    }


def _course(sites: Sites, bins: _Bins) -> Course | None:
    """If each SKU has one place, and the order in which a tour comes by them is fixed."""
    ways, places = sites.ways(), sites.points
    spots = FINISH + 1 + np.argsort(ways.rank[FINISH + 1 :])
    has_choice = any(at.place != some[0].place for some in bins.values() for at in some)
    if has_choice or not len(ways.table) or len(set(ways.rank[spots].tolist())) < len(spots):
        return None
    points = [START, *spots.tolist(), FINISH]
    turn = {places[point]: index for index, point in enumerate(points[1:-1], 1)}
    point_of = {sku: turn[some[0].place] for sku, some in bins.items()}
    return Course(ways.table[np.ix_(points, points)], [places[at] for at in points], point_of)
