"""numba's compiler, cut down to what kernels need, so that the first run waits less."""

from functools import cache
from operator import setitem
from typing import Any

from numba.core import compiler, compiler_machinery, typed_passes, types, untyped_passes

from pricing.kernels.indexing import UnsignedIndices
from pricing.kernels.lowering import BEATS, KernelLowering, are_numbers

_compiler: Any = compiler
_machinery: Any = compiler_machinery
_typed_passes: Any = typed_passes
_types: Any = types
# For closures and for arithmetic on whole arrays, which would allocate.
_NEEDLESS = untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites


class _RememberingTypes:
    """numba's typing context, which would try all its templates anew for each `+` and index."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, kinds: Any, named: Any) -> Any:
        plain = getattr(function, "typing_key", function)
        if named or getattr(plain, "__module__", None) not in ("builtins", "_operator"):
            return self._context.resolve_function_type(function, kinds, named)
        if plain in BEATS and are_numbers(kinds):
            return self._context.unify_types(*map(_types.unliteral, kinds))(*kinds)
        return _call_type(self._context, function, *kinds)

    def resolve_setitem(self, *kinds: Any) -> Any:
        return _call_type(self._context, self._context.resolve_value_type(setitem), *kinds)


@cache
def _call_type(context: Any, function: Any, *kinds: Any) -> Any:
    return context.resolve_function_type(function, kinds, {})


@_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(_typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "jobprp_lowering"
    lowering_class = KernelLowering


class KernelCompiler(_compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        self.state.typingctx = _RememberingTypes(self.state.typingctx)
        pipeline = _compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in _NEEDLESS
        ]
        pipeline.add_pass_after(UnsignedIndices, typed_passes.InlineOverloads)
        pipeline.finalize()
        return [pipeline]
