"""The record of one run, and the totals of many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from bpc.bench.cases import Case
from bpc.bench.references import Reference
from bpc.plans.result import Result

INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Run:
    """One row of a campaign. `status` is a result's, or "failed" with the cause in `note`."""

    instance: str
    status: str
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    batches: int | None = None
    nodes: int | None = None
    columns: int | None = None
    cuts_added: int | None = None
    root_bound: float | None = None
    reference: float | None = None
    reference_seconds: float | None = None
    verdict: str = ""
    note: str = ""
    versus: str = ""
    fingerprint: str = ""
    version: str = ""
    cpu: str = ""
    cores: int | None = None
    os: str = ""
    python: str = ""

    @classmethod
    def of(cls, case: Case, result: Result) -> Run:
        return cls(
            instance=case.name,
            status=result.status,
            cost=result.cost,
            bound=result.bound,
            gap=result.gap,
            seconds=round(result.seconds, 6),
            batches=len(result.batches),
            nodes=result.statistics.nodes,
            columns=result.statistics.columns,
            cuts_added=result.statistics.cuts,
            root_bound=result.statistics.root_bound,
            note=INTERRUPTED if result.interrupted else "",
            versus=case.versus,
        ).judged(case.reference)

    def judged(self, known: Reference | None) -> Run:
        """This run, held against `known` in place of any earlier reference."""
        verdict, cause = known.judge(self.status, self.cost, self.bound) if known else ("", "")
        return replace(
            self,
            reference=known.value if known else None,
            reference_seconds=known.seconds if known else None,
            verdict=verdict,
            note=cause or (self.note if self.note == INTERRUPTED else ""),
        )

    @classmethod
    def failed(cls, case: Case, cause: str) -> Run:
        value = case.reference.value if case.reference else None
        note = " ".join(cause.split())
        return cls(case.name, "failed", reference=value, note=note, versus=case.versus)


@dataclass(frozen=True)
class Totals:
    """A campaign in figures. The times cover every run that did not fail."""

    instances: int
    proven: int
    failed: int
    with_reference: int
    matched: int
    improved: int
    contradictions: int
    mean_seconds: float | None
    max_seconds: float | None

    @classmethod
    def of(cls, runs: Sequence[Run]) -> Totals:
        statuses = Counter(run.status for run in runs)
        verdicts = Counter(run.verdict for run in runs)
        times = [run.seconds for run in runs if run.seconds is not None]
        return cls(
            instances=len(runs),
            proven=statuses["optimal"],
            failed=statuses["failed"],
            with_reference=sum(run.reference is not None for run in runs),
            matched=verdicts["match"],
            improved=verdicts["improved"],
            contradictions=verdicts["contradiction"],
            mean_seconds=fmean(times) if times else None,
            max_seconds=max(times, default=None),
        )
