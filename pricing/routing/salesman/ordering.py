"""The best order of given stops: over subsets if they are few, and otherwise by branch and cut."""

import numpy as np

from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.compilation import inlined, kernel, routine
from pricing.kernels.records import Record
from pricing.routing.measure import OTHER_WORK
from pricing.routing.salesman.cuts import Groups, build_groups, cut_combs, cut_subtours
from pricing.routing.salesman.moves import length_of, shorten
from pricing.routing.salesman.program import (
    END,
    IS_DIRECTED,
    IS_ROUND,
    ROOM,
    STOPS,
    WORK,
    Program,
    bound_and_list,
    build_program,
    drop_cuts,
    set_up,
)
from pricing.routing.salesman.simplex import BLOCKED, FEASIBLE, TINY, TIRED, pivot_on, refresh
from pricing.routing.salesman.subsets import Subsets, build_subsets, order_by_subsets, subsets_work
from pricing.routing.wants import PROVEN, Wants
from pricing.routing.ways import FINISH, START, Ways

MOST_STOPS = 1000
"""For branch and cut. A longer tour gets only the bound of some of its stops."""

_SETTLED, _STUCK = -1, -2  # in place of a leg to branch on
_PROGRAM_WORK = 25  # times the square of the stops, about
_DUAL_TOLERANCE = 1e-5  # steps
_COMB_ROUNDS = 10  # in a node
_MOST_DEPTH = 20  # for each stop
_PATIENCE = 20  # rounds of cuts and legs in a node, for each stop


class Salesman(Record):
    ways: Ways
    counts: Ints  # the query's
    stop: Ints
    subsets: Subsets
    program: Program
    groups: Groups
    branches: Ints  # by depth: the leg that is first taken, then left out
    found: Ints  # scratch for a tour


def build_salesman(ways: Ways, wants: Wants) -> Salesman:
    stops = min(len(ways.rank), MOST_STOPS)
    parts = build_subsets(len(ways.rank)), build_program(stops), build_groups(stops)
    return Salesman(
        ways, wants.counts, wants.stop, *parts, ints(_MOST_DEPTH * stops), ints(stops + 2)
    )


@kernel
def order_stops(salesman: Salesman, tour: Ints, floor: int, cutoff: int, until: int) -> int:
    """Reorder a tour, and return its length. `counts[PROVEN]` gets a bound on all orders.

    That reaches the length or the cutoff, unless the deadline has passed or the query's work has
    reached `until`, or the tour is beyond branch and cut.
    """
    ways, counts, stops = salesman.ways, salesman.counts, len(tour) - 2
    length, work = length_of(ways, tour), subsets_work(ways, tour)
    counts[PROVEN], counts[OTHER_WORK] = floor, counts[OTHER_WORK] + 10 + stops
    if floor >= min(length, cutoff):
        return length
    if work <= _PROGRAM_WORK * stops * stops * (1 + ways.is_directed):
        order_by_subsets(salesman.subsets, ways, tour)
        counts[PROVEN], counts[OTHER_WORK] = length_of(ways, tour), counts[OTHER_WORK] + work
        return int(counts[PROVEN])
    if _is_spent(salesman, until):
        return length
    if stops > MOST_STOPS:
        _bound_by_sample(salesman, tour, min(length, cutoff), until)
        return length
    return _branch_and_cut(salesman, tour, length, cutoff, until)


@inlined
def _is_spent(salesman: Salesman, until: int) -> bool:
    salesman.counts[OTHER_WORK] += salesman.program.sizes[WORK]
    salesman.program.sizes[WORK] = 0
    return bool(salesman.counts[OTHER_WORK] >= until or salesman.stop[0])


