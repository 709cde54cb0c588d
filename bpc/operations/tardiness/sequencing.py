"""Whether the pickers can work given batches so that each ends by its deadline.

Each picker does best to take the own batches by deadline, so only who gets which is searched.
"""

from typing import NamedTuple

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import kernel, routine

_STEPS = 2_000_000
_NOISE = 1e-9


class Turns(NamedTuple):
    queues: list[list[int]] | None
    """Each picker's batches in turn, if all are on time."""
    culprits: list[int]
    """Otherwise the most urgent ones, as far as they are too many already."""
    is_certain: bool
    """Whether the search has ended."""


def share_out(minutes: Floats, deadlines: Floats, pickers: int) -> Turns:
    ranking = np.lexsort((-minutes, deadlines))
    minutes, deadlines = minutes[ranking], deadlines[ranking] + _NOISE
    is_too_much = (minutes.cumsum() > pickers * deadlines) | (minutes > deadlines)
    if is_too_much.any():
        return Turns(None, ranking[: is_too_much.argmax() + 1].tolist(), True)
    picker_of, count = ints(len(minutes)), len(minutes)
    reached, is_certain = _assign(
        minutes, deadlines, picker_of, np.zeros(count + 1), np.zeros(min(pickers, count))
    )
    if reached < count:
        return Turns(None, ranking[: reached + 1].tolist(), is_certain)
    return Turns([ranking[picker_of == one].tolist() for one in np.unique(picker_of)], [], True)


@kernel
def _assign(
    minutes: Floats, deadlines: Floats, picker_of: Ints, start: Floats, free: Floats
) -> tuple[int, bool]:
    """Depth first, the picker who is free first before the others.

    Returns a number of batches such that one more cannot all be placed, and whether that is so.
    """
    batch, reached, start[0] = 0, 0, -1.0
    for _ in range(_STEPS + len(minutes)):
        # Pickers who are free at the same time are alike, so only a later start is worth a try.
        picker = -1
        for other in range(len(free)):
            if free[other] > start[batch] and (picker < 0 or free[other] < free[picker]):
                picker = other
        last = _first_without_room(minutes, deadlines, free, batch) if start[batch] < 0 else -1
        if last >= 0:
            picker, reached = -1, max(reached, last)
        if picker >= 0 and free[picker] + minutes[batch] <= deadlines[batch]:
            picker_of[batch], start[batch] = picker, free[picker]
            free[picker] += minutes[batch]
            batch += 1
            reached, start[batch] = max(reached, batch), -1.0
            if batch == len(minutes):
                return batch, True
        elif batch == 0:
            return reached, True
        else:
            batch -= 1
            free[picker_of[batch]] = start[batch]
    return reached, False


@routine
def _first_without_room(minutes: Floats, deadlines: Floats, free: Floats, batch: int) -> int:
    """Of the next few batches, or -1. A picker whose time holds none of them is of no use."""
    work, shortest = 0.0, np.inf
    for last in range(batch, min(len(minutes), batch + 2 * len(free))):
        work, shortest, room = work + minutes[last], min(shortest, minutes[last]), 0.0
        for picker in range(len(free)):
            if free[picker] + shortest <= deadlines[last]:
                room += deadlines[last] - free[picker]
        if work > room + _NOISE:
            return last
    return -1
