"""The one place that turns files into text."""

import codecs
import io
import logging
import os
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from instances.compression import unpacked
from instances.errors import InputError, in_file, shown
from instances.size_limits import FILE_BYTES, TEXT_LINES, SizeLimit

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
_ASCII = bytes(range(128))
_CHUNK = 1 << 20
_FOREIGN_WORD = re.compile(rb"(?<!\S)[!-~]*+[\x80-\xff]\S*")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
# Western text has its accents among plain letters, and no use for these six bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x83\x8d\x8f\x90\x9d]")
# What Windows saves in. All of them leave digits, keywords and line ends as they are.
_CODE_PAGES = ["cp932", "gb18030", "cp949", "cp950", *(f"cp{n}" for n in range(1250, 1257))]


class GuessedText(str):
    """Text that is not Unicode throughout. It keeps its bytes for a reader who knows better."""

    data: bytes
    encoding: str


def read_text(path: FilePath, limit: SizeLimit = FILE_BYTES, *, warn: bool = True) -> str:
    """The text of a file in any common encoding, with "\\n" for every line end."""
    text = decode_text(read_bytes(path, limit), path)
    if warn:
        warn_unless_western(text, path)
    return text


def warn_unless_western(text: object, path: FilePath) -> None:
    """For files whose names no picker reads, where a few Western accents are no news."""
    if isinstance(text, GuessedText) and (
        text.encoding != "cp1252" or _NOT_WESTERN.search(text.data)
    ):
        logging.getLogger(__name__).warning(
            "%s: the encoding is unclear and is read as %s. If names look wrong, save it as UTF-8.",
            os.fspath(path),
            text.encoding,
        )


def read_bytes(path: FilePath, limit: SizeLimit = FILE_BYTES) -> bytes:
    """The content of a file, or of the archive that it is."""
    file, chunks = as_path(path), list[bytes]()
    try:
        with in_file(path), open(file, "rb") as stream:
            limit.check(size := os.fstat(stream.fileno()).st_size)
            # A pipe or a device does not tell its size, and may never end.
            total = 0
            while chunk := stream.read(_CHUNK if total else max(size, _CHUNK)):
                limit.check(total := total + len(chunk))
                chunks.append(chunk)
            return unpacked(b"".join(chunks), limit)
    except OSError as error:
        if os.path.isdir(path):
            message = "this is a folder. Name a file in it."
        elif isinstance(error, FileNotFoundError):
            message = "there is no such file. Check the name and the folder."
        else:
            message = f"cannot read the file ({error.strerror}). Check its path and permissions."
        raise InputError(message, path) from None


def lines_of(text: str) -> Iterator[str]:
    """With their ends, and without a second copy of a large text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def decode_text(data: bytes, path: FilePath, code_page: str | None = None) -> str:
    """Text that is not Unicode is read in `code_page`, or else comes as `GuessedText`."""
    with in_file(path):
        text = _decoded(data, path, code_page)
        TEXT_LINES.check(text.count("\n"))
    return text


def _decoded(data: bytes, path: FilePath, code_page: str | None) -> str:
    if (text := _decode_unicode(data, path)) is not None:
        return _tidy(text, path)
    if code_page:
        return _tidy(_decode_stated(data, path, code_page), path)
    text, encoding = _decode_legacy(data)
    guessed = GuessedText(_tidy(text, path))
    guessed.data, guessed.encoding = data, encoding
    return guessed


def _tidy(text: str, path: FilePath) -> str:
    # Some Windows tools add a second mark, end the file with Ctrl-Z or double the CR.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL_CHARACTER.search(text):
        raise _not_text(path)
    if not text or text.isspace():
        raise InputError("the file is empty. Export or copy it again.", path, 1)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or path == "":
        raise InputError(f"{shown(path)} is not a file name. Give the path of a file.")
    return Path(path)


def _not_text(path: FilePath) -> InputError:
    return InputError("this is not a text file. Unpack it, or save it as plain text.", path)


def _decode_unicode(data: bytes, path: FilePath) -> str | None:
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
    return None


def _decode_stated(data: bytes, path: FilePath, code_page: str) -> str:
    try:
        return data.decode(code_page)
    except UnicodeDecodeError as error:
        raise InputError(
            f"the text is not valid {code_page} here. "
            "Correct encoding in the layout file, or save this file as UTF-8.",
            path,
            data.count(b"\n", 0, error.start) + 1,
        ) from None


def _decode_legacy(data: bytes) -> tuple[str, str]:
    """Text that is not Unicode throughout, and the guess at its code page."""
    stray = len(data) - len(data.decode(errors="ignore").encode())
    if len(data.translate(None, _ASCII)) >= 3 * stray:  # UTF-8, with a few bytes from elsewhere
        mixed = data.decode(errors="surrogateescape")
        text = _STRAY_BYTE.sub(lambda byte: _western(bytes([ord(byte[0]) & 0xFF])), mixed)
        return text, "UTF-8 mixed with cp1252"
    # Detectors fail on a few accents in plain text, which is by far the commonest case.
    if not _NOT_WESTERN.search(data):
        return _western(data), "cp1252"

    from charset_normalizer import from_bytes

    words = dict.fromkeys(word[0] for word in islice(_FOREIGN_WORD.finditer(data), 100_000))
    best = from_bytes(b" ".join(words)[:_CHUNK], cp_isolation=_CODE_PAGES).best()
    code_page = best.encoding if best else "cp1252"
    return data.decode(code_page, errors="backslashreplace"), code_page


def _western(data: bytes) -> str:
    return data.decode("cp1252", errors="backslashreplace")
