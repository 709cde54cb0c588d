"""The kernels that measure a batch on any floor.

With a choice of bins, the searches over sequences and over bins take turns with growing budgets.
The first suits tours that pass most articles anyway, the second many fixed stops or few lanes.
"""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import call_at, inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.routing.exact.sequence_search import STOPS, Sequences
from pricing.routing.measure import BEST, OTHER_WORK, Measure
from pricing.routing.salesman.bins import BEST_SIZE, Bins, order_tour, start_tour
from pricing.routing.salesman.moves import length_of, shorten
from pricing.routing.stock import Routes, StockTerms, least_with_stock, load_route
from pricing.routing.wants import PROVEN, gather_articles
from pricing.routing.ways import FINISH, START

_MEAN_WORK, _HARD_TOURS, _FOR_BINS = range(3)  # entries of `Errand.form`
_LEAST_WORK, _SPACING, _TRUST = 2_000, 16, 4  # the last counts the trials that it takes to switch
_PATIENCE, _GROWTH = 30, 4  # times the mean work for the first turn; from turn to turn
_RIVAL = 4  # the search that has lately lost gets so many times less


class Errand(Record):
    bins: Bins
    free_stock: StockTerms  # without prices or rules
    sequences: Sequences
    search_bins: int  # addresses
    search_sequences: int
    form: Ints
    budget: int = INFINITE  # of work, after which the answer is
    is_floor: bool = False  # the bound so far, or else the best tour


