"""The one place that writes files. Each gets all of its content or stays as it was."""

import contextlib
import errno
import os
import stat
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from instances.errors import InputError, shown
from instances.files import FilePath, as_path

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_IN_USE = (errno.EACCES, errno.EBUSY)  # on Windows, and on its shares as other systems mount them
_PAUSES = (0.02, 0.1, 0.3, 0.6)  # seconds; a virus scanner or an indexer lets go by itself


class FileInUseError(InputError):
    """On Windows, a file that is open in Excel can be neither replaced nor deleted."""


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 with "\\n" line ends. The file gets all of the text or stays as it was."""
    write_bytes(path, encoded(text))


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")  # file names may not be Unicode


def write_bytes(path: FilePath, data: bytes) -> None:
    _write(path, data)


def remove_file(path: Path) -> None:
    """One that is no longer needed, and does no harm if it has to stay."""
    with contextlib.suppress(OSError):
        path.unlink()


def write_together(paths: Sequence[Path], contents: Iterable[tuple[Path, bytes]]) -> None:
    """Write some of `paths`, and remove the others. Old and new files never stand side by side.

    The old ones stay until the first new one is complete, or for good if one of them is in use.
    """
    for path in paths:
        _insist(partial(_try_file, path), path)
    modes, old = {path: _mode_of(path) for path in paths}, paths
    for path, data in contents:
        _write(path, data, [other for other in old if other != path], modes[path])
        old = []


def _write(
    path: FilePath, data: bytes, outdated: Sequence[Path] = (), mode: int | None = None
) -> None:
    given = as_path(path)
    try:
        if given.exists() and not given.is_file():
            _remove(outdated)
            given.write_bytes(data)  # a pipe or a device must not be replaced; a folder fails
        else:
            _replace(given, data, outdated, mode or _mode_of(given))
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


def _replace(path: Path, data: bytes, outdated: Sequence[Path], mode: int | None) -> None:
    draft = _draft_beside(target := Path(os.path.realpath(path)))
    try:
        if not _write_then_name(draft, data):
            with open(draft, "xb") as file:
                _write_through(file, data)
        if mode is not None:
            with contextlib.suppress(OSError):  # its file system has no modes
                draft.chmod(mode)
        _remove(outdated)
        _insist(partial(draft.replace, target), path)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


def _mode_of(path: Path) -> int | None:
    try:
        return stat.S_IMODE(path.stat().st_mode)
    except OSError:
        return None


def _remove(paths: Iterable[Path]) -> None:
    for path in filter(os.path.isfile, paths):
        file = Path(os.path.realpath(path))  # a link stays, to lead to the next file of its name
        _insist(partial(file.unlink, missing_ok=True), path)


def _insist(action: Callable[[], object], path: Path) -> None:
    for pause in (0, *_PAUSES):
        if pause:
            time.sleep(pause)
        try:
            action()
            return
        except OSError as error:
            if error.errno not in _IN_USE:
                raise
    raise FileInUseError(
        "another program, such as Excel, has this file open, or it is write-protected. "
        "Please close the file, or choose another path.",
        path,
    )


def is_in_use(path: Path) -> bool:
    """Just now, without waiting for it to be let go."""
    try:
        _try_file(path)
    except OSError:
        return True
    return False


def _try_file(path: Path) -> None:
    """Meet the refusal that replacing it would, and change nothing."""
    try:
        if path.is_file():
            path.replace(path)  # Windows asks for the same right as to delete it
            if os.access(path, os.W_OK):  # other systems notice a lock on a share only here
                path.open("r+b").close()
    except OSError as error:
        if error.errno in _IN_USE:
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
    _insist(partial(_try_file, file), file)
