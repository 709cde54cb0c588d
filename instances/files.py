"""The one place that turns files into text and text into files."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import stat
from pathlib import Path

from instances.errors import InputError, shown

FilePath = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Without a mark, the zero bytes of the first characters tell the width and the byte order.
_WIDE_STARTS = {
    rb"[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\0[^\0]": "utf-32-be",
    rb"[^\0]\0[^\0]\0": "utf-16-le",
    rb"\0[^\0]\0[^\0]": "utf-16-be",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a]")


def read_text(path: FilePath) -> str:
    """The text of a file in any common encoding, with "\\n" for every line end."""
    try:
        data = _as_path(path).read_bytes()
    except OSError as error:
        if os.path.isdir(path):
            message = "this is a folder. Name a file in it."
        elif isinstance(error, FileNotFoundError):
            message = "there is no such file. Check the name and the folder."
        else:
            message = f"cannot read the file ({error.strerror}). Check its path and permissions."
        raise InputError(message, path) from None

    # Some Windows tools add a second mark, end the file with Ctrl-Z or double the CR.
    text = _decode(data, path).lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL_CHARACTER.search(text):
        raise _not_text(path)
    if not text.strip():
        raise InputError("the file is empty. Export or copy it again.", path, 1)
    return re.sub(r"\r\r?\n|\r", "\n", text)


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 with "\\n" line ends. The file gets all of the text or stays as it was."""
    given = _as_path(path)
    data = text.encode(errors="backslashreplace")  # file names in the text may not be Unicode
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
        else:
            message = f"cannot write the file ({error.strerror}). Choose another path."
        raise InputError(message, path) from None


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or path == "":
        raise InputError(f"{shown(path)} is not a file name. Give the path of a file.")
    return Path(path)


def _not_text(path: FilePath) -> InputError:
    return InputError("this is not a text file. Unpack it, or save it as plain text.", path)


def _decode(data: bytes, path: FilePath) -> str:
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)]
    encodings += [name for start, name in _WIDE_STARTS.items() if re.match(start, data)]
    encoding = encodings[0] if encodings else "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encodings:
            raise InputError(
                f"the file is cut off or is not valid {encoding.upper()} here. "
                "Export or copy it again.",
                path,
                data[: error.start].decode(encoding).count("\n") + 1,
            ) from None
    if b"\0" in data:
        raise _not_text(path)
    return data.decode(_code_page(data), errors="backslashreplace")


def _code_page(data: bytes) -> str:
    """The likeliest legacy code page. Western European wins when it reads as well as any."""
    from charset_normalizer import from_bytes

    # Only the words with special characters tell code pages apart.
    words = dict.fromkeys(word for word in data.split() if not word.isascii())
    matches = from_bytes(b" ".join(words), preemptive_behaviour=False)
    best = matches.best()
    if best is None or any(
        "cp1252" in match.could_be_from_charset and match.chaos <= best.chaos for match in matches
    ):
        return "cp1252"
    return best.encoding


def _replace(target: Path, data: bytes) -> None:
    # Not tempfile: its files are private, whereas open() honours the user's umask.
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
