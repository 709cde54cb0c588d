"""Take over the runs that an earlier start of the same campaign has saved."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bpc.bench.cases import Case
from bpc.bench.pending import pending_files
from bpc.bench.provenance import fingerprint, version
from bpc.bench.results_file import START_OVER, Row, cell, read_results
from bpc.bench.runs import INTERRUPTED, Run
from bpc.report.text import printable
from instances import InputError


def finished_runs(path: Path, cases: Sequence[Case]) -> list[Run]:
    """The runs that need no repeating, with those that wait beside `path` to get into it."""
    files = (path, *pending_files(path))
    runs = {(run.instance, run.versus): run for file in files for run in _runs_in(file, cases)}
    return list(runs.values())


def _runs_in(path: Path, cases: Sequence[Case]) -> list[Run]:
    """One from another campaign is an error."""
    case_of = {(printable(case.name), printable(case.versus)): case for case in cases}
    fingerprints: dict[str, str] = {}
    runs: dict[tuple[str, str], Run] = {}
    for row in read_results(path):
        if row.run.status == "failed" or row.run.note == INTERRUPTED:
            continue  # it holds no result, and its cause may be gone
        key = row.run.instance, row.run.versus
        case = case_of.get(key)
        if case is None:
            cause: str | None = "is not part of this campaign"
        elif key in runs:
            cause = "is listed twice"
        else:
            cause = _difference(row, case, fingerprints)
        if cause or case is None:
            versus = f" with --versus {row.run.versus!r}" if row.run.versus else ""
            message = f"the run of {row.run.instance!r}{versus} {cause}. {START_OVER}"
            raise InputError(message, path, row.line)
        # The values file may have changed since.
        runs[key] = replace(row.run, instance=case.name, versus=case.versus).judged(case.reference)
    return list(runs.values())


def _difference(row: Row, case: Case, fingerprints: dict[str, str]) -> str | None:
    if row.run.version != version():
        return f"was made by version {row.run.version!r}, and this is {version()!r}"
    if row.settings.keys() != case.settings.keys():
        names = ", ".join(sorted(row.settings.keys() ^ case.settings.keys()))
        return f"differs from this command in having or lacking the settings {printable(names)}"
    for name in case.settings:
        if not _same_setting(row.settings, case.settings, name):
            then, now = row.settings[name] or "unset", cell(case.settings[name]) or "unset"
            return f"was made with {name} {printable(then)}, and now it is {now}"
    if case.name not in fingerprints:
        try:
            fingerprints[case.name] = fingerprint(case.load())
        except InputError as error:
            return f"is of an instance that can no longer be read ({error})"
    if row.run.fingerprint != fingerprints[case.name]:
        return "is of an instance that has changed since"
    return None


def _same_setting(saved: Mapping[str, str], settings: Mapping[str, object], name: str) -> bool:
    text, value = saved[name], settings[name]
    if isinstance(value, bool):
        return text.lower() == str(value).lower()  # spreadsheets write TRUE
    if isinstance(value, int | float):
        try:
            return float(text) == value
        except ValueError:
            return False
    return text == ("" if value is None else printable(str(value)).strip())
