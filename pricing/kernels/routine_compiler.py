"""A compiler for routines, which only ever run as a part of some kernel.

numba would optimise each and make machine code of it, again for every routine that calls it. Here
they are only linked, and the kernel is optimised once as a whole.
"""

from typing import Any

from numba.core import codegen

from pricing.kernels.kernel_compiler import KernelCompiler

_codegen: Any = codegen


class _NoEngine:
    def set_env(self, _name: str, _environment: object) -> None:
        pass


class _LinkedOnly(_codegen.JITCodeLibrary):  # type: ignore[misc]
    codegen = _NoEngine()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0


class RoutineCompiler(KernelCompiler):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _LinkedOnly(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()
