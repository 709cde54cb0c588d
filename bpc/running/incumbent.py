"""The best solution so far of a search for least tardiness or waiting, and one run of that."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from bpc.plans.result import Progress, Statistics
from bpc.running.scoreboard import OnProgress, Scoreboard, components_of
from pricing.deadline import Deadline
from pricing.tally import Tally

Solution = TypeVar("Solution")


class Incumbent(Scoreboard, Generic[Solution]):
    """Its cost and bound are minutes. The clock starts with it."""

    def __init__(self, time_limit: float | None) -> None:
        super().__init__()
        self.deadline, self.tally = Deadline(time_limit), Tally()
        self.solution: Solution | None = None
        self._minutes: float | None = None
        self._bound: float | None = None

    @property
    def cost(self) -> float | None:
        return self._minutes

    @property
    def bound(self) -> float | None:
        return self._bound

    def offer(self, minutes: float, solution: Solution) -> bool:
        """Keep the solution if it is the best so far. The search must not change it afterwards."""
        with self._lock:
            is_better = not self._closed and (self._minutes is None or minutes < self._minutes)
            if is_better:
                self.solution, self._minutes = solution, minutes
                self._record()
        return is_better

    def raise_bound(self, minutes: float) -> None:
        with self._lock:
            if not self._closed and (self._bound is None or minutes > self._bound):
                self._bound = minutes
                self._record()

    def run(
        self, search: Callable[[], None], on_progress: OnProgress | None
    ) -> "Outcome[Solution]":
        """Until `search` ends, the deadline passes or Ctrl-C. It must offer a first solution."""
        interrupted = self.watch(search, self.deadline, on_progress)
        assert self.solution is not None
        statistics = Statistics(self.nodes, components=components_of(self.tally))
        return Outcome(self.solution, statistics, interrupted, tuple(self.trace))


@dataclass(frozen=True)
class Outcome(Generic[Solution]):
    solution: Solution
    statistics: Statistics
    interrupted: bool
    trace: tuple[Progress, ...]
