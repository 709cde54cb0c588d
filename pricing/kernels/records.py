"""Named groups of arrays and numbers that kernels take by reference.

numba passes a named tuple of arrays by value, seven words for each array. With dozens of arrays
that multiplies the time to compile and slows every call. A record is one pointer instead, to a
block with each field's value, or address and shape.
"""

import ctypes
import struct
import zlib
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any, ClassVar, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import extending
from numba.core.typing.templates import AttributeTemplate

from pricing.kernels.lowering import contiguous_array

_numba: Any = numba
_extending: Any = extending
_WORD = ir.IntType(64)
_SCALARS = {int: _numba.int64, float: _numba.float64, bool: _numba.boolean}


@dataclass_transform(frozen_default=True)
class Record:
    """Subclasses are frozen dataclasses of numbers, contiguous arrays and other records.

    A field of the plain type `Record` takes any record. Kernels see its address, for `call_at`.
    """

    _fields: ClassVar[list[tuple[str, Any]]]

    def __init_subclass__(cls) -> None:
        made: Any = dataclass(frozen=True, eq=False)(cls)
        cls._fields = [(field.name, field.type) for field in fields(made)]

    @cached_property
    def _packed(self) -> tuple[Any, np.ndarray[Any, Any], int]:
        """The numba type, the block, and its address."""
        kinds: list[Any] = []
        words: list[int] = []
        for name, kind in self._fields:
            value = getattr(self, name)
            if kind is int or kind is bool:
                words.append(value)
            elif kind is float:
                words += struct.unpack("q", struct.pack("d", value))
            elif kind is Record:
                words.append(value._address)
            elif isinstance(value, Record):
                kinds.append(value._numba_type_)
                words.append(value._address)
            else:
                assert value.flags.c_contiguous
                kinds.append((value.dtype, value.ndim))
                words += _address_of(value), *value.shape
        block = np.array(words, np.int64)
        record: Any = type(self)
        return _record_type(record, tuple(kinds)), block, _address_of(block)

    @property
    def _numba_type_(self) -> Any:
        return self._packed[0]

    @property
    def _address(self) -> int:
        return self._packed[2]

    def __getstate__(self) -> dict[str, Any]:
        """A copy has arrays of its own, so it must not inherit these addresses."""
        return {name: value for name, value in vars(self).items() if name != "_packed"}


def _address_of(array: np.ndarray[Any, Any]) -> int:
    if array.size and array.flags.writeable:  # several times quicker than the general way
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    return array.ctypes.data


class _RecordType(_numba.types.Type):  # type: ignore[misc]
    def __init__(self, name: str, layout: dict[str, tuple[int, Any]]) -> None:
        self.layout = layout
        """For each field, its offset in the block and its numba type."""
        super().__init__(f"{name}_{zlib.crc32(repr(layout).encode()):x}")


@cache
def _record_type(record: Any, kinds: tuple[Any, ...]) -> _RecordType:
    """`kinds` describes the arrays and the records among the fields."""
    layout, offset, described = {}, 0, iter(kinds)
    for field, annotation in record._fields:
        annotation = int if annotation is Record else annotation
        kind = annotation if annotation in _SCALARS else next(described)
        if isinstance(kind, tuple):
            dtype, dimensions = kind
            layout[field] = offset, _numba.types.Array(_numba.from_dtype(dtype), dimensions, "C")
            offset += dimensions
        else:
            layout[field] = offset, _SCALARS.get(kind, kind)
        offset += 1
    return _RecordType(record.__name__, layout)


class _Fields(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, field: str) -> Any:  # type: ignore[override]
        return record.layout[field][1] if field in record.layout else None


def _read_field(context: Any, builder: Any, record: _RecordType, block: Any, field: str) -> Any:
    offset, kind = record.layout[field]

    def read(index: int, value_type: Any) -> Any:
        words = builder.bitcast(block, _WORD.as_pointer())
        place = builder.gep(words, [_WORD(offset + index)], inbounds=True)
        value = builder.load(builder.bitcast(place, value_type.as_pointer()))
        # The block never changes, so the compiler may move this load out of loops.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if kind == _numba.boolean:
        return builder.trunc(read(0, _WORD), ir.IntType(1))
    if not isinstance(kind, _numba.types.Array):
        return read(0, context.get_value_type(kind))
    data = read(0, context.get_data_type(kind.dtype).as_pointer())
    shape = [read(1 + axis, _WORD) for axis in range(kind.ndim)]
    return contiguous_array(context, builder, kind, data, shape)


def _unbox(_record: _RecordType, instance: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(instance, "_address")
    block = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return _extending.NativeValue(block)


_extending.register_model(_RecordType)(_extending.models.OpaqueModel)
_extending.infer_getattr(_Fields)
_extending.lower_getattr_generic(_RecordType)(_read_field)
_extending.unbox(_RecordType)(_unbox)
