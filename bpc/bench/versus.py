"""Two settings on the same instances: how their times compare, and whether they agree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

from bpc.bench.runs import Run

Settings = Mapping[str, Any]
"""Keywords of `bpc.solve` or `bpc.route`."""
Setups = Mapping[str, Settings]
"""The settings of a campaign under "", and those of each `--versus` under its text."""

SHIFT = 1.0
"""Seconds added to each time in the shifted mean, so that the shortest runs do not decide it."""
_SHORTEST = 1e-6  # seconds, the resolution of a run's time


@dataclass(frozen=True)
class Comparison:
    """One `--versus` against the campaign's own settings, where both ran without failing.

    A run without a proof counts with its time limit. Ratios above 1 mean `--versus` is slower.
    """

    instances: int
    base_seconds: float
    seconds: float
    total_ratio: float | None
    geometric_mean_ratio: float | None
    shift_seconds: float
    base_shifted_mean: float | None
    shifted_mean: float | None
    disagreements: tuple[str, ...]
    """The instances where one side's bound rules out the other's plan."""

    @classmethod
    def of(cls, runs: Sequence[Run], setups: Setups, versus: str) -> Comparison:
        ended = {(run.instance, run.versus): run for run in runs if run.status != "failed"}
        pairs = [
            (ended[instance, ""], run)
            for (instance, label), run in ended.items()
            if label == versus and (instance, "") in ended
        ]
        times = [[_charged(run, setups[run.versus]) for run in pair] for pair in pairs]
        base, other = (sum(pair[side] for pair in times) for side in (0, 1))
        same_problem = setups[""].get("policy") == setups[versus].get("policy")
        return cls(
            instances=len(pairs),
            base_seconds=base,
            seconds=other,
            total_ratio=other / base if times else None,
            geometric_mean_ratio=geometric_mean(b / a for a, b in times) if times else None,
            shift_seconds=SHIFT,
            base_shifted_mean=_shifted_mean([a for a, _ in times]),
            shifted_mean=_shifted_mean([b for _, b in times]),
            disagreements=tuple(
                a.instance for a, b in pairs if same_problem and (_refutes(a, b) or _refutes(b, a))
            ),
        )


def runs_of(runs: Sequence[Run], versus: str) -> list[Run]:
    return [run for run in runs if run.versus == versus]


def ratios_to_fastest(runs: Sequence[Run], setups: Setups) -> tuple[int, dict[str, list[float]]]:
    """How many instances ran under all setups, and each setup's proofs on them.

    A proof is given as its time over that of the instance's fastest, in rising order.
    """
    by_instance: dict[str, list[Run]] = {}
    for run in runs:
        by_instance.setdefault(run.instance, []).append(run)
    complete = [rivals for rivals in by_instance.values() if len(rivals) == len(setups)]
    ratios: dict[str, list[float]] = {versus: [] for versus in setups}
    for rivals in complete:
        proofs = [run for run in rivals if run.status in ("optimal", "infeasible")]
        times = {run.versus: _charged(run, setups[run.versus]) for run in proofs}
        for versus, seconds in times.items():
            ratios[versus].append(seconds / min(times.values()))
    return len(complete), {versus: sorted(own) for versus, own in ratios.items()}


def _shifted_mean(times: Sequence[float]) -> float | None:
    return geometric_mean(seconds + SHIFT for seconds in times) - SHIFT if times else None


def _charged(run: Run, settings: Settings) -> float:
    limit: float | None = settings.get("time_limit")
    seconds = limit if run.status == "feasible" and limit is not None else run.seconds
    return max(seconds or 0, _SHORTEST)


def _refutes(run: Run, other: Run) -> bool:
    if other.cost is None:
        return False
    return run.status == "infeasible" or (run.bound is not None and run.bound > other.cost)
