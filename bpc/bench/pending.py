"""The files beside a campaign's results, which hold its runs while that file is open in Excel."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path


def pending_names(out: Path) -> Iterator[Path]:
    return (out.with_name(f"{out.stem}.pending-{number}{out.suffix}") for number in count(1))


def pending_files(out: Path) -> list[Path]:
    """Those that exist."""
    name = re.compile(rf"{re.escape(out.stem)}\.pending-\d+{re.escape(out.suffix)}")
    return sorted(file for file in out.parent.glob("*.pending-*") if name.fullmatch(file.name))
