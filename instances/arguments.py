"""Checks of the arguments that the public functions share."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from instances.errors import InputError, shown
from instances.model import Instance, has_stock_rules
from instances.shift import Shift, as_shift


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance. Load it with bpc.read first.")


def check_run_arguments(
    instance: Instance, time_limit: float | None, seed: int = 0, on_progress: object = None
) -> None:
    require_instance(instance)
    as_seed(seed)
    require_function("on_progress", on_progress)
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit is {shown(time_limit)}. Give seconds, zero or more.")


def require_plain_stock(instance: Instance, what: str) -> None:
    if has_stock_rules(instance):
        raise InputError(
            f"{what} takes no kept bins, lots in turn or fractions. Leave them out, or use route."
        )


def require_whole_orders(instance: Instance, what: str) -> None:
    require_instance(instance)
    if instance.boxes:
        raise InputError(f"{what} takes whole orders, but these are cut into boxes. Use solve.")


def shift_for(instance: Instance, given: Shift | None, planned: Shift | None = None) -> Shift:
    """The first that there is, the instance's last. So for its start, which a table may give."""
    start = instance.paperwork.shift_start if instance.paperwork else None
    shifts = [as_shift(one) for one in (given, planned, instance.shift) if one is not None]
    if not shifts:
        raise InputError("there are no pickers. Give a shift such as bpc.Shift(pickers=3).")
    return replace(shifts[0], start=next((one.start for one in shifts if one.start), start))


def usable_threads(threads: int) -> int:
    return min(as_whole("threads", threads, 1), os.cpu_count() or 1)


def as_seed(seed: object) -> int:
    return as_whole("seed", seed, 0)


def as_whole(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{name} is {shown(value)}. Give a whole number of {least} or more.")
    return int(value)


def is_flag(value: object) -> bool:
    """NumPy's too, and 0 and 1."""
    plain = value.tolist() if hasattr(value, "tolist") else value
    return isinstance(plain, int) and plain in (0, 1)


def as_flag(name: str, value: object) -> bool:
    if value is not None and not is_flag(value):
        raise InputError(f"{name} is {shown(value)}. Give True or False.")
    return bool(value)


def require_function(name: str, value: object) -> None:
    if value is not None and not callable(value):
        raise InputError(f"{name} is {shown(value)}. Give a function, or None.")


def check_fields(record: object) -> None:
    """That each field of a dataclass is of the kind that it declares. Any list is a tuple here."""
    declaring: type = type(record)
    for name, (words, admits) in _kinds_of(declaring):
        if not admits(value := getattr(record, name)):
            raise InputError(f"{declaring.__name__}.{name} is {shown(value)}. Give {words}.")


class _Kind(NamedTuple):
    words: str
    admits: Callable[[Any], bool]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) or isinstance(value, Real | Decimal)  # noqa: SIM101


def _is_list(value: Any) -> bool:
    return type(value) is tuple or (
        isinstance(value, Collection)
        and not isinstance(value, str | bytes | Mapping)
        and getattr(value, "ndim", 1) > 0
    )


_PLAIN_KINDS: dict[object, _Kind] = {
    float: _Kind("a number", _is_number),
    Any: _Kind("a number", _is_number),  # a quantity
    int: _Kind("a whole number", lambda value: _is_number(value) and value % 1 == 0),
    bool: _Kind("True or False", is_flag),
    str: _Kind("text", lambda value: isinstance(value, str)),
    NoneType: _Kind("None", lambda value: value is None),
}


@cache
def _kinds_of(declaring: type) -> list[tuple[str, _Kind]]:
    return [(name, _kind(hint)) for name, hint in get_type_hints(declaring).items()]


def _kind(hint: Any) -> _Kind:
    if hint in _PLAIN_KINDS:
        return _PLAIN_KINDS[hint]
    origin, parts = get_origin(hint), [_kind(part) for part in get_args(hint) if part is not ...]
    if origin is None:
        return _Kind(f"a {hint.__name__}", lambda value: isinstance(value, hint))
    first, last = parts[0].admits, parts[-1].admits
    if origin in (Union, UnionType):
        one, other = parts
        return _Kind(f"{one.words} or {other.words}", lambda value: last(value) or first(value))
    if origin is Mapping:
        return _Kind(
            f"a mapping from {parts[0].words} to {parts[1].words}",
            lambda value: (
                isinstance(value, Mapping) and all([*map(first, value), *map(last, value.values())])
            ),
        )
    if len(parts) == 1:
        words = f"a list, each of whose entries is {parts[0].words}"
        return _Kind(words, lambda value: _is_list(value) and all(map(first, value)))
    return _Kind(
        "a point (x, y)",
        lambda value: _is_list(value) and len(value) == 2 and all(map(first, value)),
    )
