"""One run: a plan's tours under both rules, and the search for less waiting."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from bpc.operations.blocking.search import Search
from bpc.operations.blocking.simulation import EXCLUSIVE, PRIORITY, advance
from bpc.operations.blocking.timed_plan import timed_plan, work_of
from bpc.operations.blocking.tours import WAITING, empty_timetable, pack_tours
from bpc.operations.blocking.visits import visits_of
from bpc.plans.result import Progress, Result
from bpc.running.incumbent import Incumbent, finished
from bpc.running.warm_up import loading_kernels
from instances.errors import InputError
from instances.model import Instance, Layout
from instances.shift import Shift
from pricing.deadline import Deadline
from pricing.kernels.arrays import Floats

_RULES = {"exclusive": EXCLUSIVE, "priority": PRIORITY}
# Beyond these, rounding errors would rival the distance between two pickers.
_MOST_MINUTES, _MOST_STEPS = 1e7, 1e12


@cache
def warm_up_blocking() -> None:
    tours = pack_tours([[]], [1.0], 1, [], 1.0)
    with loading_kernels():
        advance(tours, empty_timetable(tours), PRIORITY)


def replay(
    instance: Instance,
    layout: Layout,
    plan: Result,
    shift: Shift,
    method: str,
    time_limit: float | None,
    seed: int,
    on_progress: Callable[[Progress], None] | None,
) -> tuple[Result, dict[str, float]]:
    """The checked plan, and the minutes of waiting under each rule and after each whole search."""
    incumbent: Incumbent[Floats] = Incumbent(Deadline(time_limit))
    visits = [visits_of(layout, batch, shift) for batch in plan.batches]
    durations = [work_of(batch, shift) * shift.speed for batch in plan.batches]
    if sum(durations) > min(_MOST_STEPS, _MOST_MINUTES * shift.speed):
        raise InputError(
            f"the tours take {sum(durations) / shift.speed:g} minutes at a speed of "
            f"{shift.speed:g}, too long to time. Give times in minutes, and the speed in the "
            "layout's unit a minute."
        )
    tours = pack_tours(visits, durations, shift.pickers, _sequences(plan), shift.speed)
    waiting: dict[str, float] = {}

    def search() -> None:
        timetables = {name: empty_timetable(tours) for name in _RULES}
        for name, rule in _RULES.items():
            with incumbent.tally.account(name):
                advance(tours, timetables[name], rule)
            waiting[name] = timetables[name].item(WAITING) / shift.speed
        # Whoever has a subaisle alone passes nobody, so the search may start from either rule.
        start = method if method in _RULES else min(_RULES, key=waiting.__getitem__)
        incumbent.keep(waiting[start], timetables[start])
        if method in _RULES:
            return
        tree = Search(tours, shift.speed, incumbent)
        with incumbent.tally.account("truncated"):
            tree.truncated()
        if not incumbent.deadline.expired:
            waiting["truncated"] = incumbent.cost or 0.0
        if method == "beam":
            with incumbent.tally.account("beam"):
                tree.widen(seed, is_timed=time_limit is not None)

    incumbent.watch(search, on_progress)

    def make_result() -> Result:
        timed = timed_plan(instance, plan, shift, visits, tours, incumbent.solution)
        rule = "exclusive" if method == "exclusive" else "no-passing"
        return replace(incumbent.stamped(timed), blocking=rule)

    result = finished(instance, make_result)
    return result, waiting | {method: result.waiting or 0.0}


def _sequences(plan: Result) -> list[list[int]]:
    """The batches of each picker in working order, if the plan has pickers."""
    spans = defaultdict(list)
    for index, batch in enumerate(plan.batches):
        if batch.picker is not None:
            spans[batch.picker].append((batch.start, batch.end, index))
    return [[index for *_, index in sorted(spans[picker])] for picker in sorted(spans)]
