"""Lets kernels ask a Python function for lengths."""

import ctypes
import threading
from collections.abc import Callable, Iterator

import numpy as np

from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import copy_words, unpack, word_count
from pricing.kernels.compilation import call_python_at, kernel
from pricing.kernels.records import Record
from pricing.routing.measure import BEST, Measure, Query, measure_by

_ONE_AT_A_TIME = threading.RLock()


class _Callback(Record):
    address: int
    batch: Ints
    cutoff: Ints  # one number
    query: Query


def measure_in_python(
    length: Callable[[tuple[int, ...], int], int], query: Query, deadline: Deadline
) -> Measure:
    """`length` gets a batch and a cutoff, and may return that in place of any greater length."""
    batch, cutoff = ints(word_count(len(query.fixed))), ints(1)

    # A generator resumes inside its `try`. A function would meet a waiting Ctrl-C before it.
    def answers() -> Iterator[None]:
        while True:
            try:
                while True:
                    yield
                    with _ONE_AT_A_TIME:
                        if not deadline.failure:
                            orders = unpack(batch[np.newaxis])[0]
                            query.counts[BEST] = length(orders, int(cutoff[0]))
            except GeneratorExit:
                return
            except BaseException as failure:  # it cannot pass through a kernel
                deadline.fail(failure)

    next(answering := answers())
    function = ctypes.CFUNCTYPE(None)(answering.__next__)
    record = _Callback(ctypes.cast(function, ctypes.c_void_p).value or 0, batch, cutoff, query)
    vars(record)["function"] = function  # which must live as long
    return measure_by(_call_back, record, is_searched=True)


@kernel
def _call_back(callback: _Callback, batch: Ints, floor: int, cutoff: int) -> int:
    copy_words(batch, callback.batch)
    counts = callback.query.counts
    callback.cutoff[0], counts[BEST] = cutoff, INFINITE
    call_python_at(callback.address)
    length = int(counts[BEST])
    if length == cutoff:
        counts[BEST] = INFINITE
    return length
