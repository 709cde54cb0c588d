"""Finds the cuts that a fractional tour violates: subtours, and failing those, combs.

Both work on groups of nodes that the tour enters and leaves just once, whatever the direction.
"""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.salesman.program import END, HANDLE, ROOM, STOPS, WORK, Program
from pricing.routing.salesman.simplex import TINY, add_cut

_VIOLATION = 0.01
_NEARLY = 0.3  # none or all of a leg, in a second look for handles


class Groups(Record):
    of_node: Ints
    parts: Ints  # by node; see `Program.part`
    # By group.
    weights: Floats  # of the legs between two
    attached: Floats
    component: Ints
    role: Ints  # as `parts`


def build_groups(stops: int) -> Groups:
    nodes = stops + 1
    weights = np.zeros((nodes, nodes | 1))
    return Groups(ints(nodes), ints(nodes), weights, np.zeros(nodes), ints(nodes), ints(nodes))


@routine
def cut_subtours(groups: Groups, program: Program) -> int:
    """By least cuts (Stoer & Wagner 1997). Returns how many were added."""
    added, count = 0, _join(groups, program, TINY)
    if count > 1:
        for group in range(count):
            if group != groups.of_node[program.sizes[STOPS]]:
                added += _cut_off(groups, program, group)
        return added
    count = _join(groups, program, 1 - TINY)  # some least cut keeps each whole leg together
    _weigh(groups, program, count)
    for left in range(count, 1, -1):
        before, last, crossing = _last_two(groups, left)
        if crossing < 2 - _VIOLATION:
            added += _cut_off(groups, program, last)
        _merge(groups, program, left, before, last)
    program.sizes[WORK] += count**3 // 6
    return added


@routine
def cut_combs(groups: Groups, program: Program) -> int:
    """A handle is a component of the legs in doubt (Padberg & Hong 1980), of ever larger groups."""
    count, before, added = _join(groups, program, 2.0), 0, 0
    _weigh(groups, program, count)
    while count != before and not added:
        added = _cut_components(groups, program, count, TINY)
        added = added or _cut_components(groups, program, count, _NEARLY)
        count, before = _shrink_triangles(groups, program, count), count
    return added


@routine
def _join(groups: Groups, program: Program, least: float) -> int:
    """Number the groups that legs of at least this value hold together, and count them."""
    group, nodes, count = groups.of_node, program.sizes[STOPS] + 1, 0
    for node in range(nodes):
        group[node] = node
    for variable in range(program.sizes[ROOM], program.sizes[END]):
        if program.value[variable] >= least:
            _unite(group, program.tail[variable], program.head[variable])
    for node in range(nodes):  # a node points to an earlier one, which has its number by now
        is_root = group[node] == node
        group[node], count = count if is_root else group[group[node]], count + is_root
    program.sizes[WORK] += program.sizes[END]
    return count


@routine
def _unite(parent: Ints, one: int, other: int) -> None:
    one, other = _root(parent, one), _root(parent, other)
    parent[max(one, other)] = min(one, other)


@inlined
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@routine
def _weigh(groups: Groups, program: Program, count: int) -> None:
    for one in range(count):
        for other in range(count):
            groups.weights[one, other] = 0.0
    for variable in range(program.sizes[ROOM], program.sizes[END]):
        one, other = groups.of_node[program.tail[variable]], groups.of_node[program.head[variable]]
        groups.weights[one, other] += program.value[variable]
        groups.weights[other, one] += program.value[variable]


@routine
def _merge(groups: Groups, program: Program, count: int, kept: int, gone: int) -> None:
    """The last group takes the number that becomes free."""
    weights, last = groups.weights, count - 1
    for other in range(count):
        weights[kept, other] += weights[gone, other]
        weights[gone, other] = weights[last, other]
    for other in range(count):
        weights[other, kept] += weights[other, gone]
        weights[other, gone] = weights[other, last]
    for node in range(program.sizes[STOPS] + 1):
        group = kept if groups.of_node[node] == gone else groups.of_node[node]
        groups.of_node[node] = gone if group == last else group
    program.sizes[WORK] += program.sizes[STOPS] + count


@routine
def _cut_off(groups: Groups, program: Program, group: int) -> bool:
    """The group, or else all but the group, whichever is without the depot."""
    depot = program.sizes[STOPS]
    for node in range(depot + 1):
        groups.parts[node] = (groups.of_node[node] == group) != (groups.of_node[depot] == group)
    return add_cut(program, groups.parts, 0)


@inlined
def _last_two(groups: Groups, count: int) -> tuple[int, int, float]:
    """If always the most tightly attached comes next; and how tightly the last one is attached."""
    attached, before, last, most = groups.attached, 0, 0, 0.0
    for group in range(count):
        attached[group] = 0.0
    for _ in range(count - 1):
        attached[last], before, most = -np.inf, last, -np.inf
        for group in range(count):
            attached[group] += groups.weights[before, group]
            last, most = group if attached[group] > most else last, max(attached[group], most)
    return before, last, most


@inlined
def _shrink_triangles(groups: Groups, program: Program, count: int) -> int:
    """Merge the ends of each whole leg to which a third group is wholly attached."""
    weights, one = groups.weights, 0
    while one < count:
        partner = -1
        for other in range(one + 1, count):
            for third in range(count if weights[one, other] > 1 - TINY else 0):
                shares = weights[one, third], weights[other, third]
                if third != one and third != other and min(shares) > TINY:
                    partner = other if shares[0] + shares[1] > 1 - TINY else partner
        if partner >= 0:
            _merge(groups, program, count, one, partner)
            count -= 1
        one += 1
    program.sizes[WORK] += count * count
    return count


@routine
def _cut_components(groups: Groups, program: Program, count: int, margin: float) -> int:
    component, added = groups.component, 0
    for one in range(count):
        component[one] = one
        for other in range(one):
            if margin < groups.weights[one, other] < 1 - margin:
                _unite(component, one, other)
    for one in range(count):
        component[one] = component[component[one]]
    for root in range(count):
        size = 0
        for one in range(root, count if component[root] == root else 0):
            size += component[one] == root
        if size >= 3:
            added += _cut_comb(groups, program, count, root)
    program.sizes[WORK] += count * count
    return added


@inlined
def _cut_comb(groups: Groups, program: Program, count: int, root: int) -> bool:
    """Its teeth are the legs out of the handle that are mostly taken. They must not meet."""
    role, weights = groups.role, groups.weights
    for one in range(count):
        attached = 0.0
        for other in range(count):
            attached += weights[one, other] * (groups.component[other] == root)
        role[one] = HANDLE * (groups.component[one] == root or attached > 1.5)
    teeth, slack = 0, -1.0
    for one in range(count):
        for other in range(count if role[one] & HANDLE else 0):
            if not role[other] & HANDLE:
                slack += min(weights[one, other], 1 - weights[one, other])
                if weights[one, other] > 0.5 + TINY:
                    if role[one] > HANDLE or role[other]:
                        return False
                    teeth += 1
                    role[one], role[other] = 2 * teeth | HANDLE, 2 * teeth
    program.sizes[WORK] += count * count // 2
    if teeth < 3 or teeth % 2 == 0 or slack > -_VIOLATION:
        return False
    for node in range(program.sizes[STOPS] + 1):
        groups.parts[node] = role[groups.of_node[node]]
    return add_cut(program, groups.parts, teeth)
