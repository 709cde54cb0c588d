"""Calls, time and finds of each part of the solver."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

WORK_PER_SECOND = 3e8
"""Roughly, of `Oracle.work`."""


@dataclass
class Account:
    calls: int = 0
    seconds: float = 0.0
    found: int = 0
    work: int = 0
    successes: int = 0
    """Of a pricer: its `Oracle.work`, and the rounds that it ended."""


class Tally:
    """Time spent in a nested account is not counted again in the outer one."""

    def __init__(self) -> None:
        self.accounts: dict[str, Account] = {}
        self.work = 0
        """Roughly in simplex pivots. Budgets count this and not seconds, so that runs repeat."""
        self.search_work = 0.0
        """Of local search, in the unit of `Oracle.work`."""
        self._nested_seconds = 0.0

    @contextmanager
    def account(self, name: str) -> Iterator[Account]:
        account = self.accounts.setdefault(name, Account())
        account.calls += 1
        outer, self._nested_seconds = self._nested_seconds, 0.0
        start = time.perf_counter()
        try:
            yield account
        finally:
            seconds = time.perf_counter() - start
            account.seconds += seconds - self._nested_seconds
            self._nested_seconds = outer + seconds


def name_of(component: object) -> str:
    """What statistics and messages call a pricer, cut family or branching rule."""
    return str(getattr(component, "name", type(component).__name__))
