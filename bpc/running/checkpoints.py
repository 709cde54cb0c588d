"""Hands out the best plan while the search goes on, so that a killed process loses little."""

from collections.abc import Callable

from bpc.checker.check import check
from bpc.plans.result import Result
from bpc.running.scoreboard import Scoreboard
from instances.model import Instance
from pricing.deadline import Deadline

FIRST_SECONDS = 0.25  # a quicker solve is not worth saving
LEAST_PAUSE = 1.0
# Listing, checking and saving a large plan takes seconds, during which the search crawls.
_PAUSE_PER_SECOND = 20
_SECONDS_PER_LINE = 5e-5  # a guess, until one checkpoint has been timed


class Checkpoints:
    def __init__(
        self,
        instance: Instance,
        board: Scoreboard,
        deadline: Deadline,
        make_result: Callable[[], Result],
        on_plan: Callable[[Result], None],
    ) -> None:
        self._instance, self._board, self._deadline = instance, board, deadline
        self._make_result, self._on_plan = make_result, on_plan
        lines = sum(len(order.lines) for order in instance.orders)
        self._due, self._takes = FIRST_SECONDS, _SECONDS_PER_LINE * lines
        self._known = 0

    def take_if_due(self) -> None:
        board = self._board
        has_news = board.cost is not None and len(board.trace) > self._known
        if (
            has_news
            and board.seconds >= self._due
            and self._deadline.remaining_in_all > self._takes
        ):
            self._known, begun = len(board.trace), board.seconds
            check(self._instance, plan := self._make_result())
            self._on_plan(plan)
            self._takes = board.seconds - begun
            self._due = begun + max(LEAST_PAUSE, _PAUSE_PER_SECOND * self._takes)
