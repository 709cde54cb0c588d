"""The one place that writes files. Each gets all of its content or stays as it was."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from instances.errors import InputError, shown
from instances.files import FilePath, as_path

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 with "\\n" line ends. The file gets all of the text or stays as it was."""
    write_bytes(path, encoded(text))


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")  # file names may not be Unicode


def write_bytes(path: FilePath, data: bytes) -> None:
    given = as_path(path)
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(data)  # a pipe or a device must not be replaced; a folder fails
        else:
            _replace(Path(os.path.realpath(given)), data)
    except OSError as error:
        if os.path.isdir(path):
            message = "this is a folder. Name a file to write."
        elif isinstance(error, FileNotFoundError):
            message = "its folder does not exist. Create the folder, or choose another path."
        elif error.errno in _NO_ROOM:
            message = f"cannot write the file ({error.strerror}). Make room, or write elsewhere."
        else:
            message = f"cannot write the file ({error.strerror}). Choose another path."
        raise InputError(message, path) from None


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        if not _write_then_name(draft, data):
            with open(draft, "xb") as file:
                _write_through(file, data)
        with contextlib.suppress(OSError):  # it is new, or its file system has no modes
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


def _draft_beside(target: Path) -> Path:
    # Not tempfile: its files ignore the umask, and on Windows it may try a closed folder for hours.
    return target.with_name(f".{os.urandom(8).hex()}.tmp")


def _write_then_name(path: Path, data: bytes) -> bool:
    """On Linux a file can get its name last, so that not even a kill leaves part of a draft."""
    if not hasattr(os, "O_TMPFILE"):
        return False
    try:
        with open(os.open(path.parent, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb") as file:
            _write_through(file, data)
            # Only with a descriptor, which an absolute path ignores, is the link followed.
            os.link(f"/proc/self/fd/{file.fileno()}", path, src_dir_fd=file.fileno())
    except OSError:  # not every file system can, and any other fault will show again
        return False
    return True


def _write_through(file: BinaryIO, data: bytes) -> None:
    file.write(data)
    file.flush()
    os.fsync(file.fileno())


def prepare_folder(folder: FilePath, names: Iterable[str]) -> list[Path]:
    """The files of these names in `folder`, each prepared as an output."""
    if not isinstance(folder, str | os.PathLike) or folder == "" or "\0" in str(folder):
        raise InputError(f"{shown(folder)} is not a folder name. Give the path of a folder.")
    paths = [Path(folder, name) for name in names]
    for path in paths:
        prepare_output(path)
    return paths


def prepare_output(path: FilePath) -> None:
    """Find out before the work that `path` can be written. An existing file is left as it is."""
    file = Path(path)
    if os.path.isdir(file):
        raise InputError("this is a folder, where a file must go. Choose another path.", file)
    if os.path.exists(file) and not os.path.isfile(file):
        return  # a pipe or a device is written directly
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        (draft := _draft_beside(file)).touch(exist_ok=False)
        draft.unlink()
    except (FileExistsError, NotADirectoryError):
        cause = "a file stands where this folder must go. Choose another path."
        raise InputError(cause, file.parent) from None
    except OSError as error:
        cause = f"cannot write to this folder ({error.strerror}). Choose another path."
        raise InputError(cause, file.parent) from None
