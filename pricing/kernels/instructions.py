"""Gives a Python function a body of LLVM instructions for use in kernels."""

from collections.abc import Callable
from typing import Any

import numba
from numba import extending
from numba.core.typing import templates

_numba: Any = numba
_extending: Any = extending
_templates: Any = templates

INT, FLOAT, NOTHING = _numba.int64, _numba.float64, _numba.none
INTS, FLOATS = (_numba.types.Array(kind, 1, "C") for kind in (INT, FLOAT))


def compiled_as(function: Any, result: Any, *kinds: Any) -> Callable[[Any], None]:
    """Have kernels replace `function` by the instructions that the decorated one emits."""

    class Typing(_templates.ConcreteTemplate):  # type: ignore[misc]
        key, cases = function, (result(*kinds),)

    def register(emit: Any) -> None:
        _templates.infer_global(function)(Typing)
        _extending.lower_builtin(function, *kinds)(
            lambda context, builder, _, values: emit(context, builder, *values)
        )

    return register


def address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])