@kernel
def errand_length(errand: Errand, batch: Ints, floor: int, cutoff: int) -> int:
    """A tour below the cutoff is left in `bins.best`, and a bound in `counts[PROVEN]`."""
    bins, wants, form = errand.bins, errand.bins.wants, errand.form
    start, has_choice = wants.counts[OTHER_WORK], gather_articles(wants, batch) > 0
    best, until, first_floor = cutoff, start + errand.budget, floor
    turn = _PATIENCE * max(_LEAST_WORK, form[_MEAN_WORK]) if has_choice else INFINITE
    by_bins, is_favourite = form[_FOR_BINS] >= 0 or not has_choice, True
    while floor < best:
        before = wants.counts[OTHER_WORK]
        work = min(turn if is_favourite else turn // _RIVAL, until - before)
        by_bins |= work <= 0 or wants.stop[0] != 0  # only that search then still finds a tour
        best, floor = _search(errand, by_bins, batch, floor, best, work)
        is_stuck = by_bins and wants.counts[OTHER_WORK] < before + work
        is_spent = wants.stop[0] or wants.counts[OTHER_WORK] >= until
        if floor >= best or is_stuck or (is_spent and best < INFINITE):
            break
        turn = turn if is_favourite else min(_GROWTH * turn, INFINITE)
        by_bins, is_favourite = not by_bins, not is_favourite
    if has_choice and floor >= best:
        _learn(errand, by_bins, batch, first_floor, best, wants.counts[OTHER_WORK] - start)
    if floor < best < cutoff and not errand.is_floor:
        tour = bins.best[: bins.sizes[BEST_SIZE]]
        wants.counts[OTHER_WORK] += 2 * shorten(bins.ways, tour, wants.stop) * len(tour) ** 2
        best = length_of(bins.ways, tour)
    if errand.budget == INFINITE:
        _require_proof(bins, floor >= best)
    wants.counts[PROVEN], wants.counts[BEST] = floor, best if best < cutoff else INFINITE
    if errand.is_floor and floor < best:
        return floor
    return best if best < cutoff else max(cutoff, floor)


@routine
def _search(
    errand: Errand, by_bins: bool, batch: Ints, floor: int, best: int, work: int
) -> tuple[int, int]:
    """The best length and the floor after it."""
    bins = errand.bins
    if not by_bins:
        best = _by_sequences(errand, batch, floor, best, work)
        return best, max(floor, bins.wants.counts[PROVEN])
    call_at(errand.search_bins, (bins, errand.free_stock, batch, float(floor), float(best), work))
    return min(best, int(bins.outcome[0])), max(floor, int(bins.outcome[1]))


@inlined
def _learn(errand: Errand, by_bins: bool, batch: Ints, floor: int, best: int, work: int) -> None:
    """Now and then, the other search may try to repeat a hard proof with less work."""
    form, is_hard = errand.form, work > max(_LEAST_WORK, errand.form[_MEAN_WORK])
    form[_MEAN_WORK] += (work - form[_MEAN_WORK]) >> 5
    form[_HARD_TOURS] += is_hard
    if is_hard and (form[_HARD_TOURS] < _SPACING or form[_HARD_TOURS] % _SPACING == 0):
        by_bins ^= _search(errand, not by_bins, batch, floor, best, work // 2)[1] >= best
        form[_FOR_BINS] = min(max(form[_FOR_BINS] + 2 * by_bins - 1, -_TRUST), _TRUST)


@inlined
def _by_sequences(errand: Errand, batch: Ints, floor: int, best: int, work: int) -> int:
    bins, sequences = errand.bins, errand.sequences
    length = call_at(errand.search_sequences, (sequences, batch, floor, best, work))
    if length < best:
        size = 1
        for spot in sequences.best[: sequences.counts[STOPS]]:
            point, is_new = bins.ways.number[spot], True  # several articles may share it
            for earlier in bins.best[1:size]:
                is_new &= earlier != point
            bins.best[size], size = point, size + is_new
        bins.best[0], bins.best[size], bins.sizes[BEST_SIZE] = START, FINISH, size + 1
    return min(length, best)


@inlined
def _require_proof(bins: Bins, is_proven: bool) -> None:
    """A tour that is beyond the searches ends the proof as the deadline would."""
    if not is_proven:
        bins.wants.stop[0] = 1


@kernel
def improve_order(bins: Bins, tour: Ints, work: int) -> int:
    """With the shortest order that so much work finds."""
    counts = bins.wants.counts
    shorten(bins.ways, tour, bins.wants.stop)
    until = counts[OTHER_WORK] + work
    length = call_at(bins.order_stops, (bins.salesman, tour, 0, INFINITE, until))
    if work == INFINITE:
        _require_proof(bins, counts[PROVEN] >= length)
    return length


@kernel
def start_in_any_order(bins: Bins) -> None:
    start_tour(bins)


class StockErrand(Record):
    bins: Bins
    search_bins: int
    plain: Measure
    terms: StockTerms
    is_taking: bool = False  # whether the units must be left in `terms.takes`


@kernel
def errand_cost(errand: StockErrand, batch: Ints, floor: int, cutoff: int) -> int:
    bins, terms, limit = errand.bins, errand.terms, cutoff / errand.terms.scale
    least, is_plain = least_with_stock(bins.wants, errand.plain, terms, batch, limit)
    if least < limit and (errand.is_taking or not is_plain):
        least = max(least, floor / terms.scale)
        best = float(INFINITE) if cutoff >= INFINITE else limit
        call_at(errand.search_bins, (bins, terms, batch, least, best, INFINITE))
        least = bins.outcome[0]
        _require_proof(bins, bins.outcome[1] >= least - 1e-6)
    return cutoff if least >= limit else int(least * terms.scale)


@kernel
def route_errands(errand: StockErrand, taking: Measure, routes: Routes, is_given: bool) -> None:
    """A route's reach is the set of its stops."""
    bins, wants = errand.bins, errand.bins.wants
    for row in range(len(routes.batches)):
        if load_route(wants, errand.terms, taking, routes, row, is_given):
            start_tour(bins)
            routes.length[row] = order_tour(bins, 0, INFINITE, INFINITE)
            _require_proof(bins, wants.counts[PROVEN] >= routes.length[row])
            copy_words(wants.spots, routes.reach[row])
