"""Inputs that are packed with gzip or xz. Their content tells, whatever their name."""

import io
import re
import zlib
from pathlib import Path

from instances.errors import InputError
from instances.size_limits import SizeLimit

SUFFIXES = (".gz", ".xz")
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_CHUNK = 1 << 20


def unpacked(data: bytes, limit: SizeLimit) -> bytes:
    """It stops at the limit, since a small archive can hold more than any memory."""
    if not data.startswith((_GZIP, _XZ)):
        return data
    import gzip
    import lzma

    is_gzip, chunks, total = data.startswith(_GZIP), [], 0
    limit = limit._replace(what=f"{limit.what} once it is unpacked")
    try:
        with gzip.open(io.BytesIO(data)) if is_gzip else lzma.open(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):
                limit.check(total := total + len(chunk))
                chunks.append(chunk)
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        fault = "cut off" if isinstance(error, EOFError) else "damaged"
        raise InputError(
            f"this {'gzip' if is_gzip else 'xz'} archive is {fault}. Copy or pack it again."
        ) from None
    return b"".join(chunks)


def unpacked_name(name: str) -> str:
    """orders.csv for orders.csv.gz."""
    return re.sub(r"(?<=[^/])\.[gx]z\Z", "", name, flags=re.IGNORECASE)


def suffix_of(path: object) -> str:
    """That of the unpacked file, in lower case."""
    return Path(unpacked_name(str(path))).suffix.lower()


def stem_of(path: object) -> str:
    """That of the unpacked file, fit to name an instance."""
    return Path(unpacked_name(str(path))).stem.encode(errors="replace").decode()
