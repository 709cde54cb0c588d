"""Scattered storage: branch and bound over the spots that a tour visits.

The shortest tour through the committed spots is a lower bound. If it passes enough of every
article, it is optimal. Otherwise a spot of a missed article is first committed, then refused.
"""

from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import contains, toggle
from pricing.kernels.compilation import inlined, routine
from pricing.routing.demand import Demand
from pricing.routing.measure import NODES
from pricing.routing.space.layers import ACTION
from pricing.routing.space.recurrence import backward, forward, trace
from pricing.routing.space.state_space import StateSpace, work_per_pass
from pricing.routing.space.subaisle import PROFILE, length_with_spot, measure_subaisle, reach_of
from pricing.routing.space.unrolled import unrolled_backward, unrolled_forward
from pricing.routing.states import ACTIONS
from pricing.routing.wants import PROVEN, WANTED, Wants, build_wants, gather_articles

PATIENCE, TRAIL, _LAST_NODE = range(5, 8)  # further entries of `Query.counts`
_NO_SPOT = -1


class Router(Wants):
    """A state space, the demand, and the scratch arrays of one search at a time."""

    space: StateSpace
    wants: Wants  # the same arrays, for the searches that need no state space
    refused: Ints  # bit set
    usual_source: Ints  # by article: (subaisle, depth, supply) of the spot that last served it
    trail: Ints  # spots committed, and refused (complemented), on the way to this node
    branches: Ints  # where on the trail the committed branching spots are
    profile: Ints
    before: Ints
    after: Ints
    rest: Ints
    path: Ints
    reach: Ints  # [subaisle]: see `reach_of`
    best_reach: Ints  # the reach of the shortest tour found


def build_router(space: StateSpace, demand: Demand, stop: Ints) -> Router:
    subaisles, words = len(space.length), len(space.subaisle_of)
    articles, wants = (
        len(demand.first_source) - 1,
        build_wants(demand, stop, 2 * work_per_pass(space)),
    )
    wants.counts[PATIENCE] = INFINITE
    return Router(
        **vars(wants),
        space=space,
        wants=wants,
        refused=ints(words),
        usual_source=ints(articles, 3),
        trail=ints(2 * len(demand.sources)),
        branches=ints(len(demand.sources)),
        profile=ints(subaisles, PROFILE),
        before=ints(subaisles + 1, space.states),
        after=ints(2, space.states),
        rest=ints(subaisles, ACTIONS),
        path=ints(subaisles),
        reach=ints(subaisles, 2),
        best_reach=ints(subaisles, 2),
    )


@routine
def search_positions(router: Router, batch: Ints, floor: int, cutoff: int, nodes: int) -> int:
    """The shortest tour for the orders in `batch`, whose fixed spots are in `router.spots`.

    `floor` is a known lower bound. A result of `cutoff` or more is only a lower bound. Once the
    deadline has passed the result proves nothing, but without a cutoff it is still a real tour.
    The same holds after so many `nodes`. In any case `counts[PROVEN]` is a lower bound.
    """
    space = router.space
    for subaisle in range(len(router.profile)):
        measure_subaisle(space, router.spots, subaisle, router.profile)
    router.counts[WANTED] = -1  # gathered only if the fixed spots alone stay below the cutoff
    router.counts[_LAST_NODE] = router.counts[NODES] + nodes
    best, least_pruned, root_bound, depth = cutoff, INFINITE, floor, 0
    while True:
        bound = shortest_tour(router)
        if len(router.wanted) == 0:  # nothing to choose
            best = min(best, bound)
        if bound < best:
            if router.counts[WANTED] < 0:
                gather_articles(router, batch)
            trace_reach(router)
            missed = _sort_out_missed(router)
            if missed == 0:
                best = bound
                for subaisle in range(len(router.reach)):
                    router.best_reach[subaisle, 0] = router.reach[subaisle, 0]
                    router.best_reach[subaisle, 1] = router.reach[subaisle, 1]
            else:
                bound, spot, least_refused = _probe(router, missed, best)
                if depth == 0:
                    root_bound = max(root_bound, min(bound, least_pruned))
                if bound < best:
                    least_pruned = min(least_pruned, least_refused)
                    if spot != _NO_SPOT:
                        router.branches[depth] = router.counts[TRAIL]
                        depth += 1
                        commit(router, spot)
                    if not _must_stop(router, best):
                        continue
        least_pruned = min(least_pruned, bound)
        if depth == 0 or best <= root_bound or _must_stop(router, best):
            break
        depth -= 1
        spot = router.trail[router.branches[depth]]
        undo(router, router.branches[depth])
        refuse(router, spot)
    undo(router, 0)
    router.counts[PROVEN] = min(best, max(root_bound, least_pruned if depth == 0 else 0))
    if best < cutoff:
        return best
    return max(cutoff, root_bound, least_pruned if depth == 0 else cutoff)


@inlined
def shortest_tour(router: Router) -> int:
    """Through the spots in the profiles."""
    router.counts[NODES] += 1
    if router.space.unrolled:
        return unrolled_forward(router.space, router.profile, router.before)
    return forward(router.space, router.profile, router.before)


@inlined
def look_back(router: Router) -> None:
    """After `shortest_tour`: fill in `rest`, from which any one more spot can be priced."""
    if router.space.unrolled:
        unrolled_backward(router.space, router.profile, router.before, router.rest)
    else:
        backward(router.space, router.profile, router.before, router.after, router.rest)


