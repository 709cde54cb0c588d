"""Decorators that compile kernels and keep their cache from going stale.

Kernels allocate nothing: callers hand them their work arrays. That lets us switch off
reference counting, which would otherwise cost more than the arithmetic.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core.types.misc import unliteral
from numba.extending import intrinsic

from pricing.kernels.disk_cache import DiskCache
from pricing.kernels.kernel_compiler import KernelCompiler
from pricing.kernels.loading import off_the_main_thread
from pricing.kernels.routine_compiler import RoutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(rb"^from ((?:bpc|instances|pricing)\.[\w.]+) import", re.MULTILINE)
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_PROCEDURE = ir.FunctionType(ir.VoidType(), ())
_jit: Any = numba.njit
_typeof: Any = numba.typeof
_intrinsic: Any = intrinsic
_unliteral: Any = unliteral


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    digest = source_digest(function.__module__)
    # Compiled code is linked by this name, so two versions of a kernel must not share it.
    function.__qualname__ += "_" + digest
    dispatcher = _jit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    dispatcher._cache = DiskCache(f"{function.__module__}.{function.__name__}", digest)
    dispatcher.compile = partial(off_the_main_thread, dispatcher.compile)
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs uncompiled."""
    return _callable_from_kernels(function, inline=False)


def inlined(function: Function) -> Function:
    """A routine so small or so hot that passing its arguments would cost more than its work."""
    return _callable_from_kernels(function, inline=True)


def approximate(function: Function) -> Function:
    """A routine whose sums may be reordered, which vector instructions need. Not for bounds."""
    return _callable_from_kernels(function, inline=False, fastmath={"reassoc", "contract"})


def address_of(function: Callable[..., int], *arguments: object) -> int:
    """Where a kernel's code for such arguments lies, for `call_at`.

    numba compiles a routine anew into each kernel that calls it. A large one is better compiled
    once, as a kernel, and called by its address.
    """
    dispatcher: Any = function
    signature = tuple(map(_typeof, arguments))
    if signature not in dispatcher.overloads:
        dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _call_at(_typing_context: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, result, kinds = (
            context.call_conv,
            signature.return_type,
            tuple(map(_unliteral, arguments)),
        )
        callee = builder.inttoptr(
            values[0], convention.get_function_type(result, kinds).as_pointer()
        )
        unpacked = [builder.extract_value(values[1], index) for index in range(len(kinds))]
        status, value = convention.call_function(builder, callee, result, kinds, unpacked)
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return value

    return numba.int64(address, arguments), emit


call_at: Callable[[int, tuple[object, ...]], int] = _intrinsic(_call_at)
"""From a kernel, call the one at an address. The arguments' types must be exactly its own.

What that one raises, the caller raises too.
"""


def _call_python_at(_typing_context: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.call(builder.inttoptr(values[0], _PROCEDURE.as_pointer()), ())
        return context.get_dummy_value()

    return numba.none(address), emit


call_python_at: Callable[[int], None] = _intrinsic(_call_python_at)
"""Call a ctypes callback without arguments. Unlike a kernel, it cannot say that it has failed."""


def _callable_from_kernels(function: Function, inline: bool, **options: Any) -> Function:
    options |= {"no_cpython_wrapper": True, "pipeline_class": RoutineCompiler, **_OPTIONS}
    compiled = _jit(forceinline=inline, **options)(function)
    # Left alone, numba compiles the function again for each constant that it is called with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(_unliteral, args)), kws)
    vars(function).update(_numba_type_=compiled._numba_type_, compiled=compiled)
    return function


@cache
def source_digest(module: str, root: Path = _ROOT) -> str:
    """Digest of a module's source and of every module of ours that it imports, at any depth."""
    digest = hashlib.sha256()
    in_no_kernel = DiskCache.__module__, off_the_main_thread.__module__
    seen, waiting = {module, *in_no_kernel}, [module]
    while waiting:
        path = root.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        source = path.read_bytes() if path.is_file() else b""
        digest.update(source)
        imported = {name.decode() for name in _OWN_IMPORT.findall(source)}
        waiting.extend(sorted(imported - seen))
        seen |= imported
    return digest.hexdigest()[:12]
