"""Hands out the best plan while the search goes on, so that a killed process loses little."""

from collections.abc import Callable

from bpc.checker.check import check
from bpc.plans.result import Result
from bpc.running.standing import Standing
from instances.model import Instance

FIRST_SECONDS = 0.25  # a quicker solve is not worth saving
LEAST_PAUSE = 1.0
# Listing, checking and saving a large plan takes seconds, during which the search crawls.
_PAUSE_PER_SECOND = 20
_SECONDS_PER_LINE = 5e-5  # a guess, until one checkpoint has been timed


class Checkpoints:
    def __init__(
        self,
        instance: Instance,
        standing: Standing,
        result: Callable[[], Result],
        on_plan: Callable[[Result], None],
    ) -> None:
        self._instance, self._standing, self._on_plan = instance, standing, on_plan
        lines = sum(len(order.lines) for order in instance.orders)
        self._due, self._takes = FIRST_SECONDS, _SECONDS_PER_LINE * lines
        self._result, self._known = result, 0

    def take_if_due(self) -> None:
        standing = self._standing
        has_news = standing.cost is not None and len(standing.trace) > self._known
        if (
            has_news
            and standing.seconds >= self._due
            and standing.deadline.remaining_in_all > self._takes
        ):
            self._known, begun = len(standing.trace), standing.seconds
            check(self._instance, plan := self._result())
            self._on_plan(plan)
            self._takes = standing.seconds - begun
            self._due = begun + max(LEAST_PAUSE, _PAUSE_PER_SECOND * self._takes)
