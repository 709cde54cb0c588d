"""A step of the compiler, after which no index counts from the end of an array.

numba tests every signed index for being negative, which takes a sixth of the kernels' time.
Here all indices are read as unsigned. So kernels must not write `array[row, -1]`.
"""

from typing import Any

from numba.core import compiler_machinery, ir, types

_machinery: Any = compiler_machinery
_types: Any = types


def _unsigned(index: Any) -> Any:
    if isinstance(index, _types.BaseTuple):
        return _types.BaseTuple.from_types([_unsigned(part) for part in index])
    return _types.uint64 if isinstance(index, _types.Integer) else index


@_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(_machinery.FunctionPass):  # type: ignore[misc]
    _name = "jobprp_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for use, signature in list(state.calltypes.items()):
            indexes = isinstance(use, ir.SetItem) or getattr(use, "op", "") == "getitem"
            if indexes and isinstance(signature.args[0], _types.Array):
                array, index, *value = signature.args
                del state.calltypes[use]
                state.calltypes[use] = signature.replace(args=(array, _unsigned(index), *value))
        return True
