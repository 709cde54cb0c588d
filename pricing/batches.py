"""Checks the batches that plug-ins ask about. Kernels check no indices."""

from collections.abc import Collection, Iterable
from numbers import Real
from typing import Any

from instances.errors import InputError, shown
from pricing.kernels.arrays import INFINITE

MASK = "a batch lists order indices, and is not a mask. Give np.flatnonzero(mask)."


def as_batch(given: Any, count: int, may_be_empty: bool = False) -> Collection[int]:
    """An order that is listed twice counts once, unless the batch looks like a mask."""
    orders = given.tolist() if hasattr(given, "tolist") else given
    is_ours = type(orders) in (tuple, list, set) and set(map(type, orders)) == {int}
    if not is_ours:
        orders = _whole_numbers(orders)
    if orders is None or not (min(orders) >= 0 and max(orders) < count if orders else may_be_empty):
        span = f" from 0 to {count - 1}" if count < INFINITE else ""
        raise InputError(f"a batch is one or more order indices{span}, not {shown(given)}")
    distinct = set(orders)
    # Joining two batches repeats an order once at most, whereas a mask is nearly all repeats.
    if len(distinct) < len(orders) and len(orders) >= min(count, 2 * len(distinct) + 1):
        raise InputError(MASK)
    return distinct


def as_batches(given: Any, count: int) -> list[Collection[int]]:
    if not _is_listing(given := given.tolist() if hasattr(given, "tolist") else given):
        raise InputError(f"the batches are {shown(given)}. Give a list of batches.")
    return [as_batch(batch, count) for batch in given]


def _whole_numbers(given: Any) -> list[int] | None:
    if not _is_listing(given):
        return None
    listed = [one.tolist() if hasattr(one, "tolist") else one for one in given]
    if any(isinstance(one, bool) for one in listed):
        raise InputError(MASK)
    is_whole = all(isinstance(one, Real) and one % 1 == 0 for one in listed)
    return [*map(int, listed)] if is_whole else None


def _is_listing(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)
