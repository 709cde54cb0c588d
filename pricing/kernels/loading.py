"""Loads and compiles kernels on a thread of their own, since Ctrl-C reaches only the main one.

LLVM calls back into Python. An interrupt raised there is printed and lost, and so is the code.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any

from numba.core import config
from numba.core.compiler_lock import global_compiler_lock

from instances.errors import InputError

_NAME = "bpc-kernels"
_lock: Any = global_compiler_lock
_config: Any = config

if _config.DISABLE_JIT:
    raise InputError("NUMBA_DISABLE_JIT is not supported, so unset it.")


def off_the_main_thread(load: Callable[[Any], Any], signature: Any) -> Any:
    """After Ctrl-C, the kernel is finished alone, and Python waits for that before it exits."""
    # Who holds the lock is compiling a caller of the kernel, and the thread would wait for ever.
    if threading.current_thread() is not threading.main_thread() or _lock.is_locked():
        return load(signature)
    pool = ThreadPoolExecutor(1, _NAME)
    try:
        return pool.submit(copy_context().run, load, signature).result()
    finally:
        pool.shutdown(wait=False)


def is_loading() -> bool:
    return any(thread.name.startswith(_NAME) for thread in threading.enumerate())
