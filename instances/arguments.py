"""Checks of the arguments that the public functions share."""

import os
from dataclasses import replace
from numbers import Integral, Real

from instances.errors import InputError, shown
from instances.model import Instance, has_stock_rules
from instances.shift import Shift, as_shift


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance. Load it with bpc.read first.")


def check_run_arguments(instance: Instance, time_limit: float | None, seed: int = 0) -> None:
    require_instance(instance)
    as_seed(seed)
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
    return min(_as_whole("threads", threads, 1), os.cpu_count() or 1)


def as_seed(seed: object) -> int:
    return _as_whole("seed", seed, 0)


def _as_whole(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{name} is {shown(value)}. Give a whole number of {least} or more.")
    return int(value)
