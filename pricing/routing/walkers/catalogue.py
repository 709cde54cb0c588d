"""Which walker serves a policy, and its arrays."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pricing.kernels.arrays import ints
from pricing.kernels.compilation import address_of
from pricing.routing import stops
from pricing.routing.exact.positions import Router
from pricing.routing.grid import Grid
from pricing.routing.policies import AISLE_BY_AISLE, HMEA, Policy
from pricing.routing.walkers.aisle_by_aisle import aisle_by_aisle
from pricing.routing.walkers.hmea import exact_aisles, hmea, safe_states
from pricing.routing.walkers.insertion import insert_and_improve
from pricing.routing.walkers.rules import follow_rule
from pricing.routing.walkers.walker import NO_RULE, Walker


def kernel_of(policy: Policy) -> Callable[[Walker], int]:
    if policy.rule is None:
        return insert_and_improve
    return {AISLE_BY_AISLE: aisle_by_aisle, HMEA: hmea}.get(policy.rule, follow_rule)


def build_walker(grid: Grid, policy: Policy, router: Router) -> Walker:
    layout, rows = grid.layout, len(grid.y)
    places = max(len(grid.x), len(grid.point_of)) + 2
    walker = Walker(
        kernel=0,
        router=router,
        spots=grid.stops,
        rule=NO_RULE if policy.rule is None else policy.rule,
        blocks=grid.blocks,
        depot_aisle=grid.depot_aisle,
        ends_at_depot=not layout.end_depots,
        across=grid.across,
        height=grid.height,
        way_in=grid.shortest_ways(grid.way_in[:, np.newaxis])[:, 0].copy(),
        way_out=grid.shortest_ways(grid.way_out),
        is_safe=safe_states(layout) if policy.rule == HMEA else ints(0),
        exact_aisles=exact_aisles(grid),
        waypoints=ints(4 * (places + rows), 2),  # two trips for each subaisle with a stop
        walked=ints(2),
        sequence=ints(places),
        came_from=ints(places, rows),
        shortest=ints(places, rows),
        stops=ints(places, stops.COLUMNS),
        taken=ints(len(router.demand.sources)),
        fixed=ints(len(router.spots)),
        users=ints(grid.size),
    )
    return replace(walker, kernel=address_of(kernel_of(policy), walker))
