"""Compiled kernels on disk, one file for each kernel, source, machine and compiler.

numba's own cache watches only a kernel's own file, shares an index that two processes can leave
pointing at each other's code, ignores a folder that it cannot write to, and fails on a full disk.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from instances.errors import InputError
from instances.writing import prepare_output, write_bytes

_numba: Any = numba
_compiler: Any = compiler
_serialize: Any = serialize
_SEAL = hashlib.sha256().digest_size

ON_MISS: ContextVar[Callable[[], None]] = ContextVar("on_miss", default=lambda: None)
"""Called before a kernel is compiled."""


class DiskCache(caching.NullCache):
    """Whatever goes wrong with a file, the kernel is merely compiled again."""

    def __init__(self, kernel: str, source_digest: str) -> None:
        self._kernel, self._source_digest = kernel, source_digest

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._file_name(sig, target_context.codegen())
        for folder in _folders():
            with suppress(OSError):
                data = (folder / name).read_bytes()
                if data[:_SEAL] == _seal(name, data[_SEAL:]):
                    parts = pickle.loads(data[_SEAL:])
                    return _compiler.CompileResult._rebuild(target_context, *parts)
        ON_MISS.get()()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        folder = writable_folder()
        if folder is None or cres.library.has_dynamic_globals:  # addresses in this process
            return
        name, code = self._file_name(sig, cres.codegen), _serialize.dumps(cres._reduce())
        with suppress(InputError, OSError):
            write_bytes(folder / name, _seal(name, code) + code)
            for file in folder.glob(f"{self._kernel}-*.kernel"):
                if f"-{self._source_digest}-" not in file.name:
                    file.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        tools = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
        setting = repr((signature, codegen.magic_tuple(), tools, _numba.config.BOUNDSCHECK))
        return f"{self._kernel}-{self._source_digest}-{_short_digest(setting)}.kernel"


@cache
def writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(InputError):
            prepare_output(folder / "kernel")
            return folder
    return None


@cache
def _folders() -> list[Path]:
    """The installation's own is read even if only its owner can write to it."""
    here = Path(__file__).resolve().parent
    # Installations share the other folders, and must not clear away each other's kernels.
    own_part = Path("jobprp", _short_digest(str(here)))
    if chosen := _numba.config.CACHE_DIR:
        return [Path(chosen).absolute() / own_part]
    homes = [os.environ.get("XDG_CACHE_HOME"), os.environ.get("LOCALAPPDATA")]
    homes.append(os.path.expanduser("~/.cache"))
    user = [Path(home, own_part) for home in homes if home and os.path.isabs(home)]
    return [here / "__pycache__", *user[:1]]


def _seal(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def _short_digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
