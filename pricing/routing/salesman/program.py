"""The linear program of one tour through given stops (Dantzig, Fulkerson & Johnson 1954).

Nodes are the stops, and then the depot. A column is a leg, and counts in a row of its tail and one
of its head. A cut limits the legs within a set of nodes, its handle, and within its teeth, which
are disjoint sets that each reach out of the handle (Groetschel & Padberg 1979).

Legs are listed only once
they are needed. Variables are the rows' slacks and then those legs, and all lie between bounds, so
that any duals give a lower bound.
"""

import numpy as np

from pricing.kernels.arrays import Flags, Floats, Ints, Shorts, ints
from pricing.kernels.bitsets import lowest_bit, word_count
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.ways import BARRED, FINISH, START, Ways, leg

# Entries of `Program.sizes`. Cuts follow the DEGREES, and legs follow the room for rows.
STOPS, DEGREES, ROWS, ROOM, END, WORDS, IS_ROUND, IS_DIRECTED, WORK = range(9)
NONBASIC = -1
HANDLE = 1

_SPARE_CUTS, _NEIGHBOURS = 32, 3
_NUDGE = 0.2  # of a step, shared among a tour's legs: without ties the simplex method never stalls
_SAFETY = 1e-14  # of the sum of all terms; far above their rounding error


class Program(Record):
    sizes: Ints
    points: Ints  # by node
    costs: Floats  # [tail, head], flat; infinite where there is no such column
    is_listed: Flags  # likewise
    head_row: Ints  # by node; that of a tail is the node's own number
    part: Shorts  # [node, cut]: twice the number of its tooth, if any, plus HANDLE if it is in that
    cuts_at: Ints  # [node]: bit set of those that it has a part in
    # By row.
    wanted: Floats
    duals: Floats
    basic: Ints
    inverse: Floats  # of the basis
    norms: Floats  # of its rows, squared
    column: Floats  # scratch
    counted: Ints  # scratch: bit set of the cuts with a multiplier
    # By variable.
    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    value: Floats
    reduced: Floats
    entry: Floats  # in the pivot row
    row_of: Ints


def build_program(stops: int) -> Program:
    nodes, cuts = stops + 1, stops + _SPARE_CUTS
    rows = 2 * nodes + cuts
    variables = rows + nodes * nodes
    return Program(
        sizes=ints(9),
        points=ints(nodes),
        costs=np.zeros(nodes * nodes),
        is_listed=np.zeros(nodes * nodes, np.bool_),
        head_row=ints(nodes),
        part=np.zeros((nodes, cuts), np.int16),
        cuts_at=ints(nodes, word_count(cuts)),
        wanted=np.zeros(rows),
        duals=np.zeros(rows),
        basic=ints(rows),
        inverse=np.zeros((rows, rows | 1)),  # an even width would crowd the processor's cache
        norms=np.zeros(rows),
        column=np.zeros(rows),
        counted=ints(word_count(cuts)),
        tail=ints(variables),
        head=ints(variables),
        cost=np.zeros(variables),
        lower=np.zeros(variables),
        upper=np.zeros(variables),
        value=np.zeros(variables),
        reduced=np.zeros(variables),
        entry=np.zeros(variables),
        row_of=ints(variables),
    )


@routine
def set_up(program: Program, ways: Ways, tour: Ints) -> None:
    """The tour's own legs make it feasible."""
    sizes, stops, is_round = program.sizes, len(tour) - 2, not ways.is_directed
    for stop in range(stops):
        point = program.points[stop] = tour[stop + 1]
        is_round &= leg(ways, START, point) == leg(ways, point, FINISH)
    degrees = 2 * stops + 2 if ways.is_directed else stops + 2 - is_round
    sizes[STOPS], sizes[IS_ROUND], sizes[IS_DIRECTED] = stops, is_round, ways.is_directed
    sizes[DEGREES] = degrees
    sizes[ROOM] = sizes[END] = degrees + stops + _SPARE_CUTS
    sizes[WORDS], sizes[WORK] = (stops + _SPARE_CUTS + 63) >> 6, sizes[WORK] + 4 * stops * stops
    drop_cuts(program)
    for row in range(degrees):
        program.wanted[row] = 0.0
    for node in range(stops + 1):
        is_shared = not ways.is_directed and (node < stops or is_round)
        row = program.head_row[node] = node if is_shared else degrees - 1 - stops + node
        program.wanted[node] += 1
        program.wanted[row] += 1
    _measure(program, ways)
    for node in range(stops + 1):
        _list_either_way(program, node, node + 1 if node < stops else 0)
        _list_neighbours(program, node, 1, stops + 1)
        if ways.is_directed or node == stops:
            _list_neighbours(program, node, stops + 1, 1)


@routine
def drop_cuts(program: Program) -> None:
    """And go back to the basis of slacks, which has no rounding errors."""
    sizes = program.sizes
    sizes[ROWS] = sizes[DEGREES]
    for row in range(sizes[ROOM]):
        for other in range(sizes[ROOM]):
            program.inverse[row, other] = 0.0
        program.inverse[row, row] = program.norms[row] = 1.0
        program.basic[row] = program.row_of[row] = row
        program.cost[row] = program.duals[row] = program.lower[row] = program.upper[row] = 0.0
    for variable in range(sizes[ROOM], sizes[END]):
        program.row_of[variable] = NONBASIC
    for node in range(sizes[STOPS] + 1):
        for word in range(sizes[WORDS]):
            program.cuts_at[node, word] = 0


