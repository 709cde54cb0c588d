"""Says quickly, and only roughly, what an order would add to a cart and what it costs in its own.

Each cart keeps the detour to each zone of the floor. A zone is one point, unless there are many.
"""

import numpy as np

from bpc.heuristics.batching import END, Batching
from bpc.heuristics.local_search.chain import WORK, Chain
from bpc.heuristics.local_search.lines import Lines
from bpc.heuristics.local_search.tours import Trial, order_at
from pricing.kernels.arrays import Indices, Ints, Shorts, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.distances import LONGEST_WAY, Distances, way, ways_among
from pricing.routing.ways import FINISH, START

ORDER, SAVING, TELLTALES = range(3)  # of an entry of `Guide.partners`; the last takes four
_MOST_ZONES, _MOST_LISTED = 1024, 40
_MOST_BINS = 40  # of an article
_MOST_CANDIDATES = 20_000  # points, to choose the zones' centres from


class Zones(Record):
    of_point: Ints
    ways: Shorts
    inward: Shorts  # the same, by the zone that they lead to
    first_choice: Indices  # by order
    choices: Shorts  # the zones of each line's bins, doubled, plus one for a line's last
    telltales: Shorts  # [order]: three zones of which it needs one, and a fourth that it needs


class Guide(Record):
    zones: Zones
    detour: Shorts  # [cart, zone]
    saving: Ints  # by order: how much shorter its cart's tour is without it
    # By cart, side by side for a quick look: some of its orders, and what is known of each.
    listed: Ints
    partners: Indices


def build_zones(distances: Distances, lines: Lines) -> Zones:
    points = centres = np.arange(len(distances.stops))
    of_point = points
    if len(points) > _MOST_ZONES:
        centres = _spread_out(distances, points[:: 1 + len(points) // _MOST_CANDIDATES])
        parts = np.array_split(points, 1 + len(points) // _MOST_CANDIDATES)
        nearest = [_apart(distances, part, centres[FINISH + 1 :]).argmin(1) for part in parts]
        of_point = np.concatenate(nearest) + FINISH + 1
        of_point[: FINISH + 1] = centres[: FINISH + 1]
    ways = ways_among(distances, centres)
    first_choice, choices = _choices(lines, of_point[lines.point], ways[START])
    inward = np.ascontiguousarray(ways.T) if distances.is_directed else ways
    return Zones(of_point, ways, inward, first_choice, choices, _telltales(first_choice, choices))


def _apart(distances: Distances, points: Ints, others: Ints) -> Shorts:
    """In whichever direction is shorter."""
    there = ways_among(distances, points, others)
    return (
        np.minimum(there, ways_among(distances, others, points).T)
        if distances.is_directed
        else there
    )


def _telltales(first_choice: Indices, choices: Shorts) -> Shorts:
    """From an order's first choices. START stands in where they say too little."""
    places = first_choice[:-1, np.newaxis] + np.arange(4)
    is_own = places < first_choice[1:, np.newaxis]
    first = np.where(is_own, np.append(choices, 0)[np.minimum(places, len(choices))], 2 * START)
    rows, last = np.arange(len(first)), (first[:, :3] & 1).argmax(axis=1)
    telltales = first[rows[:, np.newaxis], np.minimum(np.arange(4), last[:, np.newaxis])]
    following = first[rows, last + 1]
    telltales[:, 3] = np.where(following & 1, following, 2 * START)
    telltales[first[rows, last] & 1 == 0] = 2 * START
    return np.asarray(telltales >> 1, np.int16)


def _choices(lines: Lines, zone_of_bin: Ints, from_start: Shorts) -> tuple[Indices, Shorts]:
    """An order's farthest line comes first. One with very many bins fits any tour."""
    away = lines.nearest(from_start[zone_of_bin])
    articles = lines.article[np.lexsort((-away, lines.order))]
    counts = np.diff(lines.first_bin)[articles]
    counts[counts > _MOST_BINS] = 0
    starts = np.append(0, counts.cumsum())
    bins = np.arange(starts[-1]) + np.repeat(lines.first_bin[articles] - starts[:-1], counts)
    choices = (2 * zone_of_bin[bins]).astype(np.int16)
    choices[starts[1:][counts > 0] - 1] += 1
    return starts[lines.first_line].astype(np.int32), choices


def _spread_out(distances: Distances, points: Ints) -> Ints:
    """Both ends of a tour, and then always the point that is farthest from those before."""
    points = points[points > FINISH]
    centres, away = [*range(FINISH + 1)], np.full(len(points), LONGEST_WAY)
    while len(centres) < _MOST_ZONES:
        centres.append(points[away.argmax()])
        away = np.minimum(away, _apart(distances, np.array(centres[-1:]), points)[0])
    return np.array(centres, np.int64)


def build_guide(zones: Zones, carts: int, orders: int) -> Guide:
    detour = np.zeros((carts, len(zones.ways)), np.int16)
    partners = np.zeros(
        (carts, min(_MOST_LISTED, 2 + 2 * orders // carts), TELLTALES + 4), np.int32
    )
    return Guide(zones, detour, ints(orders), ints(carts), partners)


@routine
def tabulate_detours(zones: Zones, trial: Trial, chain: Chain, draft: int, detour: Shorts) -> None:
    points = trial.point[draft]
    for zone in range(len(detour)):
        detour[zone] = 2 * LONGEST_WAY
    for place in range(trial.size[draft] + 1):
        here, there = zones.of_point[points[place]], zones.of_point[points[place + 1]]
        if here != there:
            one, other, leg = zones.ways[here], zones.inward[there], zones.ways[here, there]
            for zone in range(len(detour)):
                detour[zone] = min(detour[zone], np.int16(one[zone] + other[zone] - leg))
    chain.counts[WORK] += (trial.size[draft] + 2) * (len(detour) // 32 + 4)


@routine
def update_savings(plan: Batching, guide: Guide, trial: Trial, draft: int) -> None:
    points, legs, size = trial.point[draft], trial.leg[draft], trial.size[draft]
    start, walked = 0, legs[0]
    for place in range(1, size + 1):
        guide.saving[order_at(trial, draft, place)] = 0
    for place in range(1, size + 1):
        order, walked = order_at(trial, draft, place), walked + legs[place]
        if place == size or order_at(trial, draft, place + 1) != order:
            guide.saving[order] += walked - way(trial.distances, points[start], points[place + 1])
            start, walked = place, legs[place]
    cart, count = trial.cart[draft], 0
    order = plan.first[cart]
    while order != END and count < guide.partners.shape[1]:
        entry = guide.partners[cart, count]
        entry[ORDER], entry[SAVING] = order, guide.saving[order]
        for index in range(4):
            entry[TELLTALES + index] = guide.zones.telltales[order, index]
        order, count = plan.following[order], count + 1
    guide.listed[cart] = count


@inlined
def misfit(zones: Zones, order: int, detour: Shorts, cutoff: int) -> int:
    """About what the order adds to the tour with these detours. It gives up at `cutoff`."""
    dearest, total, least = 0, 0, 2 * LONGEST_WAY
    for index in range(zones.first_choice[order], zones.first_choice[order + 1]):
        choice = zones.choices[index]
        least, is_last = min(least, detour[choice >> 1]), choice & 1
        dearest, total = max(dearest, least * is_last), total + least * is_last
        least = 2 * LONGEST_WAY if is_last else least
        if dearest >= cutoff:
            break
    return together(dearest, total)


@inlined
def together(dearest: int, total: int) -> int:
    """The lines of an order share some of the way, so they cost less than all their detours."""
    return (dearest + 3 * total) >> 2
