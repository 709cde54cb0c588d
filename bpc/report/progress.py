"""A running solve on stderr: one live line on a terminal, a few plain lines in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TextIO

from bpc.plans.result import Progress
from bpc.report.text import MISSING, minutes, number, percent

# A log gets a line at most this often when the plan or the bound moves, and always this often.
CHANGE_SECONDS = 2.0
HEARTBEAT_SECONDS = 30.0


@contextmanager
def progress_display(
    stream: TextIO | None, minutes_of: str | None = None
) -> Iterator[Callable[[Progress], None] | None]:
    """Yield an `on_progress` callback that writes to `stream`, or none without a stream.

    `minutes_of` names what the search minimises, if that is a time and not a length.
    """
    if stream is None:
        yield None
        return
    line = _line if minutes_of is None else partial(_line_of_minutes, minutes_of)
    display = _LiveLine(stream, line) if stream.isatty() else _LogLines(stream, line)

    # Losing the display (a closed pipe, a hung-up terminal) must not lose the plan.
    def show(progress: Progress) -> None:
        with suppress(OSError):
            display.show(progress)

    try:
        yield show
    finally:
        with suppress(OSError):
            display.close()


def _line(progress: Progress) -> str:
    bound = None if progress.bound is None else round(progress.bound, 2)
    return (
        f"{progress.seconds:6.1f} s  best plan {number(progress.cost):>8}  "
        f"bound {number(bound):>8}  gap {percent(progress.gap):>7}  nodes {progress.nodes}"
    )


def _line_of_minutes(what: str, progress: Progress) -> str:
    total = MISSING if progress.cost is None else minutes(progress.cost)
    work = "" if progress.work_time is None else f"  work {minutes(progress.work_time):>12}"
    return f"{progress.seconds:6.1f} s  {what} {total:>12}{work}"


class _LogLines:
    def __init__(self, stream: TextIO, line: Callable[[Progress], str]) -> None:
        self._stream, self._line = stream, line
        self._last: Progress | None = None

    def show(self, progress: Progress) -> None:
        if (last := self._last) is not None:
            moved = replace(progress, seconds=last.seconds, nodes=last.nodes) != last
            if progress.seconds - last.seconds < (CHANGE_SECONDS if moved else HEARTBEAT_SECONDS):
                return
        self._last = progress
        print(self._line(progress), file=self._stream, flush=True)

    def close(self) -> None:
        """Nothing to clear: the lines are the log."""


class _LiveLine:
    def __init__(self, stream: TextIO, line: Callable[[Progress], str]) -> None:
        from rich.console import Console
        from rich.live import Live

        self._line = line
        console = Console(file=stream, markup=False, highlight=False)
        self._live = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False
        )

    def show(self, progress: Progress) -> None:
        self._live.start()  # not before the first report, so the compiling notice stands above
        self._live.update(self._line(progress), refresh=True)

    def close(self) -> None:
        self._live.stop()
