"""Checks of the arguments that several recipes share."""

from instances.errors import InputError
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS


def check_size(what: str, size: float) -> None:
    """Each cell, stored pair or order line may become a location of the instance."""
    if size > (most := min(LOCATIONS.most, ORDER_LINES.most)):
        raise InputError(f"{what} is {size:,.0f}, too many to generate. Stay within {most:,}.")


def check_wave_size(orders: int, most_lines: int) -> None:
    check_size("orders times their largest size", orders * most_lines)
    ORDERS.check(orders)


def check_fits_cart(items: int, capacity: float | None, remedy: str) -> None:
    if capacity is not None and items > capacity:
        raise InputError(
            f"an order may have {items} items, more than the cart's capacity of {capacity}. "
            f"{remedy}."
        )
