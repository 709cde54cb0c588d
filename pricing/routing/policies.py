"""Routing policies. On one block, each is the moves that it allows (Lüke et al. 2024)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from instances.floors.forms import Floor
from instances.model import Layout
from instances.values import check_choice
from pricing.routing.states import (
    AT_BACK,
    AT_FRONT,
    BACK,
    CLOSED,
    DOUBLE,
    EMPTY,
    FINISHING,
    FRONT,
    GAP,
    JOINED,
    ODD,
    PASS,
    SKIP,
    SPLIT,
    Crossing,
)

S_SHAPE, LARGEST_GAP, AISLE_BY_AISLE, COMBINED, COMBINED_PLUS, HMEA = range(6)

Moves = Mapping[int, Sequence[tuple[int, int]]]
"""From each state: (action, the state after it)."""


@dataclass(frozen=True, eq=False)
class Policy:
    name: str
    moves: Moves | None
    """On one plain block."""
    both_sides: bool = False
    """Whether a tour may use the back cross aisle on its own, or walk it both ways."""
    splits_at_midpoint: bool = False
    """Whether `GAP` leaves out the stretch around the aisle's middle, not the longest one."""
    rule: int | None = None
    """What a walker follows wherever the moves do not apply."""

    def crossings(self, state: int) -> list[tuple[Crossing, int]]:
        """The ways on to the next aisle, each with the state there."""
        return [
            (Crossing(*crossing), head)
            for crossing, head in _CROSSINGS[state]
            if head in (self.moves or ()) and (self.both_sides or crossing[0] < 2)
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnPolicy(Policy):
    """The user's. Its `path` for some stops is yet to be checked."""

    is_monotone: bool
    path: Callable[[Floor, Sequence[object]], object]


_CROSSINGS: Mapping[int, Sequence[tuple[tuple[int, int], int]]] = {
    EMPTY: [((0, 0), EMPTY)],
    ODD: [((1, 1), ODD)],
    AT_FRONT: [((0, 2), AT_FRONT), ((0, 0), CLOSED)],
    AT_BACK: [((2, 0), AT_BACK), ((0, 0), CLOSED)],
    JOINED: [((2, 2), JOINED), ((0, 2), AT_FRONT), ((2, 0), AT_BACK), ((0, 0), CLOSED)],
    SPLIT: [((2, 2), SPLIT)],
    CLOSED: [((0, 0), CLOSED)],
    FINISHING: [((0, 2), FINISHING), ((0, 0), CLOSED)],
}
_OVER: Moves = {CLOSED: [(SKIP, CLOSED)]}
_ACROSS = [(PASS, ODD), (GAP, SPLIT), (DOUBLE, JOINED)]

OPTIMAL = Policy(
    "optimal",
    {
        EMPTY: [(SKIP, EMPTY), (FRONT, AT_FRONT), (BACK, AT_BACK), *_ACROSS],
        ODD: [(GAP, ODD), (PASS, JOINED)],
        AT_FRONT: [(FRONT, AT_FRONT), *_ACROSS],
        AT_BACK: [(BACK, AT_BACK), *_ACROSS],
        JOINED: [(GAP, JOINED), (PASS, ODD)],
        SPLIT: _ACROSS,
        **_OVER,
    },
    both_sides=True,
)


def _sweep(in_the_middle: Sequence[tuple[int, int]]) -> Moves:
    """Pass the first aisle with picks, or serve the last by a return trip from the front."""
    from_front = [(SKIP, AT_FRONT), (PASS, ODD), (FRONT, FINISHING)]
    return {
        EMPTY: [(SKIP, EMPTY), *from_front],
        AT_FRONT: from_front,
        ODD: in_the_middle,
        FINISHING: [(SKIP, FINISHING)],
        **_OVER,
    }


_AROUND = _sweep([(GAP, ODD), (PASS, FINISHING)])
SEQUENCE = Policy("sequence", None)
"""Bins in rising order of their sequence numbers, on any floor."""
_RETURN = [(FRONT, AT_FRONT)]
_RETURN_OR_PASS = [*_RETURN, (PASS, ODD)]
_COMBINED: Moves = {
    EMPTY: [(SKIP, EMPTY), *_RETURN_OR_PASS],
    AT_FRONT: _RETURN_OR_PASS,
    ODD: [(BACK, ODD), (PASS, JOINED)],
    **_OVER,
}

POLICIES = {
    policy.name: policy
    for policy in (
        OPTIMAL,
        Policy("traversal", _sweep([(SKIP, ODD), (PASS, JOINED)]), rule=S_SHAPE),
        Policy("return", {EMPTY: [(SKIP, EMPTY), *_RETURN], AT_FRONT: _RETURN, **_OVER}),
        Policy("midpoint", _AROUND, splits_at_midpoint=True),
        Policy("largest-gap", _AROUND, rule=LARGEST_GAP),
        Policy("combined", _COMBINED, rule=COMBINED),
        Policy(
            "composite",
            {
                EMPTY: [(SKIP, EMPTY), (BACK, AT_BACK), *_RETURN_OR_PASS],
                AT_FRONT: _RETURN_OR_PASS,
                AT_BACK: [(BACK, AT_BACK), (PASS, ODD)],
                ODD: [(FRONT, ODD), (BACK, ODD), (PASS, JOINED)],
                **_OVER,
            },
            both_sides=True,
        ),
        Policy("aisle-by-aisle", _COMBINED, rule=AISLE_BY_AISLE),
        Policy("combined+", _COMBINED, rule=COMBINED_PLUS),
        Policy("hmea", None, both_sides=True, rule=HMEA),
        SEQUENCE,
    )
}
ALIASES = {"s-shape": "traversal"}


def policy_named(name: str) -> Policy:
    check_choice("the policy", name, [*POLICIES, *ALIASES])
    return POLICIES[ALIASES.get(name, name)]


def is_one_plain_block(layout: Layout) -> bool:
    """Whether tours are round trips through one block, as for Ratliff & Rosenthal (1983)."""
    return layout.blocks == 1 and not layout.depot_distances and not layout.end_depots