@inlined
def _measure(program: Program, ways: Ways) -> None:
    """Both ways of a two-way leg get its cost, and only the one to the later node is ever open."""
    stops, points = program.sizes[STOPS], program.points
    nudge = _NUDGE * ways.step / (stops + 1) / 1024
    for tail in range(stops + 1):
        start = points[tail] if tail < stops else START
        for head in range(stops + 1):
            length = leg(ways, start, points[head] if head < stops else FINISH)
            cost = length - nudge * ((tail + 7) * (head + 7) * 0x9E3779B1 >> 12 & 1023)
            program.costs[tail * (stops + 1) + head] = cost if length < BARRED else np.inf
            program.is_listed[tail * (stops + 1) + head] = False
        program.costs[tail * (stops + 2)] = np.inf


@inlined
def first_head(program: Program, tail: int) -> int:
    """Of the columns from that tail."""
    is_start = tail == program.sizes[STOPS] and not program.sizes[IS_ROUND]
    return 0 if program.sizes[IS_DIRECTED] or is_start else tail + 1


@routine
def _list_neighbours(program: Program, node: int, stride: int, start: int) -> None:
    """The shortest legs in the node's row of the costs, or in its column."""
    last = -np.inf
    for _ in range(_NEIGHBOURS):
        nearest, least = -1, np.inf
        for other in range(program.sizes[STOPS] + 1):
            cost = program.costs[node * start + other * stride]
            cost = cost if cost > last else np.inf
            nearest, least = other if cost < least else nearest, min(cost, least)
        if nearest >= 0:
            tail, head = (node, nearest) if stride == 1 else (nearest, node)
            _list_either_way(program, tail, head)
        last = least


@routine
def _list_either_way(program: Program, tail: int, head: int) -> None:
    if head < first_head(program, tail):
        tail, head = head, tail
    index, variable = tail * (program.sizes[STOPS] + 1) + head, program.sizes[END]
    if not program.is_listed[index]:
        program.is_listed[index], program.sizes[END] = True, variable + 1
        program.tail[variable], program.head[variable] = tail, head
        program.cost[variable], program.row_of[variable] = program.costs[index], NONBASIC
        program.lower[variable], program.upper[variable], program.value[variable] = 0.0, 1.0, 0.0


@inlined
def share(program: Program, cut: int, tail: int, head: int) -> int:
    """How often the leg counts in the cut."""
    one, other = program.part[tail, cut], program.part[head, cut]
    return int((one & other & HANDLE) + ((one >> 1 == other >> 1) & (one > HANDLE)))


@inlined
def note_cuts(program: Program, multipliers: Floats) -> None:
    """Before `charge`."""
    for word in range(program.sizes[WORDS]):
        program.counted[word] = 0
    for cut in range(program.sizes[ROWS] - program.sizes[DEGREES]):
        program.counted[cut >> 6] |= (multipliers[program.sizes[DEGREES] + cut] != 0) << (cut & 63)


@inlined
def charge(program: Program, multipliers: Floats, tail: int, head: int) -> float:
    """The leg's column times these numbers by row."""
    total = multipliers[tail] + multipliers[program.head_row[head]]
    for word in range(program.sizes[WORDS]):
        cuts = program.cuts_at[tail, word] & program.cuts_at[head, word] & program.counted[word]
        while cuts:
            cut, cuts = 64 * word + lowest_bit(cuts), cuts & (cuts - 1)
            total += multipliers[program.sizes[DEGREES] + cut] * share(program, cut, tail, head)
    return float(total)


@routine
def bound_and_list(program: Program, multipliers: Floats, weight: float, tolerance: float) -> float:
    """The bound from these duals over all legs. Each tail lists its most promising further one.

    Costs count with that weight. Without them, a bound above zero says that there is no tour.
    """
    sizes, duals, nodes = program.sizes, program.column, program.sizes[STOPS] + 1
    bound = size = 0.0
    for row in range(sizes[ROWS]):
        duals[row] = multipliers[row] if row < sizes[DEGREES] else min(0.0, multipliers[row])
        bound += duals[row] * program.wanted[row]
        size += abs(duals[row]) * (program.wanted[row] + 2 * nodes)
    note_cuts(program, duals)
    for variable in range(sizes[ROOM], sizes[END]):
        reduced = weight * program.cost[variable]
        reduced -= charge(program, duals, program.tail[variable], program.head[variable])
        bound += reduced * (program.lower[variable] if reduced > 0 else program.upper[variable])
    for tail in range(nodes):
        best, least = -1, np.inf
        for head in range(first_head(program, tail), nodes):
            cost = program.costs[tail * nodes + head]
            # Cuts only add to the reduced cost, so most legs need no look at them.
            is_hopeful = weight * cost < duals[tail] + duals[program.head_row[head]]
            if is_hopeful and not program.is_listed[tail * nodes + head]:
                reduced = weight * cost - charge(program, duals, tail, head)
                bound += min(0.0, reduced)
                if reduced < -tolerance and (reduced if weight else cost) < least:
                    best, least = head, reduced if weight else cost
        if best >= 0:
            _list_either_way(program, tail, best)
    sizes[WORK] += nodes * nodes // 3 + sizes[END]
    return bound - _SAFETY * (size + abs(bound))
