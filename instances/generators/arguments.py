"""Checks of the arguments that several recipes share."""

from __future__ import annotations

from numbers import Integral

from instances.errors import InputError, shown

# Of cells, of stored pairs and of order lines, so that a typo does not fill the memory.
_MAX_SIZE = 2_000_000


def as_seed(seed: object) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {shown(seed)}. Give a whole number of 0 or more.")
    return int(seed)


def check_size(what: str, size: float) -> None:
    if size > _MAX_SIZE:
        raise InputError(f"{what} is {size:,.0f}, too many to generate. Stay within {_MAX_SIZE:,}.")


def check_fits_cart(items: int, capacity: float | None, remedy: str) -> None:
    if capacity is not None and items > capacity:
        raise InputError(
            f"an order may have {items} items, more than the cart's capacity of {capacity}. "
            f"{remedy}."
        )
