"""Which instances a campaign runs, and the reference that goes with each."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path
from typing import Any

from bpc.bench.pending import pending_files
from bpc.bench.references import Reference, read_references
from instances import InputError, Instance, read
from instances.cart_limits import MEASURES
from instances.compression import SUFFIXES, stem_of, suffix_of, unpacked_name
from instances.files import read_bytes
from instances.formats import (
    TABLE_SUFFIXES,
    Reading,
    is_companion_name,
    is_for_tables,
    option_names,
    read_unlimited,
    source_files,
)
from instances.generators import SUITES, suite

VALUES_FILES = {1: "values.csv", 2: "values_two_block.csv"}  # by the value of --blocks
_OTHER_STEMS = {"license", "licence", "copying", "readme"}
_OTHER_SUFFIXES = {".csv", ".md", ".png", ".svg", ".pdf", ".toml"}
_LIMITS = {*MEASURES, "max_lines", "limit"}
_OTHER_WAVE = {"date", "where", "keep_bins", "oldest_first", "shortage", "skip_unknown", "group_by"}


@dataclass(frozen=True)
class Case:
    """One instance to solve. `load` is picklable: the worker reads or generates the instance."""

    name: str
    load: Callable[[], Instance]
    reference: Reference | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Keywords for the solver."""
    versus: str = ""
    """The `--versus` that they come from, if any."""
    file: Path | None = None


def find_cases(
    targets: Sequence[str],
    *,
    policy: str,
    values: Path | None = None,
    out: Path | None = None,
    reading: Reading | None = None,
    limited: bool = True,
) -> list[Case]:
    """The instances of a named suite, or of any folders and files. `out` is not one of them.

    `reading` holds the keywords with which every file is read. Unless `limited`, the cart's
    limits are ignored.
    """
    references = cache(partial(read_references, policy=policy))
    if len(targets) == 1 and targets[0] in SUITES and not os.path.exists(targets[0]):
        if reading:
            raise InputError(f"a suite has its own warehouses. Drop {option_names(reading)}.")
        known = references(values) if values else {}
        cases = [Case(name, make, known.get(name)) for name, make in suite(targets[0]).items()]
    else:
        cases = _file_cases(targets, values, references, out, reading or {}, limited)
    if values and not any(case.reference for case in cases):
        raise InputError(
            f"no row for the policy {policy} names any of these instances. "
            f"Use names like {cases[0].name!r}.",
            values,
        )
    return cases


def select(cases: Sequence[Case], patterns: Sequence[str], within: float | None) -> list[Case]:
    """The cases that match any pattern and whose reference was proven `within` seconds."""
    chosen = list(cases)
    if patterns:
        chosen = [case for case in chosen if any(_matches(case.name, glob) for glob in patterns)]
        if not chosen:
            raise InputError(f"--match leaves no instance. Names look like {cases[0].name!r}.")
    if within is not None:
        chosen = [
            case for case in chosen if case.reference and case.reference.proven_within(within)
        ]
        if not chosen:
            raise InputError(
                f"no instance has a reference proven within {within:g} s. "
                "Raise --reference-within, or name a values file with --values."
            )
    return chosen


def _matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name, pattern) or fnmatchcase(name.rpartition("/")[2], pattern)


def _file_cases(
    targets: Sequence[str],
    values: Path | None,
    references: Callable[[Path], dict[str, Reference]],
    out: Path | None,
    reading: Reading,
    limited: bool,
) -> list[Case]:
    companions = reading.get("layout"), reading.get("locations"), reading.get("bins")
    for companion in filter(None, companions):
        read_bytes(companion)  # a mistyped name is one error, not one for each instance
    results = (out, *pending_files(out)) if out else ()
    skipped = {os.path.realpath(file) for file in (*results, *source_files(None, reading)) if file}
    tables = is_for_tables(reading.get("layout"))
    if values:
        skipped.add(os.path.realpath(values))
    folder_of = {
        file: folder
        for target in targets
        for file, folder in _files(target, skipped, tables).items()
    }
    values_name = VALUES_FILES.get(reading.get("blocks", 1))
    if reading.keys() & _OTHER_WAVE or (limited and reading.keys() & _LIMITS and not tables):
        values_name = None  # the folder's values are for the instances as their files give them
    root = os.path.commonpath(list(folder_of.values()))
    cases, stems = [], Counter(map(stem_of, folder_of))
    for file, folder in folder_of.items():
        name = file.relative_to(root).as_posix()
        reference = None
        if table := values or _nearest_values(file, folder, values_name):
            known, home = references(table), os.path.abspath(table.parent)
            if file.is_relative_to(home):
                reference = _reference_of(file.relative_to(home).as_posix(), known)
            if values and reference is None:  # a file named by the user may lie anywhere
                reference = _reference_of(name, known)
            if reference is None and stems[stem_of(file)] == 1:
                reference = known.get(stem_of(file))
        load = partial(read, file, **reading) if limited else partial(read_unlimited, file, reading)
        cases.append(Case(name, load, reference, file=file))
    return cases


def _reference_of(name: str, known: Mapping[str, Reference]) -> Reference | None:
    """It holds whether the file is packed or not."""
    names = (name, *(unpacked_name(name) + suffix for suffix in ("", *SUFFIXES)))
    return next((known[each] for each in names if each in known), None)


def _files(target: str, skipped: set[str], tables: bool) -> dict[Path, Path]:
    """The instance files that `target` stands for, each with the folder it is named from."""
    path = Path(os.path.abspath(target))
    if not path.exists():
        raise InputError(
            "there is no such file or folder. "
            f"Name folders, files or one suite ({', '.join(SUITES)}).",
            target,
        )
    if not path.is_dir():
        return {path: path.parent}
    files = [file for file in sorted(path.rglob("*")) if _is_instance(file, path, tables)]
    files = [file for file in files if os.path.realpath(file) not in skipped]
    if not files:
        raise InputError("the folder holds no instance files. Name another one.", target)
    return dict.fromkeys(files, path)


def _is_instance(file: Path, folder: Path, tables: bool) -> bool:
    hidden = any(part.startswith(".") for part in file.relative_to(folder).parts)
    if tables:  # a spreadsheet keeps a "~$" file beside each workbook that is open
        other = suffix_of(file) not in TABLE_SUFFIXES or file.name.startswith("~$")
        other = other or unpacked_name(file.name) in VALUES_FILES.values()
    else:
        other = stem_of(file).lower() in _OTHER_STEMS or suffix_of(file) in _OTHER_SUFFIXES
    return file.is_file() and not (hidden or other or is_companion_name(file.name))


def _nearest_values(file: Path, folder: Path, name: str | None) -> Path | None:
    """Looks as far up as the parent of `folder`: a set's subfolder can be run on its own."""
    if name is None:
        return None
    homes = (home for home in file.parents if home.is_relative_to(folder.parent))
    files = (home / (name + suffix) for home in homes for suffix in ("", *SUFFIXES))
    return next(filter(Path.is_file, files), None)
