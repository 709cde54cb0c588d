"""Array types of the kernels, and ragged lists in the flat form that kernels read."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Indices = NDArray[np.int32]  # where the processor's cache is what limits a kernel
Shorts = NDArray[np.int16]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

INFINITE = 1 << 60
"""Longer than any tour, yet a few of them add up without overflow."""


def ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def flatten(lists: Sequence[Sequence[tuple[int, int]]]) -> tuple[Ints, Ints]:
    """Lists of pairs as (start, pairs): list i is pairs[start[i]:start[i + 1]]."""
    start = ints(len(lists) + 1)
    np.cumsum([len(pairs) for pairs in lists], out=start[1:])
    return start, np.array(list(chain.from_iterable(lists)), np.int64).reshape(-1, 2)
