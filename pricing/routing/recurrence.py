"""Shortest paths through any state space, driven by its tables."""

from pricing.arrays import INFINITE, Ints
from pricing.compilation import inlined, routine
from pricing.routing.state_space import ACTION, CROSSING_LENGTH, TAIL, StateSpace
from pricing.routing.states import ACTIONS, CLOSED, EMPTY, STATES


@routine
def forward(space: StateSpace, profile: Ints, before: Ints) -> int:
    """The shortest tour's length. `before[aisle, state]` gets the shortest way to each state."""
    aisles = len(profile)
    for state in range(STATES):
        before[0, state] = INFINITE
    before[0, EMPTY] = space.depot_trip
    for aisle in range(aisles):
        for head in range(STATES):
            best = INFINITE
            for arc in range(space.first_arc[aisle, head], space.first_arc[aisle, head + 1]):
                best = min(best, _arrival(space, profile, before, aisle, arc))
            before[aisle + 1, head] = best
    return int(before[aisles, CLOSED])


@routine
def backward(space: StateSpace, profile: Ints, before: Ints, after: Ints, rest: Ints) -> None:
    """`rest[aisle, action]` gets the shortest tour with that action, less the action itself."""
    aisles = len(profile)
    for state in range(STATES):
        after[aisles, state] = INFINITE
    after[aisles, CLOSED] = 0
    for aisle in range(aisles - 1, -1, -1):
        for state in range(STATES):
            after[aisle, state] = INFINITE
        for action in range(ACTIONS):
            rest[aisle, action] = INFINITE
        for head in range(STATES):
            for arc in range(space.first_arc[aisle, head], space.first_arc[aisle, head + 1]):
                tail, action = space.arcs[arc, TAIL], space.arcs[arc, ACTION]
                onward = space.arcs[arc, CROSSING_LENGTH] + after[aisle + 1, head]
                rest[aisle, action] = min(rest[aisle, action], before[aisle, tail] + onward)
                after[aisle, tail] = min(after[aisle, tail], profile[aisle, action] + onward)


@inlined
def trace(space: StateSpace, profile: Ints, before: Ints, path: Ints) -> None:
    """`path[aisle]` gets the arcs of one shortest tour, after a forward pass."""
    state = CLOSED
    for aisle in range(len(profile) - 1, -1, -1):
        arc = space.first_arc[aisle, state]
        while _arrival(space, profile, before, aisle, arc) != before[aisle + 1, state]:
            arc += 1
        path[aisle] = arc
        state = space.arcs[arc, TAIL]


@inlined
def _arrival(space: StateSpace, profile: Ints, before: Ints, aisle: int, arc: int) -> int:
    tail, action = space.arcs[arc, TAIL], space.arcs[arc, ACTION]
    return int(before[aisle, tail] + profile[aisle, action] + space.arcs[arc, CROSSING_LENGTH])
