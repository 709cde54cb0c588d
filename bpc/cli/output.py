"""Find out that a result cannot be saved before the work is done, not after."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from instances import InputError


def prepare_output(file: Path) -> None:
    """Create the folder of `file` and try it. An existing `file` is left as it is."""
    if os.path.isdir(file):
        raise InputError("this is a folder, where a file must go. Choose another --out.", file)
    if os.path.exists(file) and not os.path.isfile(file):
        return  # a pipe or a device is written directly
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=file.parent).close()
    except (FileExistsError, NotADirectoryError):
        cause = "a file stands where this folder must go. Choose another --out."
        raise InputError(cause, file.parent) from None
    except OSError as error:
        cause = f"cannot write to this folder ({error.strerror}). Choose another --out."
        raise InputError(cause, file.parent) from None