@inlined
def _bound_by_sample(salesman: Salesman, tour: Ints, best: int, until: int) -> None:
    sample = salesman.found
    for place in range(len(sample)):
        sample[place] = tour[place * (len(tour) - 1) // (len(sample) - 1)]
    set_up(salesman.program, salesman.ways, sample)
    salesman.counts[PROVEN] = max(salesman.counts[PROVEN], _solve_node(salesman, best, until)[0])


@inlined
def _branch_and_cut(salesman: Salesman, tour: Ints, length: int, cutoff: int, until: int) -> int:
    program, counts, branches, depth = salesman.program, salesman.counts, salesman.branches, 0
    set_up(program, salesman.ways, tour)
    is_fresh = False
    while True:
        bound, status = _solve_node(salesman, min(length, cutoff), until)
        if depth == 0:
            counts[PROVEN] = min(length, max(counts[PROVEN], bound))
        if status == FEASIBLE and _read_tour(program, salesman.found[: len(tour)]):
            length = _keep_shorter(salesman, tour, length)
        if depth == 0 and counts[PROVEN] < min(length, cutoff):
            passes = shorten(salesman.ways, tour, salesman.stop)
            length = length_of(salesman.ways, tour)
            counts[OTHER_WORK] += 2 * passes * len(tour) ** 2
        branch = _SETTLED if bound >= min(length, cutoff) else _branching_leg(program)
        is_spent = _is_spent(salesman, until) or depth == len(branches)
        # With nothing in doubt and no proof, the room for cuts is full or errors have built up.
        is_muddled = branch == _STUCK or (branch >= 0 and program.value[branch] > 1 - 2 * TINY)
        is_fresh = is_muddled and not (is_fresh or is_spent)
        if is_fresh:
            drop_cuts(program)
            continue
        if branch == _SETTLED:
            while depth and program.upper[branches[depth - 1]] == 0:
                depth -= 1
                program.upper[branches[depth]] = 1
            if depth == 0:
                counts[PROVEN] = max(counts[PROVEN], min(length, cutoff))
        if counts[PROVEN] >= min(length, cutoff) or branch == _STUCK or is_spent:
            return length
        if branch == _SETTLED:
            program.lower[branches[depth - 1]] = program.upper[branches[depth - 1]] = 0
        else:
            branches[depth], program.lower[branch], depth = branch, 1, depth + 1


@routine
def _solve_node(salesman: Salesman, best: int, until: int) -> tuple[int, int]:
    """A bound on its tours, and how the simplex method last ended."""
    program, step = salesman.program, salesman.ways.step
    bound, status, combs, tolerance = 0.0, TIRED, 0, _DUAL_TOLERANCE * step
    enough = float((best - 1) // step * step) + step / 2  # beyond it, no tour is below the best
    for _ in range(_PATIENCE * program.sizes[STOPS]):
        status = pivot_on(program, refresh(program, tolerance), enough)
        listed = program.sizes[END]
        if status == BLOCKED and bound_and_list(program, program.entry, 0.0, TINY) > TINY:
            return INFINITE, status
        if status != BLOCKED:
            bound = max(bound, bound_and_list(program, program.duals, 1.0, tolerance))
        if bound > enough - step / 2 or _is_spent(salesman, until):
            break
        if program.sizes[END] > listed:
            status = TIRED
        elif status != FEASIBLE:
            break
        elif not cut_subtours(salesman.groups, program):
            if combs == _COMB_ROUNDS or not cut_combs(salesman.groups, program):
                break
            combs += 1
    return int(np.ceil(bound / step)) * step, status


@inlined
def _branching_leg(program: Program) -> int:
    """A long one in doubt, or else one that is taken without being forced."""
    best, most = _STUCK, -1.0
    for variable in range(program.sizes[ROOM], program.sizes[END]):
        value = program.value[variable]
        if value > TINY and program.lower[variable] < program.upper[variable]:
            doubt = max(0.0, min(value, 1 - value) - TINY) * (1 + abs(program.cost[variable]))
            best, most = variable if doubt > most else best, max(doubt, most)
    return best


@inlined
def _read_tour(program: Program, tour: Ints) -> bool:
    """Whether the legs that are mostly taken make a tour."""
    sizes, depot = program.sizes, program.sizes[STOPS]
    node, came_by = depot, -1
    for place in range(1, depot + 1):
        following = depot
        for variable in range(sizes[ROOM], sizes[END]):
            if program.value[variable] > 0.9 and variable != came_by:
                tail, head = program.tail[variable], program.head[variable]
                is_two_way = not sizes[IS_DIRECTED] and (node < depot or sizes[IS_ROUND])
                if tail == node or (head == node and is_two_way):
                    following, came_by = head + tail - node, variable
                    break
        if following == depot:
            return False
        node, tour[place] = following, program.points[following]
    tour[0], tour[depot + 1] = START, FINISH
    for place in range(1, depot + 1):  # the values are not to be trusted
        for earlier in range(1, place):
            if tour[earlier] == tour[place]:
                return False
    sizes[WORK] += depot * (sizes[END] - sizes[ROOM]) // 6
    return True


@inlined
def _keep_shorter(salesman: Salesman, tour: Ints, length: int) -> int:
    found = length_of(salesman.ways, salesman.found[: len(tour)])
    for place in range(len(tour) if found < length else 0):
        tour[place] = salesman.found[place]
    return min(found, length)
