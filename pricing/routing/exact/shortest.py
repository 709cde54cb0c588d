"""The kernels that measure a batch on parallel aisles."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import kernel
from pricing.kernels.records import Record
from pricing.routing.exact.positions import Router
from pricing.routing.exact.recent_tours import RecentTours, remember, shortest_recent
from pricing.routing.exact.tour_searches import TourSearches, commit_tour, has_reach, search_tour
from pricing.routing.measure import BEST, effort
from pricing.routing.space.recurrence import forward, trace
from pricing.routing.space.subaisle import measure_subaisle
from pricing.routing.space.unrolled import unrolled_length
from pricing.routing.states import PASS, SKIP
from pricing.routing.wants import PROVEN


class Request(Record):
    router: Router
    searches: TourSearches
    recent: RecentTours
    budget: int = INFINITE  # of work, after which the bound so far is the answer
    is_route: bool = False  # whether to leave the tour's stops in `router.spots`


@kernel
def searched_length(request: Request, batch: Ints, floor: int, cutoff: int) -> int:
    router, searches, before = request.router, request.searches, effort(request.router.query)
    known = INFINITE if request.is_route else shortest_recent(request.recent, batch)
    router.counts[BEST] = known
    if known <= floor:
        return known
    length = search_tour(searches, router, batch, floor, min(known, cutoff), request.budget)
    if request.is_route:
        commit_tour(searches, router, batch)
    elif request.budget < INFINITE and router.counts[PROVEN] < min(length, known, cutoff):
        return int(router.counts[PROVEN])
    elif length < min(known, cutoff):
        router.counts[BEST] = length
        if effort(router.query) > before + 1 and has_reach(searches):
            remember(request.recent, router, length)
    return min(known, length)


@kernel
def length_through_spots(router: Router, batch: Ints, floor: int, cutoff: int) -> int:
    return unrolled_length(router.space, router.spots)


@kernel
def trace_spots(router: Router, pass_empty_aisles: bool) -> int:
    """The length of the tour through `router.spots`. Its arcs are left in `router.path`."""
    for subaisle in range(len(router.profile)):
        measure_subaisle(router.space, router.spots, subaisle, router.profile)
        if router.profile[subaisle, SKIP] == 0 and not pass_empty_aisles:
            router.profile[subaisle, PASS] = INFINITE  # never shorter, but it could tie
    length = forward(router.space, router.profile, router.before)
    trace(router.space, router.profile, router.before, router.path)
    return length
