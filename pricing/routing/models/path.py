"""One unit of flow through the states, from origin to destination."""

import math
from collections import defaultdict
from collections.abc import Sequence

from pyscipopt import Model, quicksum

from pricing.routing.grid import Grid
from pricing.routing.space.extended import Move
from pricing.routing.space.layers import depot_trip_of
from pricing.scip import Linear

_MARGIN = 0.25  # steps by which SCIP's bound on a length is distrusted


class Path:
    """A binary for each move. Where a trip turns is left to the caller.

    Parallel arcs differ only in their turning points, which matter to no later state. So they
    are chosen once for each action, not once for each state that allows the action.
    """

    def __init__(self, model: Model, grid: Grid, moves: Sequence[Move], flow: Linear = 1) -> None:
        self.taken = {move: model.addVar(_name(move), "B") for move in moves}
        self.units: Linear = depot_trip_of(grid) * flow + quicksum(
            move.units * taken for move, taken in self.taken.items() if move.units
        )
        """The length outside the subaisles."""
        self._by_action: dict[tuple[int, int | None], list[Linear]] = defaultdict(list)
        self._onward: dict[int, list[Linear]] = defaultdict(list)
        leaving: dict[tuple[int, int], list[Linear]] = defaultdict(list)
        entering: dict[tuple[int, int], list[Linear]] = defaultdict(list, {(0, 0): [flow]})
        for move, taken in self.taken.items():
            self._by_action[move.subaisle, move.action].append(taken)
            aisles, within = divmod(move.stage + 1, 2 * grid.blocks)
            if not within and move.head not in (0, move.vocabulary.closed):
                self._onward[aisles - 1].append(taken)
            leaving[move.stage, move.tail].append(taken)
            entering[move.stage + 1, move.head].append(taken)
        del entering[2 * grid.subaisles, moves[-1].head]
        for state, arcs in entering.items():
            model.addCons(quicksum(arcs) == quicksum(leaving[state]))

    def takes(self, subaisle: int, *actions: int) -> Linear:
        """One if the subaisle gets one of these actions."""
        return quicksum(taken for action in actions for taken in self._by_action[subaisle, action])

    def crosses(self, aisle: int) -> Linear:
        """One if the tour walks between this aisle and the next."""
        return quicksum(self._onward[aisle])


def minimize_length(model: Model, step: int, units: Linear) -> None:
    """Let SCIP stop once its gap has no room for a shorter tour."""
    model.setObjective(units)
    model.setParam("limits/absgap", step * (1 - 2 * _MARGIN))


def cutoff_below(step: int, units: float) -> float:
    """A limit that just the tours shorter than `units` meet."""
    return units - step * (1 - 2 * _MARGIN)


def round_up(step: int, bound: float) -> int:
    """The least length in units that SCIP's finite bound allows."""
    return step * math.ceil(max(0.0, bound / step - _MARGIN))


def _name(move: Move) -> str:
    tail, head = map(move.vocabulary.name, (move.tail, move.head))
    return f"subaisle{move.subaisle}_{tail}_{move.name}_{head}"