@inlined
def _must_stop(router: Router, best: int) -> bool:
    spent = router.stop[0] != 0 or router.counts[NODES] > router.counts[_LAST_NODE]
    return bool(spent and best < INFINITE)


@inlined
def commit_best_tour(router: Router, batch: Ints) -> None:
    """After a search, add spots on its best tour to `router.spots` until they supply the batch."""
    demand = router.demand
    for index in range(gather_articles(router, batch)):
        article = router.wanted[index]
        lacking = router.quantity[article]
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot = demand.sources[source, 0]
            if lacking > 0 and is_passed(router.space, router.best_reach, spot):
                lacking -= demand.sources[source, 1]
                if not contains(router.spots, spot):
                    toggle(router.spots, spot)


@inlined
def trace_reach(router: Router) -> None:
    trace(router.space, router.profile, router.before, router.path)
    for subaisle in range(len(router.path)):
        action = router.space.arcs[router.path[subaisle], ACTION]
        from_front, from_back = reach_of(router.space, router.profile, subaisle, action)
        router.reach[subaisle, 0] = from_front
        router.reach[subaisle, 1] = from_back


@inlined
def is_passed(space: StateSpace, reach: Ints, spot: int) -> bool:
    subaisle, depth = space.subaisle_of[spot >> 6], space.depth[spot]
    return bool((depth <= reach[subaisle, 0]) | (depth >= reach[subaisle, 1]))


@inlined
def _sort_out_missed(router: Router) -> int:
    """Move the articles that the traced tour passes too little of to the front; count them."""
    demand, missed = router.demand, 0
    for index in range(router.counts[WANTED]):
        article = router.wanted[index]
        lacking, usual = router.quantity[article], router.usual_source[article]
        subaisle, depth = usual[0], usual[1]
        on_tour = (depth <= router.reach[subaisle, 0]) | (depth >= router.reach[subaisle, 1])
        if on_tour and usual[2] >= lacking:
            continue
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot, supply = demand.sources[source, 0], demand.sources[source, 1]
            if is_passed(router.space, router.reach, spot):
                lacking -= supply
                if lacking <= 0:
                    usual[0], usual[1] = (
                        router.space.subaisle_of[spot >> 6],
                        router.space.depth[spot],
                    )
                    usual[2] = supply
                    break
        if lacking > 0:
            router.wanted[index] = router.wanted[missed]
            router.wanted[missed] = article
            missed += 1
    return missed


@inlined
def _probe(router: Router, missed: int, cutoff: int) -> tuple[int, int, int]:
    """Price the spots of the missed articles; refuse those that reach the cutoff.

    Returns the node's bound, the spot to branch on, and the least price refused. There is no
    spot to branch on when an article had no choice left: its spot is committed instead.
    """
    space, demand = router.space, router.demand
    look_back(router)
    bound, branch_spot, branch_choices, least_refused = -1, _NO_SPOT, 0, INFINITE
    first_decision = router.counts[TRAIL]
    forced = False
    for index in range(missed):
        article = router.wanted[index]
        surplus = -router.quantity[article]
        cheapest, cheapest_spot, cheapest_supply, choices = INFINITE, _NO_SPOT, 0, 0
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            spot, supply = demand.sources[source, 0], demand.sources[source, 1]
            if contains(router.refused, spot):
                continue
            if not is_passed(space, router.reach, spot):
                price = length_with_spot(space, router.profile, router.rest, spot)
                if price < cheapest:
                    cheapest, cheapest_spot, cheapest_supply = price, spot, supply
                if price >= cutoff:
                    least_refused = min(least_refused, price)
                    refuse(router, spot)
                    continue
                choices += 1
            surplus += supply
        if surplus < 0:
            return least_refused, _NO_SPOT, least_refused
        if cheapest_supply > surplus and not contains(router.spots, cheapest_spot):
            forced = True
            push(router, cheapest_spot)
        if cheapest > bound or (cheapest == bound and choices < branch_choices):
            bound, branch_spot, branch_choices = cheapest, cheapest_spot, choices
    measure_committed(router, first_decision)
    return bound, _NO_SPOT if forced else branch_spot, least_refused


@inlined
def measure_committed(router: Router, first_decision: int) -> None:
    """After a probe, whose prices rest on the old profiles."""
    for entry in range(first_decision, router.counts[TRAIL]):
        if router.trail[entry] >= 0:
            subaisle = router.space.subaisle_of[router.trail[entry] >> 6]
            measure_subaisle(router.space, router.spots, subaisle, router.profile)


@inlined
def push(router: Router, decision: int) -> None:
    if decision >= 0:
        toggle(router.spots, decision)
    else:
        toggle(router.refused, ~decision)
    router.trail[router.counts[TRAIL]] = decision
    router.counts[TRAIL] += 1


@inlined
def refuse(router: Router, spot: int) -> None:
    push(router, ~spot)


@inlined
def commit(router: Router, spot: int) -> None:
    push(router, spot)
    measure_subaisle(
        router.space, router.spots, router.space.subaisle_of[spot >> 6], router.profile
    )


@inlined
def undo(router: Router, length: int) -> None:
    for entry in range(length, router.counts[TRAIL]):
        spot = router.trail[entry]
        if spot < 0:
            toggle(router.refused, ~spot)
        else:
            toggle(router.spots, spot)
            subaisle = router.space.subaisle_of[spot >> 6]
            measure_subaisle(router.space, router.spots, subaisle, router.profile)
    router.counts[TRAIL] = length
