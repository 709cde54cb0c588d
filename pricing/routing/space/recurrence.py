"""Shortest paths through any state space, driven by its tables."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined, routine
from pricing.routing.space.layers import ACTION, CROSSING, TAIL
from pricing.routing.space.machine_code import NO_CODE, run_step
from pricing.routing.space.state_space import StateSpace
from pricing.routing.states import ACTIONS


@routine
def forward(space: StateSpace, profile: Ints, before: Ints) -> int:
    """The shortest tour's length. `before[subaisle, state]` gets the shortest way to each state."""
    begin(space, before)
    for subaisle in range(len(profile)):
        advance(space, profile, before, subaisle)
    return int(before[len(profile), space.closed])


@inlined
def begin(space: StateSpace, before: Ints) -> None:
    for state in range(space.states):
        before[0, state] = INFINITE
    before[0, 0] = space.depot_trip


@inlined
def advance(space: StateSpace, profile: Ints, before: Ints, subaisle: int) -> None:
    first_arc, code = (
        space.first_arc[space.layer_of[subaisle]],
        space.code[space.layer_of[subaisle]],
    )
    if code != NO_CODE:
        tolls = space.toll[subaisle]
        run_step(code, before[subaisle], profile[subaisle], tolls, before[subaisle + 1])
        return
    for head in range(space.states):
        best = INFINITE
        for arc in range(first_arc[head], first_arc[head + 1]):
            best = min(best, _arrival(space, profile, before, subaisle, arc))
        before[subaisle + 1, head] = best


@routine
def backward(space: StateSpace, profile: Ints, before: Ints, after: Ints, rest: Ints) -> None:
    """`rest[subaisle, action]` gets the shortest tour with that action, less the action itself.

    `after` is scratch, with two rows of states.
    """
    for state in range(space.states):
        after[len(profile) & 1, state] = INFINITE
    after[len(profile) & 1, space.closed] = 0
    for subaisle in range(len(profile) - 1, -1, -1):
        here, there = after[subaisle & 1], after[~subaisle & 1]
        first_arc = space.first_arc[space.layer_of[subaisle]]
        for state in range(space.states):
            here[state] = INFINITE
        for action in range(ACTIONS):
            rest[subaisle, action] = INFINITE
        for head in range(space.states):
            for arc in range(first_arc[head], first_arc[head + 1]):
                tail, action = space.arcs[arc, TAIL], space.arcs[arc, ACTION]
                onward = space.toll[subaisle, space.arcs[arc, CROSSING]] + there[head]
                rest[subaisle, action] = min(
                    rest[subaisle, action], before[subaisle, tail] + onward
                )
                here[tail] = min(here[tail], profile[subaisle, action] + onward)


@inlined
def trace(space: StateSpace, profile: Ints, before: Ints, path: Ints) -> None:
    """`path[subaisle]` gets the arcs of one shortest tour, after a forward pass."""
    state = space.closed
    for subaisle in range(len(profile) - 1, -1, -1):
        arc = space.first_arc[space.layer_of[subaisle], state]
        while _arrival(space, profile, before, subaisle, arc) != before[subaisle + 1, state]:
            arc += 1
        path[subaisle] = arc
        state = space.arcs[arc, TAIL]


@inlined
def _arrival(space: StateSpace, profile: Ints, before: Ints, subaisle: int, arc: int) -> int:
    tail, action = space.arcs[arc, TAIL], space.arcs[arc, ACTION]
    toll = space.toll[subaisle, space.arcs[arc, CROSSING]]
    return int(before[subaisle, tail] + profile[subaisle, action] + toll)
