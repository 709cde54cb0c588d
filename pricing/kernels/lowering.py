"""Few LLVM instructions for what kernels do most: index arrays, add and compare.

numba copies an array's seven words to the stack for each index, and compiles a function for each
kind of `min`. LLVM optimises all that away, but writing and removing it was most of the wait.
"""

import operator
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils, lowering, types

_cgutils: Any = cgutils
_lowering: Any = lowering
_types: Any = types
_WORD = ir.IntType(64)
_PLAIN = {getattr(operator, name) for name in ("add", "sub", "mul", "lt", "le", "gt", "ge")}

BEATS = {min: operator.lt, max: operator.gt}


def are_numbers(kinds: Sequence[Any]) -> bool:
    return len(kinds) > 1 and all(isinstance(kind, _types.Integer | _types.Float) for kind in kinds)


def contiguous_array(context: Any, builder: Any, kind: Any, data: Any, shape: Sequence[Any]) -> Any:
    """A view of `data`, which nobody owns."""
    model = context.data_model_manager[kind]
    array, size = model.get_value_type()(None), _WORD(1)
    item_size = _WORD(kind.dtype.bitwidth // 8 if kind.dtype != _types.boolean else 1)
    place = model.get_field_position
    for axis in reversed(range(len(shape))):
        array = builder.insert_value(array, shape[axis], [place("shape"), axis])
        array = builder.insert_value(array, builder.mul(size, item_size), [place("strides"), axis])
        size = builder.mul(size, shape[axis])
    for field, value in ("nitems", size), ("itemsize", item_size), ("data", data):
        array = builder.insert_value(array, value, place(field))
    return array


class KernelLowering(_lowering.Lower):  # type: ignore[misc]
    """Whatever has no short form here is left to numba."""

    def lower_expr(self, result: Any, expression: Any) -> Any:
        if expression.op in ("getitem", "static_getitem"):
            is_static = expression.op == "static_getitem"
            index = expression.index_var if is_static else expression.index
            if self._is_plain(expression.value, index, expression.index if is_static else 0):
                return self._read(expression.value, index, result)
        elif expression.op == "call" and not expression.vararg:
            function = getattr(self.typeof(expression.func.name), "typing_key", None)
            kinds = [self.typeof(argument.name) for argument in expression.args]
            if function in BEATS and are_numbers(kinds):
                return self._extreme(BEATS[function], expression, result)
            if function is len and isinstance(kinds[0], _types.Array):
                length = self._field(expression.args[0], "shape", 0)
                return self.context.cast(self.builder, length, _types.intp, result)
        return super().lower_expr(result, expression)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        kind = signature.args[0]
        # Indices that are still signed here are constants, which may count from the end.
        is_unsigned = not any(getattr(part, "signed", True) for part in _parts(signature.args[1]))
        if is_unsigned and self._is_plain(array, index):
            entry, rest = self._locate(array, index)
            if not rest:
                number = self._cast_var(value, signature.args[2])
                number = self.context.cast(self.builder, number, signature.args[2], kind.dtype)
                return self.context.pack_value(self.builder, kind.dtype, number, entry)
        return super().lower_setitem(array, index, value, signature)

    def lower_binop(self, result: Any, expression: Any, operation: Any) -> Any:
        """numba would first look for a form with constant operands, which only powers have."""
        signature = self.fndesc.calltypes[expression]
        if operation not in _PLAIN or not are_numbers(signature.args):
            return super().lower_binop(result, expression, operation)
        operands = map(self._cast_var, (expression.lhs, expression.rhs), signature.args)
        value = self.context.get_function(operation, signature)(self.builder, tuple(operands))
        return self.context.cast(self.builder, value, signature.return_type, result)

    def alloca_lltype(self, name: str, lltype: Any, datamodel: Any = None) -> Any:
        """numba would have LLVM parse a module for each variable's size, which only gdb needs."""
        if self.context.enable_debuginfo:
            return super().alloca_lltype(name, lltype, datamodel)
        return _cgutils.alloca_once(self.builder, lltype, name=name)

    def delvar(self, name: str) -> None:
        """Kernels count no references, so there is nothing to release."""

    def _is_plain(self, array: Any, index: Any, constant: Any = 0) -> bool:
        kind = self.typeof(array.name)
        return (
            isinstance(kind, _types.Array)
            and kind.layout == "C"
            and index is not None
            and all(isinstance(part, _types.Integer) for part in _parts(self.typeof(index.name)))
            and min(constant if isinstance(constant, tuple) else [constant]) >= 0
            and not self.context.enable_boundscheck
        )

    def _field(self, array: Any, name: str, *axis: int) -> Any:
        place = self.context.data_model_manager[self.typeof(array.name)].get_field_position(name)
        return self.builder.extract_value(self.loadvar(array.name), [place, *axis])

    def _locate(self, array: Any, index: Any) -> tuple[Any, list[Any]]:
        """The address, and the shape of what lies there."""
        builder, kind, value = self.builder, self.typeof(index.name), self.loadvar(index.name)
        values = [value]
        if isinstance(kind, _types.BaseTuple):
            values = [builder.extract_value(value, axis) for axis in range(len(kind))]
        offset, *others = (
            self.context.cast(builder, value, part, _types.intp)
            for value, part in zip(values, _parts(kind), strict=True)
        )
        axes = range(1, self.typeof(array.name).ndim)
        shape = [self._field(array, "shape", axis) for axis in axes]
        for axis, extent in enumerate(shape):
            offset = builder.mul(offset, extent)
            if axis < len(others):
                offset = builder.add(offset, others[axis])
        return builder.gep(self._field(array, "data"), [offset]), shape[len(others) :]

    def _read(self, array: Any, index: Any, result: Any) -> Any:
        kind, (entry, shape) = self.typeof(array.name), self._locate(array, index)
        if shape:
            kind = kind.copy(ndim=len(shape))
            value = contiguous_array(self.context, self.builder, kind, entry, shape)
        else:
            kind, value = kind.dtype, self.context.unpack_value(self.builder, kind.dtype, entry)
        return self.context.cast(self.builder, value, kind, result)

    def _extreme(self, beats: Any, call: Any, result: Any) -> Any:
        kind = self.fndesc.calltypes[call].return_type
        compare = self.context.get_function(beats, _types.boolean(kind, kind))
        best, *others = (self._cast_var(argument, kind) for argument in call.args)
        for other in others:
            best = self.builder.select(compare(self.builder, (other, best)), other, best)
        return self.context.cast(self.builder, best, kind, result)


def _parts(index: Any) -> Sequence[Any]:
    return tuple(index) if isinstance(index, _types.BaseTuple) else (index,)
