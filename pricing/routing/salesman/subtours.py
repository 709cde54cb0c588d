"""Finds sets of stops that a fractional tour does not enter and leave once (Stoer & Wagner 1997)."""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.salesman.program import END, ROOM, STOPS, WORK, Program
from pricing.routing.salesman.simplex import TINY, add_cut

_VIOLATED = 1.99  # of the legs that cross


class Subtours(Record):
    group: Ints  # by node
    is_member: Floats
    # By group.
    weights: Floats  # between two, flat
    attached: Floats


def build_subtours(stops: int) -> Subtours:
    nodes = stops + 1
    return Subtours(ints(nodes), np.zeros(nodes), np.zeros(nodes**2), np.zeros(nodes))


@routine
def cut_subtours(subtours: Subtours, program: Program) -> int:
    """Returns how many cuts were added."""
    added, parts = 0, _join(subtours, program, TINY)
    if parts > 1:
        for part in range(parts):
            if part != subtours.group[program.sizes[STOPS]]:
                added += _cut_off(subtours, program, part)
        return added
    # Some least cut keeps the ends of each whole leg together.
    groups, weights = _join(subtours, program, 1 - TINY), subtours.weights
    for pair in range(groups * groups):
        weights[pair] = 0.0
    for variable in range(program.sizes[ROOM], program.sizes[END]):
        one, other = subtours.group[program.tail[variable]], subtours.group[program.head[variable]]
        weights[one * groups + other] += program.value[variable]
        weights[other * groups + one] += program.value[variable]
    for left in range(groups, 1, -1):
        before, last, crossing = _last_two(subtours, groups, left)
        if crossing < _VIOLATED:
            added += _cut_off(subtours, program, last)
        _merge(subtours, program.sizes[STOPS] + 1, groups, left, before, last)
    program.sizes[WORK] += groups**3 // 6 + groups * program.sizes[STOPS]
    return added


@routine
def _join(subtours: Subtours, program: Program, least: float) -> int:
    """Number the groups that legs of at least this value hold together, and count them."""
    group, nodes, count = subtours.group, program.sizes[STOPS] + 1, 0
    for node in range(nodes):
        group[node] = node
    for variable in range(program.sizes[ROOM], program.sizes[END]):
        if program.value[variable] >= least:
            one, other = _root(group, program.tail[variable]), _root(group, program.head[variable])
            group[max(one, other)] = min(one, other)
    for node in range(nodes):  # a node points to an earlier one, which has its number by now
        is_root = group[node] == node
        group[node], count = count if is_root else group[group[node]], count + is_root
    program.sizes[WORK] += program.sizes[END]
    return count


@inlined
def _root(group: Ints, node: int) -> int:
    while group[node] != node:
        group[node] = group[group[node]]
        node = group[node]
    return node


@routine
def _cut_off(subtours: Subtours, program: Program, group: int) -> bool:
    """The group, or else all but the group, whichever is without the depot."""
    stops = program.sizes[STOPS]
    for node in range(stops + 1):
        subtours.is_member[node] = (subtours.group[node] == group) != (
            subtours.group[stops] == group
        )
    return add_cut(program, subtours.is_member)


@inlined
def _last_two(subtours: Subtours, width: int, groups: int) -> tuple[int, int, float]:
    """If always the most tightly attached comes next; and how tightly the last one is attached."""
    attached, before, last, most = subtours.attached, 0, 0, 0.0
    for group in range(groups):
        attached[group] = 0.0
    for _ in range(groups - 1):
        attached[last], before, most = -np.inf, last, -np.inf
        for group in range(groups):
            attached[group] += subtours.weights[before * width + group]
            last, most = group if attached[group] > most else last, max(attached[group], most)
    return before, last, most


@inlined
def _merge(subtours: Subtours, nodes: int, width: int, groups: int, kept: int, gone: int) -> None:
    """The last group takes the number that becomes free."""
    weights, last = subtours.weights, groups - 1
    for other in range(groups):
        weights[kept * width + other] += weights[gone * width + other]
        weights[gone * width + other] = weights[last * width + other]
    for other in range(groups):
        weights[other * width + kept] += weights[other * width + gone]
        weights[other * width + gone] = weights[other * width + last]
    for node in range(nodes):
        group = kept if subtours.group[node] == gone else subtours.group[node]
        subtours.group[node] = gone if group == last else group
