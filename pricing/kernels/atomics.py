"""Steps on an array entry that other threads see whole and in order. Atomic only in kernels."""

from typing import Any

from pricing.kernels.arrays import Ints
from pricing.kernels.instructions import INT, INTS, NOTHING, address, compiled_as


def read(array: Ints, index: int) -> int:
    """Whatever was written before the value was `publish`ed is visible after this."""
    return int(array[index])


def publish(array: Ints, index: int, value: int) -> None:
    array[index] = value


def exchange_if(array: Ints, index: int, expected: int, value: int) -> int:
    """Write the value if the entry is as expected. Returns what the entry was."""
    before = int(array[index])
    array[index] = value if before == expected else before
    return before


@compiled_as(read, INT, INTS, INT)
def _read(context: Any, builder: Any, array: Any, index: Any) -> Any:
    return builder.load_atomic(address(context, builder, INTS, array, index), "acquire", 8)


@compiled_as(publish, NOTHING, INTS, INT, INT)
def _publish(context: Any, builder: Any, array: Any, index: Any, value: Any) -> Any:
    builder.store_atomic(value, address(context, builder, INTS, array, index), "release", 8)
    return context.get_dummy_value()


@compiled_as(exchange_if, INT, INTS, INT, INT, INT)
def _exchange_if(
    context: Any, builder: Any, array: Any, index: Any, expected: Any, value: Any
) -> Any:
    entry = address(context, builder, INTS, array, index)
    return builder.extract_value(builder.cmpxchg(entry, expected, value, "acq_rel", "acquire"), 0)
