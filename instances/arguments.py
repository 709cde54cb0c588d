"""Checks of the arguments that the public functions share."""

import os
from numbers import Integral, Real

from instances.errors import InputError, shown
from instances.model import Instance
from instances.shift import Shift


def check_run_arguments(instance: Instance, time_limit: float | None) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an instance. Load a file with bpc.read first.")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"the time limit is {shown(time_limit)}. Give seconds, zero or more.")


def check_shift(shift: Shift) -> None:
    if not isinstance(shift, Shift):
        raise InputError(f"{shown(shift)} is not a shift. Give one such as bpc.Shift(pickers=3).")


def usable_threads(threads: int) -> int:
    check_whole("threads", threads, 1)
    return min(int(threads), os.cpu_count() or 1)


def check_whole(name: str, value: int, least: int) -> None:
    if not (isinstance(value, Integral) and value >= least):
        raise InputError(f"{name} is {shown(value)}. Give a whole number from {least} up.")
