"""A file that was opened in Excel while a command ran must not cost the command's result."""

import os
import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from instances.errors import InputError
from instances.writing import FileInUseError


def save_all(*outputs: tuple[Callable[[Path], None], Path | None]) -> None:
    """Each that has a path, whatever becomes of the others."""
    errors = []
    for save, path in outputs:
        try:
            if path:
                _save_or_divert(save, path)
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))


def _save_or_divert(save: Callable[[Path], None], path: Path) -> None:
    """Save under a new name if need be, and then fail: a script would take the old file for new."""
    try:
        save(path)
    except FileInUseError as error:
        try:
            save(spare := _free_name_beside(path))
        except InputError:  # the folder above may be closed to this user
            save(spare := Path(tempfile.mkdtemp(prefix="bpc-"), path.name))
        message = f"{error.message} Nothing is lost: this run's result is in {spare}."
        raise InputError(message, error.file) from None


def _free_name_beside(path: Path) -> Path:
    if path.name in ("", ".."):
        path = path.resolve()
    stem, suffix = (path.name, "") if path.is_dir() else (path.stem, path.suffix)
    names = (path.parent / f"{stem}-{number}{suffix}" for number in count(2))
    return next(name for name in names if not os.path.lexists(name))
