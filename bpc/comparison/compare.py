"""Joint against sequential planning: runs each way of planning within one time limit."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from bpc.comparison.result import Comparison
from bpc.comparison.rows import CURRENT, IN_SEQUENCE, JOINT, REROUTED, Row
from bpc.methods.choice import FIXED_BINS, METHODS, choose
from bpc.plans.result import CUT_SHORT, Progress, Result, unbounded
from bpc.plugins.routing import AnyPolicy, policy_of
from bpc.solve import solve
from instances.arguments import check_run_arguments, require_whole_orders, usable_threads
from instances.demand import has_choice_of_bins, short_skus
from instances.errors import InputError
from instances.files import FilePath
from instances.model import Instance
from instances.sequence import has_sequence
from pricing.routing.policies import OPTIMAL, SEQUENCE, Policy, policy_named

if TYPE_CHECKING:
    from bpc.methods.initial import GivenPlan

# A row gets its weight's share of the time that is left. Those that end by themselves come first.
_WEIGHTS = {
    CURRENT: 0.5,
    "single-order": 0.5,
    "fcfs": 0.5,
    "seed": 1.5,
    "savings": 2.5,
    "ils": 1.0,
    FIXED_BINS: 1.5,
    REROUTED: 1.5,
    IN_SEQUENCE: 1.5,
    JOINT: 4.0,
}
_SECONDS_PER_ORDER, _LEAST_SECONDS, _MOST_SECONDS = 0.5, 10.0, 120.0
_JOINT_SHARE = 1 / 3  # of the time limit at least, however far the other rows overrun theirs
_BATCHING_SHARE = 0.85  # of the rerouted row's time
_S_SHAPE = policy_named("s-shape")

_Report = Callable[[Progress], None]


def compare(
    instance: Instance,
    *,
    time_limit: float | None = None,
    policy: AnyPolicy = "optimal",
    current: Result | FilePath | Iterable[Iterable[str]] | None = None,
    threads: int = 1,
    seed: int = 0,
    on_progress: Callable[[str, Progress], None] | None = None,
) -> Comparison:
    """Plan the wave in the classic ways and jointly, to see what joint planning saves.

    `time_limit` is for all rows together; without it, half a second for each order, from 10 s to
    two minutes. `policy` routes the baselines; the joint plan is always routed optimally.
    `current` is the warehouse's own plan: a result, a plan file, a table of order and batch, or
    lists of order ids. A table that names the bins is walked as it lists them.
    `on_progress` gets the name of the running row and its progress.
    Ctrl-C leaves out the baselines that have not begun.
    """
    check_run_arguments(instance, time_limit, seed, on_progress)
    require_whole_orders(instance, "compare")
    routing, threads = policy_of(policy), usable_threads(threads)

    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.comparison.current import read_current
    from pricing.routing.support import require_policy

    require_policy(instance.layout, routing)
    own = None if current is None else read_current(instance, current)
    if short_skus(instance):
        return Comparison(instance, (Row(JOINT, solve(instance), None),))
    if time_limit is None:
        time_limit = _SECONDS_PER_ORDER * len(instance.orders)
        time_limit = min(_MOST_SECONDS, max(_LEAST_SECONDS, time_limit))
    return _Comparer(instance, routing, own, threads, seed, on_progress).run(time_limit)


class _Comparer:
    def __init__(
        self,
        instance: Instance,
        policy: Policy,
        current: Result | GivenPlan | None,
        threads: int,
        seed: int,
        on_progress: Callable[[str, Progress], None] | None,
    ) -> None:
        self._instance, self._policy, self._current = instance, policy, current
        self._solve = partial(solve, instance, threads=threads, seed=seed)
        self._on_progress = on_progress or (lambda name, progress: None)
        from pricing.routing.support import supports

        applies = {
            CURRENT: current is not None,
            FIXED_BINS: has_choice_of_bins(instance),
            IN_SEQUENCE: has_sequence(instance) and _can_follow_sequence(instance),
            REROUTED: supports(instance.layout, _S_SHAPE),
        }
        self._names = [name for name in _WEIGHTS if applies.get(name, True)]

    def run(self, time_limit: float) -> Comparison:
        self._load_kernels()
        end, results = time.perf_counter() + time_limit, dict[str, Result]()
        interrupted, overhead, reserve = False, 0.0, _JOINT_SHARE * time_limit
        for place, name in enumerate(self._names[:-1]):
            begun, waiting = time.perf_counter(), self._names[place:]
            spare = max(0.0, end - begun - overhead * len(waiting))
            seconds = spare * _WEIGHTS[name] / sum(map(_WEIGHTS.__getitem__, waiting))
            seconds = min(seconds, max(0.0, spare - reserve))
            try:
                results[name] = self._plan(name, seconds, partial(self._on_progress, name))
            except KeyboardInterrupt:  # outside the search itself
                if not results:
                    raise
            if interrupted := name not in results or results[name].interrupted:
                break
            if name == "fcfs":  # which is all overhead: indexing, listing and checking a plan
                overhead = time.perf_counter() - begun
        seconds = 0 if interrupted else max(reserve, end - time.perf_counter() - overhead)
        joint = results[JOINT] = self._plan_jointly(min(results.values(), key=_length), seconds)
        rows = tuple(
            Row(name, result, _saving(result, joint), _is_cut_short(result))
            for name, result in results.items()
        )
        return Comparison(self._instance, rows, interrupted or joint.interrupted)

    def _load_kernels(self) -> None:
        from bpc.methods.settings import Settings
        from bpc.running.warm_up import warm_up

        rows = [(name, self._policy) for name in self._names if name in METHODS]
        rows += [("auto", OPTIMAL), *[("auto", _S_SHAPE)] * (REROUTED in self._names)]
        rows += [("auto", SEQUENCE)] * (IN_SEQUENCE in self._names)
        for name, policy in rows:
            task = choose(name, self._instance, policy, Settings())
            warm_up(task.instance, policy, task.exercises)

    def _plan(self, name: str, seconds: float, report: _Report) -> Result:
        if name == REROUTED:
            return self._reroute_s_shape(seconds, report)
        if name == IN_SEQUENCE:
            return self._solve(policy=SEQUENCE.name, time_limit=seconds, on_progress=report)
        if name != CURRENT:
            policy = self._policy
            return self._solve(method=name, policy=policy, time_limit=seconds, on_progress=report)
        assert self._current is not None
        if isinstance(self._current, Result):
            return self._current
        return self._route(self._current, self._policy, seconds, report)

    def _reroute_s_shape(self, seconds: float, report: _Report) -> Result:
        from bpc.methods.initial import read_start

        batched = self._solve(
            policy=_S_SHAPE.name,
            time_limit=_BATCHING_SHARE * seconds,
            on_progress=lambda progress: report(unbounded(progress)),
        )
        left = 0 if batched.interrupted else (1 - _BATCHING_SHARE) * seconds
        routed = self._route(read_start(self._instance, batched), OPTIMAL, left, None)
        interrupted = batched.interrupted or routed.interrupted
        return replace(routed, seconds=batched.seconds + routed.seconds, interrupted=interrupted)

    def _route(
        self, start: GivenPlan, policy: Policy, seconds: float, report: _Report | None
    ) -> Result:
        from bpc.heuristics.baselines.fcfs import route_all
        from bpc.running.run import Task, run

        only_route = start.before(Task(self._instance, partial(route_all, start.batches)))
        return run(only_route, policy, seconds, report)

    def _plan_jointly(self, best: Result, seconds: float) -> Result:
        report = partial(self._on_progress, JOINT)
        joint = self._solve(initial=best, time_limit=seconds, on_progress=report)
        if _length(joint) <= _length(best):
            return joint
        # Where tours are not exact, the solver may not match a path of the user's own.
        return replace(joint, cost=best.cost, batches=best.batches)


def _can_follow_sequence(instance: Instance) -> bool:
    from bpc.running.warm_up import loading_kernels
    from pricing.routing.engine import sites_of

    try:
        with loading_kernels():
            sites_of(instance, SEQUENCE)
    except InputError as error:
        logging.getLogger(__name__).warning("The row sequence is left out: %s", error)
        return False
    return True


def _length(result: Result) -> float:
    assert result.cost is not None
    return result.cost


def _saving(result: Result, joint: Result) -> float:
    return 1 - _length(joint) / _length(result) if result.cost else 0.0


def _is_cut_short(result: Result) -> bool:
    components = result.statistics.components
    return result.interrupted or any(part.name == CUT_SHORT for part in components)
