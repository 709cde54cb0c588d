"""Checks and normal forms of single values, and the precision of the model."""

import math
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Integral, Real
from typing import Any

from instances.errors import Field, InputError, shown, suggestion
from instances.size_limits import SizeLimit

Quantity = Any
"""A number of units: whole as the solver sees it, but in an instance it may be a fraction."""

DECIMALS = 6
TICKS_PER_UNIT: int = 10**DECIMALS
# In ticks, these limits leave room in 64 bits for sums of lengths and of weights.
MAX_COORDINATE = 10**7
MAX_WEIGHT = 10**12
MAX_COUNT = 10**12
_EXACT_BELOW = 10**9  # with six decimals, these are the 15 digits that a float keeps


def to_ticks(value: float) -> int:
    """The value in millionths, rounded as the decimal number that it prints as."""
    if type(value) is float and abs(value) < _EXACT_BELOW:
        ticks = round(value * TICKS_PER_UNIT)
        if ticks / TICKS_PER_UNIT == value:  # it has no further decimals to round
            return ticks
    elif isinstance(value, int | Integral):
        return int(value) * TICKS_PER_UNIT
    return round(Fraction(Decimal(repr(float(value)))) * TICKS_PER_UNIT)


def from_ticks(ticks: int) -> float:
    """The inverse of `to_ticks`. Whole numbers come back as `int`, so they print as 6, not 6.0."""
    units, rest = divmod(int(ticks), TICKS_PER_UNIT)
    return int(ticks) / TICKS_PER_UNIT if rest else units


def _finite(value: object, what: str, limit: int, field: Field) -> float:
    if (type(value) is int or type(value) is float) and abs(value) <= limit:
        return float(value)
    if isinstance(value, bool) or not isinstance(value, int | float | Real | Decimal):
        raise InputError(f"{what} is {shown(value)}, not a number. Give a number.", field=field)
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.inf
    if not abs(number) <= limit:  # also true of NaN
        raise InputError(
            f"{what} is {shown(value)}. Give a finite number of at most {limit:,} in size.",
            field=field,
        )
    return number


def _rounded(number: float) -> float:
    return int(number) if number.is_integer() else from_ticks(to_ticks(number))


def as_coordinate(value: object, what: str, field: Field = ()) -> float:
    """A coordinate, rounded to the model's precision. `what` names it in the error."""
    return _rounded(_finite(value, what, MAX_COORDINATE, field))


def as_weight(value: object, what: str, field: Field = ()) -> float:
    """A weight of zero or more, rounded to the model's precision."""
    number = _finite(value, what, MAX_WEIGHT, field)
    if number < 0:
        raise InputError(f"{what} is negative ({value}). Give a positive number.", field=field)
    rounded = _rounded(number)
    if number and not rounded:
        raise InputError(
            f"{what} is {value}, which is zero at {DECIMALS} decimals. "
            "Give weights and the capacity in a smaller unit.",
            field=field,
        )
    return rounded


def as_capacity(value: object, field: Field = ()) -> float:
    """A positive cart capacity, rounded to the model's precision."""
    capacity = as_weight(value, "the capacity", field)
    if not capacity:
        raise InputError("the capacity is 0. Give a positive number.", field=field)
    return capacity


def as_amount(value: object, name: str, *, positive: bool = False) -> float:
    """A time or a speed for the field `name`. It is not rounded: a third of a minute stays one."""
    number = _finite(value, name, MAX_COORDINATE, (name,))
    if number < (10**-DECIMALS if positive else 0):
        remedy = f"a positive number, {10**-DECIMALS:f} or more" if positive else "zero or more"
        raise InputError(f"{name} is {value}. Give {remedy}.", field=(name,))
    return int(number) if number.is_integer() else number


def as_count(value: object, what: str, least: int, field: Field = ()) -> int:
    """A whole number of at least `least`."""
    number = _finite(value, what, MAX_COUNT, field)
    if not number.is_integer() or number < least:
        raise InputError(f"{what} is {value}. Give a whole number of {least} or more.", field=field)
    return int(number)


def as_quantity(value: object, what: str, field: Field = (), *, may_be_zero: bool = False) -> float:
    """Of an article. It may be a fraction, as of a kilogram."""
    number = _finite(value, what, MAX_COUNT, field)
    quantity = _rounded(number)
    if number < 0 or not (quantity or may_be_zero):
        least = "0 or more" if may_be_zero else "more than 0"
        raise InputError(f"{what} is {value}. Give a number of {least}.", field=field)
    if quantity >= _EXACT_BELOW and not isinstance(quantity, int):
        raise InputError(f"{what} is {value}. Give so large a number whole.", field=field)
    return quantity


def as_text(value: object, what: str, field: Field = (), *, may_be_empty: bool = False) -> str:
    """An id or a name, exactly as given."""
    if not isinstance(value, str):
        raise InputError(f"{what} is {shown(value)}, not text. Put it in quotes.", field=field)
    if not may_be_empty and not value.strip():
        raise InputError(f"{what} is empty. Give it a name.", field=field)
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(
            f"{what} ({shown(value)}) holds a broken Unicode character. Remove it.", field=field
        ) from None
    return str(value)


def as_tuple(
    value: object, what: str, field: Field = (), limit: SizeLimit | None = None
) -> tuple[Any, ...]:
    """The items of a list or the like. Sets are refused: their order changes from run to run."""
    if isinstance(value, Iterable) and not isinstance(
        value, str | bytes | Mapping | set | frozenset
    ):
        items = tuple(value if limit is None else islice(value, limit.most + 1))
        if limit is not None:
            limit.check(len(items), field=field)
        return items
    raise InputError(f"{what} must be a list, not {shown(value)}. Give a list.", field=field)


def freeze(target: object, **values: object) -> None:
    """Set the fields of a frozen dataclass to their validated values."""
    for name, value in values.items():
        object.__setattr__(target, name, value)


def check_choice(argument: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{argument} {shown(value)} is unknown. {suggestion(str(value), choices)}")
